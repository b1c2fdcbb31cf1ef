import { backOff } from 'exponential-backoff';
import { messageOf } from '#basics';

/** The topic will not take a record of this size. */
export class TooLarge extends Error {}

/** What a partition answers for a moment after it was created or has moved. */
const TRANSIENT = ['NOT_LEADER_FOR_PARTITION', 'LEADER_NOT_AVAILABLE', 'UNKNOWN_TOPIC_OR_PARTITION'];
const RETRIES = { numOfAttempts: 8, startingDelay: 200, maxDelay: 1000 };

function isOfType(error: unknown, ...types: string[]): boolean {
  if (!(error instanceof Error)) return false;
  return types.includes((error as { type?: string }).type ?? '') || isOfType(error.cause, ...types);
}

interface Session<Client> {
  readonly client: Promise<Client>;
  readonly connected: Promise<void>;
  users: number;
}

/** Connects when first used, and afresh after any failure, since kafkajs can keep stale metadata for minutes. */
export class Connection<Client extends { connect(): Promise<void>; disconnect(): Promise<void> }> {
  private current?: Session<Client>;

  constructor(private readonly create: () => Promise<Client>) {}

  async use<T>(work: (client: Client) => Promise<T>): Promise<T> {
    try {
      return await backOff(() => this.attempt(work), { ...RETRIES, retry: (error) => isOfType(error, ...TRANSIENT) });
    } catch (error) {
      const Kind = isOfType(error, 'MESSAGE_TOO_LARGE') ? TooLarge : Error;
      throw new Kind(`Kafka: ${messageOf(error)}`, { cause: error });
    }
  }

  async close(): Promise<void> {
    const { current } = this;
    this.current = undefined;
    if (current) await this.release(current);
  }

  private async attempt<T>(work: (client: Client) => Promise<T>): Promise<T> {
    const session = (this.current ??= this.connect());
    session.users++;
    try {
      await session.connected;
      return await work(await session.client);
    } catch (error) {
      if (this.current === session) this.current = undefined;
      throw error;
    } finally {
      session.users--;
      await this.release(session);
    }
  }

  private connect(): Session<Client> {
    const client = this.create();
    return { client, connected: client.then((created) => created.connect()), users: 0 };
  }

  /** Only the last user disconnects: kafkajs would connect again for any other, and then stay connected for good. */
  private async release(session: Session<Client>): Promise<void> {
    if (session === this.current || session.users > 0) return;
    await session.client.then((client) => client.disconnect()).catch(() => undefined);
  }
}
