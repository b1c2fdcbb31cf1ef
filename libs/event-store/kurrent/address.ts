import { unescape } from 'node:querystring';
import { quoted, ValidationError } from '#basics';
import { formatUrl, type StoreUrl } from '../address';

export interface KurrentAddress {
  readonly connectionString: string;
  /** This is kept out of the URL, since the client's reads would not decode a percent-encoded password. */
  readonly login: { username: string; password: string } | undefined;
  /** Starts every stream's name, so that stores can share a server and no user's text can name a system stream. */
  readonly prefix: string;
  readonly readModels: string | undefined;
  readonly deadlineMs: number | undefined;
}

/** Any other setting is refused. The client would only warn, and a mistyped `prefix` must not open another store. */
const CLIENT_SETTINGS = [
  ...['tls', 'tlsVerifyCert', 'tlsCAFile', 'userCertFile', 'userKeyFile', 'connectionName', 'defaultDeadline'],
  ...['keepAliveInterval', 'keepAliveTimeout', 'maxDiscoverAttempts', 'discoveryInterval', 'gossipTimeout'],
  'nodePreference',
];
const OWN_SETTINGS = ['prefix', 'readModels'];

export function kurrentAddress(url: StoreUrl): KurrentAddress {
  const settings = url.query.split('&').filter(Boolean);
  const isAmong = (names: string[], setting: string): boolean =>
    names.some((name) => setting.toLowerCase().startsWith(`${name.toLowerCase()}=`));
  const known = [...CLIENT_SETTINGS, ...OWN_SETTINGS];
  const unknown = settings.find((setting) => !isAmong(known, setting));
  if (unknown !== undefined) {
    throw new ValidationError(
      'unknown-field',
      `${quoted(unknown.split('=')[0])} is not among the URL's settings: ${known.join(', ')}`,
    );
  }
  if (url.path.length > 1)
    throw new ValidationError('invalid', 'a KurrentDB URL has no path: name a store on the server with ?prefix=');
  const valueOf = (name: string): string | undefined =>
    [...new URLSearchParams(url.query)].find(([key]) => key.toLowerCase() === name.toLowerCase())?.[1];
  const prefix = valueOf('prefix') ?? 'elnota';
  if (!/^\w{1,64}$/.test(prefix))
    throw new ValidationError('invalid', 'prefix must be up to 64 letters, digits and underscores');
  // The client's reads pause this long before their first connection too, and their own default is half a second.
  if (valueOf('discoveryInterval') === undefined) settings.push('discoveryInterval=20');
  const query = settings.filter((setting) => isAmong(CLIENT_SETTINGS, setting)).join('&');
  const scheme = url.scheme.replace('esdb', 'kurrentdb');
  const connectionString = formatUrl({ ...url, scheme, credentials: '', path: '', query });
  const [username = '', ...password] = url.credentials.slice(0, -1).split(':');
  const login = username ? { username: unescape(username), password: unescape(password.join(':')) } : undefined;
  return {
    connectionString,
    login,
    prefix,
    readModels: valueOf('readModels'),
    deadlineMs: Number(valueOf('defaultDeadline')) || undefined,
  };
}
