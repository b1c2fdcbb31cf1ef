/** Who is calling, and whether they may. */
import type { IncomingHttpHeaders } from 'node:http';
import { Inject, Injectable, type OnModuleInit } from '@nestjs/common';
import { rolesThatMay, Tokens } from '#access';
import { quoted, ValidationError } from '#basics';
import { SETTINGS } from '../context';
import type { Settings } from '../settings';
import { Problem } from './problems';
import type { Identity, Route } from './route';

const LOOPBACK = /^(localhost|127(\.\d{1,3}){3}|::1|\[::1\])$/i;
const SET_UP = 'create one with `elnota tokens create NAME --role ROLE`';
const WITHOUT_TOKEN: Identity = { name: 'localhost', role: 'admin', open: true };

/**
 * A browser on this machine lends its reach to any site that it shows: by a form or an image, which the browser marks
 * as another site's, or by a name that the site has pointed at loopback, which shows in Host. A proxy lends it to all.
 */
function foreignSign(headers: IncomingHttpHeaders, isPage: boolean): string | undefined {
  const { host = '', origin, 'sec-fetch-site': site } = headers;
  if (!LOOPBACK.test(host.replace(/:\d+$/, ''))) return `for the host ${quoted(host)}`;
  if (origin !== undefined && origin !== `http://${host}`) return `from the origin ${quoted(origin)}`;
  if (!isPage && (site === 'cross-site' || site === 'same-site')) return 'from another site';
  return ['forwarded', 'x-forwarded-for', 'x-forwarded-host', 'x-real-ip'].some((name) => name in headers)
    ? 'through a proxy'
    : undefined;
}

function unauthorized(detail: string): Problem {
  return new Problem('unauthorized', detail, { 'www-authenticate': 'Bearer realm="elnota"' });
}

@Injectable()
export class Gate implements OnModuleInit {
  /** Once true it stays so, also if the store is put back to before its first token. */
  private locked = false;

  constructor(
    private readonly tokens: Tokens,
    @Inject(SETTINGS) private readonly settings: Settings,
  ) {}

  async onModuleInit(): Promise<void> {
    const { host } = this.settings;
    if ((await this.isLocked()) || LOOPBACK.test(host)) return;
    throw new ValidationError(
      'TODO',
      `with no token set up, the API listens on loopback only, not on ${quoted(host)}: ${SET_UP}`,
    );
  }

  /** A browser never sends a token by itself, so once tokens are needed, any name and any site may reach the service. */
  async refuseForeign(headers: IncomingHttpHeaders, isPage: boolean): Promise<void> {
    const sign = this.locked ? undefined : foreignSign(headers, isPage);
    if (sign === undefined || (await this.isLocked())) return;
    throw new Problem('forbidden', `with no token set up, a request ${sign} is refused: ${SET_UP}`);
  }

  async identify({ authorization }: IncomingHttpHeaders): Promise<Identity> {
    if (authorization === undefined) {
      if (await this.isLocked()) throw unauthorized('send the header "Authorization: Bearer TOKEN"');
      return WITHOUT_TOKEN;
    }
    const [, secret] = /^Bearer +(\S+)$/i.exec(authorization) ?? [];
    if (secret === undefined) throw unauthorized('the header must be written "Authorization: Bearer TOKEN"');
    const token = await this.tokens.inUse(secret);
    if (!token) throw unauthorized('the token is unknown or revoked');
    this.locked = true;
    return { name: token.name, role: token.role, open: false };
  }

  private async isLocked(): Promise<boolean> {
    if (!this.locked && (await this.tokens.haveBeenSetUp())) this.locked = true;
    return this.locked;
  }
}

export function authorize({ name, role }: Identity, route: Route): void {
  if (route.role === 'any' || rolesThatMay(route.role).includes(role)) return;
  const needed = rolesThatMay(route.role).join(' or ');
  throw new Problem('forbidden', `this needs the role ${needed}, and the token ${quoted(name)} has ${role}`);
}
