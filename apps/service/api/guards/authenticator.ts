import type { IncomingHttpHeaders } from 'node:http';
import { type ExecutionContext, Injectable, type OnModuleInit } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { type Identity, Tokens } from '#access';
import { present, type Progress, quoted, ValidationError } from '#basics';
import { dayAt } from '#calendar';
import { HttpProblem } from '../problems';
import { ApiOptions } from '../server-options';

/** `TokenGuard` sets the identity. Only a job has `progress`. */
export type ApiRequest = FastifyRequest & { identity?: Identity; progress?: Progress };

export function identityOf(context: ExecutionContext): Identity {
  return present(context.switchToHttp().getRequest<ApiRequest>().identity, 'the identity');
}

const LOOPBACK = /^(localhost|127(\.\d{1,3}){3}|::1|\[::1\])$/i;
const SET_UP = 'create one with `elnota tokens create NAME --role ROLE`';

/**
 * Listening on loopback does not keep others out. A proxy can pass their requests on, and so can a browser on this
 * machine: from a form or an image of another site, or under a name that the site has pointed at loopback.
 */
function foreignSign(headers: IncomingHttpHeaders, isPage: boolean): string | undefined {
  const { host = '', origin, 'sec-fetch-site': site } = headers;
  if (!LOOPBACK.test(host.replace(/:\d+$/, ''))) return `for the host ${quoted(host)}`;
  if (origin !== undefined && origin !== `http://${host}`) return `from the origin ${quoted(origin)}`;
  if (!isPage && (site === 'cross-site' || site === 'same-site')) return 'from another site';
  const isProxied = ['forwarded', 'x-forwarded-for', 'x-forwarded-host', 'x-real-ip'].some((name) => name in headers);
  return isProxied ? 'through a proxy' : undefined;
}

function unauthorized(detail: string): HttpProblem {
  return new HttpProblem('unauthorized', detail, { 'www-authenticate': 'Bearer realm="elnota"' });
}

/** Knows who is calling. Until the first token is created, only this machine may call, and it needs no token. */
@Injectable()
export class Authenticator implements OnModuleInit {
  /** Once true it stays so, even if the store is restored to before its first token. */
  private hasSeenToken = false;

  constructor(
    private readonly tokens: Tokens,
    private readonly options: ApiOptions,
  ) {}

  async onModuleInit(): Promise<void> {
    const { host } = this.options;
    if ((await this.needsToken()) || LOOPBACK.test(host)) return;
    const cause = `with no token set up, the API listens on loopback only, not on ${quoted(host)}`;
    throw new ValidationError('not-allowed', `${cause}: ${SET_UP}`);
  }

  /** A browser never sends a token by itself, so once tokens are needed, any name and any site may reach the service. */
  async refuseForeign(headers: IncomingHttpHeaders, isPage: boolean): Promise<void> {
    const sign = foreignSign(headers, isPage);
    if (sign === undefined || (await this.needsToken())) return;
    throw new HttpProblem('forbidden', `with no token set up, a request ${sign} is refused: ${SET_UP}`);
  }

  async identify({ authorization }: IncomingHttpHeaders): Promise<Identity> {
    if (authorization === undefined) {
      if (await this.needsToken()) throw unauthorized('send the header "Authorization: Bearer TOKEN"');
      return { name: 'localhost', role: 'admin', company: null, expires: null, open: true };
    }
    const [, secret] = /^Bearer +(\S+)$/i.exec(authorization) ?? [];
    if (secret === undefined) throw unauthorized('the header must be written "Authorization: Bearer TOKEN"');
    const token = await this.tokens.inUse(secret);
    if (!token) throw unauthorized('the token is unknown or revoked');
    this.hasSeenToken = true;
    const { name, role, company, expires } = token;
    if (expires !== null && expires < dayAt(this.options.clock()))
      throw unauthorized(`the token worked through ${expires}, and has expired`);
    return { name, role, company, expires, open: false };
  }

  private async needsToken(): Promise<boolean> {
    if (!this.hasSeenToken && (await this.tokens.haveBeenSetUp())) this.hasSeenToken = true;
    return this.hasSeenToken;
  }
}
