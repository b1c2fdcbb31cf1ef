import { ValidationError } from '#basics';

/** A store's URL in its parts. The standard URL class accepts neither a list of hosts nor an empty host. */
export interface StoreUrl {
  readonly scheme: string;
  /** `user:password@`, or nothing. */
  readonly credentials: string;
  readonly hosts: string;
  readonly path: string;
  readonly query: string;
}

const URL_PARTS = /^([\w+]+):\/\/([^/?#@]*@|)([^/?#@]*)([^?#@]*)(?:\?([^#@]*))?$/;

/** A mistyped URL counts as a URL too, so that it is refused and never becomes a file with a password in its name. */
export function isUrl(address: string): boolean {
  return /:\/\/|^[a-z][\w+]+:\/|\bpassword=/i.test(address);
}

export function parseUrl(address: string): StoreUrl {
  const [, scheme, credentials = '', hosts = '', path = '', query = ''] = URL_PARTS.exec(address.trim()) ?? [];
  if (scheme === undefined) {
    throw new ValidationError(
      'invalid',
      'must be a file or a URL such as postgres://user:password@host/database, with any / ? # @ in a password percent-encoded',
    );
  }
  return { scheme: scheme.toLowerCase(), credentials, hosts, path, query };
}

export function isKurrentUrl(address: string): boolean {
  return isUrl(address) && /^(kurrentdb|esdb)(\+discover)?$/.test(parseUrl(address).scheme);
}

/** Parses the URL of an SQL database, and refuses any other. */
export function postgresUrl(address: string): StoreUrl {
  const url = parseUrl(address);
  if (/^postgres(ql)?$/.test(url.scheme)) return url;
  throw new ValidationError(
    'unsupported',
    isKurrentUrl(address)
      ? 'must be a file or a postgres:// URL'
      : `${url.scheme}:// is no kind of store that Elnota knows: use a file, postgres:// or kurrentdb://`,
  );
}

export function formatUrl({ scheme, credentials, hosts, path, query }: StoreUrl): string {
  return `${scheme}://${credentials}${hosts}${path}${query && `?${query}`}`;
}

/** The address as a message or a log may show it. A password can stand in the query too. */
export function withoutSecrets(address: string): string {
  if (!isUrl(address)) return address;
  return URL_PARTS.test(address.trim()) ? formatUrl({ ...parseUrl(address), credentials: '', query: '' }) : 'a URL';
}
