import { once } from 'node:events';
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
import { messageOf, ValidationError } from '#basics';
import { withoutSecrets } from '../address';
import { Conflict, ConnectionLost, reconnecting, StoreUnavailable } from '../log/faults';
import type { KurrentAddress } from './address';

/** The client's own default for its other calls. */
const DEADLINE_MS = 10_000;

/** The client gives these faults no type of their own, so they are known by their words. */
const NOT_READY = /not ?ready|too ?busy/i;
const NETWORK = /connect|transport|discover|h2 protocol|broken pipe|cancel|closed|RST_STREAM|dns|tls|certificate/i;

/** Unlike a lost connection, this is not tried again at once, since each attempt takes the whole deadline. */
class NoAnswer extends StoreUnavailable {}

/** The server answers, but has failed a read. That can also come of a connection that it has dropped, so it is tried again. */
class FailedRead extends ConnectionLost {}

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

  /** This is safe to repeat, since the server recognises an append by its events' ids and its expected revision. */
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
    return this.call(stream, async (client, hear) => {
      const events: RecordedEvent[] = [];
      try {
        for await (const { event } of client.readStream(stream, { ...options, ...FROM_LEADER })) {
          hear();
          if (event) events.push(event);
        }
      } catch (error) {
        if (typeOf(error) !== ErrorType.STREAM_NOT_FOUND) throw await this.causeOf(error, client);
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
    return this.call('$all', async (client, hear) => {
      const events: AllStreamResolvedEvent[] = [];
      try {
        for await (const event of client.readAll({ ...options, ...FROM_LEADER })) {
          hear();
          events.push(event);
        }
      } catch (error) {
        throw await this.causeOf(error, client);
      }
      return events;
    });
  }

  close(): Promise<void> {
    return this.client.dispose();
  }

  /** The client sets no deadline on a read, so a call is given up when nothing has been heard of it for that long. */
  private call<T>(stream: string, work: (client: KurrentDBClient, hear: () => void) => Promise<T>): Promise<T> {
    const { deadlineMs = DEADLINE_MS } = this.address;
    return reconnecting(async () => {
      const { client } = this;
      let silence: NodeJS.Timeout | undefined;
      try {
        return await new Promise<T>((resolve, reject) => {
          silence = setTimeout(
            () => reject(new NoAnswer(`${this.place} has not answered in ${deadlineMs / 1000} s`)),
            deadlineMs,
          );
          work(client, () => silence?.refresh()).then(resolve, reject);
        });
      } catch (error) {
        const failure = this.failureOf(error, stream);
        // The client's reads never recover from a failed connect, nor leave a dead node. It does follow a new leader.
        const isBroken =
          failure instanceof NoAnswer || (failure instanceof ConnectionLost && typeOf(error) !== ErrorType.NOT_LEADER);
        if (isBroken && client === this.client) this.client = this.newClient();
        throw failure;
      } finally {
        clearTimeout(silence);
        silence = undefined;
      }
    });
  }

  /**
   * The client's reads give one and the same error for a lost connection, a server that is not ready and a server that
   * fails. A subscription takes another way through the client, which keeps the server's words.
   */
  private async causeOf(failedRead: unknown, client: KurrentDBClient): Promise<unknown> {
    if (typeOf(failedRead) !== ErrorType.UNAVAILABLE) return failedRead;
    const probe = client.subscribeToStream(`${this.address.prefix}:format`, { fromRevision: END });
    probe.on('error', () => undefined).resume();
    try {
      await once(probe, 'confirmation');
      return new FailedRead(`${this.place} answers, but fails a read, which its own log explains`);
    } catch (error) {
      return error;
    } finally {
      probe.unsubscribe().catch(() => undefined);
    }
  }

  private failureOf(error: unknown, stream: string): Error {
    if (error instanceof NoAnswer || error instanceof FailedRead) return error;
    const cause = messageOf(error);
    if (NOT_READY.test(cause))
      return new ConnectionLost(`${this.place} is not ready, as while it starts or elects a leader`);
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
      case ErrorType.NOT_LEADER:
        return new ConnectionLost(`${this.place} has another leader, which could not be reached`);
      case ErrorType.DEADLINE_EXCEEDED:
      case ErrorType.TIMEOUT:
        return new NoAnswer(`${this.place} has not answered in time`);
      default:
        return NETWORK.test(cause)
          ? new ConnectionLost(`no connection to ${this.place}: ${cause}`)
          : new StoreUnavailable(`${this.place} reports an error, which its own log explains: ${cause}`);
    }
  }

  private newClient(): KurrentDBClient {
    const { connectionString, login } = this.address;
    try {
      const client = KurrentDBClient.connectionString(connectionString);
      if (login) client.setCredentialsProvider(() => login);
      // This turns off the client's batch append, which leaves rejections unhandled when a connection breaks under load.
      return Object.assign(client, { supports: () => Promise.resolve(false) });
    } catch (error) {
      throw new ValidationError('invalid', `${this.place}: ${messageOf(error)}`);
    }
  }
}

function typeOf(error: unknown): ErrorType | undefined {
  return isCommandError(error as Error) ? (error as { type: ErrorType }).type : undefined;
}
