/** Keeps a token to its grid company. A route that does not say how it is kept so is closed to such a token. */
import {
  applyDecorators,
  type CallHandler,
  type ExecutionContext,
  Injectable,
  type NestInterceptor,
  SetMetadata,
} from '@nestjs/common';
import { Reflector } from '@nestjs/core';
import { QueryBus } from '@nestjs/cqrs';
import { ApiExtension } from '@nestjs/swagger';
import type { FastifyRequest } from 'fastify';
import type { Observable } from 'rxjs';
import { id } from '#basics';
import { IsOfCompany, type Subject } from '#invoicing';
import type { Fields } from '../body';
import { HttpProblem } from '../problems';
import { identityOf } from './authenticator';

type Confining = 'company' | 'approvals' | Subject;

/**
 * Opens a route to tokens that are kept to one company. `company` is a filter, which is then set to that company. Of other
 * fields, at least one must be given, and all that are must name the company's own. Name no field only if the answer is
 * public, or if the handler goes by the caller's company.
 */
export function KeptBy(...fields: Confining[]): MethodDecorator {
  return applyDecorators(SetMetadata(KeptBy, fields), ApiExtension('x-kept-by', fields));
}

/** It runs after the fields have been gathered, and so is no guard in Nest's sense. */
@Injectable()
export class CompanyInterceptor implements NestInterceptor {
  constructor(
    private readonly reflector: Reflector,
    private readonly queries: QueryBus,
  ) {}

  async intercept(context: ExecutionContext, next: CallHandler): Promise<Observable<unknown>> {
    const { company } = identityOf(context);
    if (company === null) return next.handle();
    const refusal = (cause: string): Error =>
      new HttpProblem('forbidden', `the token is kept to ${company}, and ${cause}`);
    const confining = this.reflector.get<Confining[] | undefined>(KeptBy, context.getHandler());
    if (!confining) throw refusal('this route is for the whole store');
    const fields = context.switchToHttp().getRequest<FastifyRequest>().body as Fields;
    if (confining.includes('company')) fields.company ??= company;
    const given = confining.filter((name) => fields[name] !== undefined);
    if (given.length === 0 && confining.length > 0) throw refusal(`must give ${confining.join(' or ')}`);
    for (const name of given)
      if (!(await this.isOwn(company, name, fields[name])))
        throw refusal(`${name} names something that is not that company's alone`);
    return next.handle();
  }

  private async isOwn(company: string, name: Confining, value: unknown): Promise<boolean> {
    if (name === 'company') return value === company;
    const written = name === 'approvals' ? [value].flat().map((one) => (one as Fields | null)?.contract) : [value];
    // An id is compared as the route will read it.
    const { data: ids } = id.array().safeParse(written);
    return (
      ids !== undefined && this.queries.execute(new IsOfCompany(company, name === 'approvals' ? 'contract' : name, ids))
    );
  }
}
