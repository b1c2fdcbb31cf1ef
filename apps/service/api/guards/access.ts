import { applyDecorators, type CanActivate, type ExecutionContext, Injectable, SetMetadata } from '@nestjs/common';
import { Reflector } from '@nestjs/core';
import { ApiExtension } from '@nestjs/swagger';
import { rolesThatMay, TOKEN_ROLES, type TokenRole } from '#access';
import { quoted } from '#basics';
import { HttpProblem } from '../problems';
import { type ApiRequest, Authenticator, identityOf } from './authenticator';
import { RateGuard } from './limits';

@Injectable()
export class TokenGuard implements CanActivate {
  constructor(
    private readonly authenticator: Authenticator,
    private readonly rate: RateGuard,
  ) {}

  async canActivate(context: ExecutionContext): Promise<boolean> {
    const request = context.switchToHttp().getRequest<ApiRequest>();
    request.identity = await this.authenticator.identify(request.headers).catch(async (error: unknown) => {
      // The request will not reach the later guards, but it still counts against its address.
      await this.rate.canActivate(context);
      throw error;
    });
    return true;
  }
}

/** The least role that a token needs. A handler's role overrides its controller's. With `any`, every token will do. */
export function Role(needed: TokenRole | 'any'): ClassDecorator & MethodDecorator {
  const roles = needed === 'any' ? TOKEN_ROLES : rolesThatMay(needed);
  return applyDecorators(SetMetadata(RoleGuard, roles), ApiExtension('x-role', needed));
}

@Injectable()
export class RoleGuard implements CanActivate {
  constructor(private readonly reflector: Reflector) {}

  canActivate(context: ExecutionContext): boolean {
    const roles = this.reflector.getAllAndOverride<TokenRole[]>(RoleGuard, [context.getHandler(), context.getClass()]);
    const { name, role } = identityOf(context);
    if (roles.includes(role)) return true;
    const needed = roles.join(' or ');
    throw new HttpProblem('forbidden', `this needs the role ${needed}, and the token ${quoted(name)} has ${role}`);
  }
}
