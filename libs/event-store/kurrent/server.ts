import { unescape } from 'node:querystring';
import {
  type AllStreamResolvedEvent,
  BACKWARDS,
  END,
  ErrorType,
  type EventData,
  FORWARDS,
  isCommandError,
  KurrentDBClient,
  NO_STREAM,
  type Position,
  type ReadAllOptions,
  type ReadStreamOptions,
  type RecordedEvent,
  START,
  streamNameFilter,
} from '@kurrent/kurrentdb-client';
import { messageOf, quoted, ValidationError } from '#basics';
import { formatUrl, type StoreUrl, withoutSecrets } from '../address';
import { Conflict, StoreUnavailable } from '../event-log';
import { ConnectionLost, reconnecting } from '../reconnect';

export interface KurrentAddress {
  /** What the client gets. */
  readonly connectionString: string;
  /** Apart from the URL, since the client's reads would send a percent-encoded password as it stands. */
  readonly login: { username: string; password: string } | undefined;
  /** Starts every stream's name, so that stores can share a server and no user's text can name a system stream. */
  readonly prefix: string;
  readonly readModels: string | undefined;
}

/** The client would only warn of any other, and a mistyped `prefix` must not open another store. */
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
      'TODO',
      `${quoted(unknown.split('=')[0])} is not among the URL's settings: ${known.join(', ')}`,
    );
  }
  if (url.path.length > 1)
    throw new ValidationError('TODO', 'a KurrentDB URL has no path: name a store on the server with ?prefix=');
  const valueOf = (name: string): string | undefined =>
    [...new URLSearchParams(url.query)].find(([key]) => key.toLowerCase() === name.toLowerCase())?.[1];
  const prefix = valueOf('prefix') ?? 'elnota';
  if (!/^\w{1,64}$/.test(prefix))
    throw new ValidationError('TODO', 'prefix must be up to 64 letters, digits and underscores');
  // The client's reads pause this long before their first connection too, and their own default is half a second.
  if (valueOf('discoveryInterval') === undefined) settings.push('discoveryInterval=20');
  const query = settings.filter((setting) => isAmong(CLIENT_SETTINGS, setting)).join('&');
  const scheme = url.scheme.replace('esdb', 'kurrentdb');
  const connectionString = formatUrl({ ...url, scheme, credentials: '', path: '', query });
  const [username = '', ...password] = url.credentials.slice(0, -1).split(':');
  const login = username ? { username: unescape(username), password: unescape(password.join(':')) } : undefined;
  return { connectionString, login, prefix, readModels: valueOf('readModels') };
}

/** A follower may lag, and a decision must see every append that has been acknowledged. */
const FROM_LEADER = { requiresLeader: true };

/**
 * The calls that the log makes, each tried again while the connection is lost. Every read is taken to its end: the
 * client cannot cancel one, and a read that is left open holds up the connection that all of them share.
 */
export class KurrentServer {
  private readonly place: string;
  private client: KurrentDBClient;

  constructor(private readonly address: KurrentAddress) {
    this.place = withoutSecrets(address.connectionString);
    this.client = this.newClient();
  }

  /** Safe to repeat, since the server knows an append again by its events' ids and its expected revision. */
  async append(stream: string, lastRevision: number, events: EventData[]): Promise<void> {
    const streamState = lastRevision < 0 ? NO_STREAM : BigInt(lastRevision);
    await this.call(stream, (client) => client.appendToStream(stream, events, { streamState, ...FROM_LEADER }));
  }

  async truncate(stream: string, before: number): Promise<void> {
    await this.call(stream, async (client) => {
      const { metadata } = await client.getStreamMetadata(stream, FROM_LEADER);
      const truncateBefore = Math.max(before, Number(metadata?.truncateBefore) || 0);
      await client.setStreamMetadata(stream, { ...metadata, truncateBefore }, FROM_LEADER);
    });
  }

  read(stream: string, options: ReadStreamOptions): Promise<RecordedEvent[]> {
    return this.call(stream, async (client) => {
      const events: RecordedEvent[] = [];
      try {
        for await (const { event } of client.readStream(stream, { ...options, ...FROM_LEADER })) {
          if (event) events.push(event);
        }
      } catch (error) {
        if (typeOf(error) !== ErrorType.STREAM_NOT_FOUND) throw error;
      }
      return events;
    });
  }

  /** The events of streams with this prefix, in the order of commit. The one at `from` is among them. */
  readAll(
    prefix: string,
    from: Position | typeof END | undefined,
    maxCount: number,
  ): Promise<AllStreamResolvedEvent[]> {
    const options: ReadAllOptions = {
      fromPosition: from ?? START,
      direction: from === END ? BACKWARDS : FORWARDS,
      maxCount,
      filter: streamNameFilter({ prefixes: [prefix] }),
    };
    return this.call('$all', async (client) => {
      const events: AllStreamResolvedEvent[] = [];
      for await (const event of client.readAll({ ...options, ...FROM_LEADER })) events.push(event);
      return events;
    });
  }

  close(): Promise<void> {
    return this.client.dispose();
  }

  private call<T>(stream: string, work: (client: KurrentDBClient) => Promise<T>): Promise<T> {
    return reconnecting(async () => {
      const { client } = this;
      try {
        return await work(client);
      } catch (error) {
        const failure = this.failureOf(error, stream);
        // The client's reads never recover from a failed connect, nor leave a dead node. It does follow a new leader.
        const isSpoilt = failure instanceof ConnectionLost && typeOf(error) !== ErrorType.NOT_LEADER;
        if (isSpoilt && client === this.client) this.client = this.newClient();
        throw failure;
      }
    });
  }

  private failureOf(error: unknown, stream: string): Error {
    switch (typeOf(error)) {
      case ErrorType.WRONG_EXPECTED_VERSION:
        return new Conflict(stream);
      case ErrorType.ACCESS_DENIED:
        return new StoreUnavailable(
          `${this.place} denies access to ${stream}: check the password, and that the user is in $admins`,
        );
      case ErrorType.MAXIMUM_APPEND_SIZE_EXCEEDED:
        return new Error(`${this.place} refuses an append to ${stream} as too large: raise its MaxAppendSize`);
      case ErrorType.STREAM_DELETED:
        return new Error(`the stream ${stream} has been deleted from ${this.place}`);
      case ErrorType.UNAVAILABLE:
        return new ConnectionLost(
          `no connection to ${this.place}: it does not answer, or not with TLS as the URL has it`,
        );
      default:
        return new ConnectionLost(`no connection to ${this.place}: ${messageOf(error)}`);
    }
  }

  private newClient(): KurrentDBClient {
    const { connectionString, login } = this.address;
    try {
      const client = KurrentDBClient.connectionString(connectionString);
      if (login) client.setCredentialsProvider(() => login);
      // Keeps it to the plain append. Its batch append leaves rejections unhandled when a connection breaks under load.
      return Object.assign(client, { supports: () => Promise.resolve(false) });
    } catch (error) {
      throw new ValidationError('TODO', `${this.place}: ${messageOf(error)}`);
    }
  }
}

function typeOf(error: unknown): ErrorType | undefined {
  return isCommandError(error as Error) ? (error as { type: ErrorType }).type : undefined;
}
