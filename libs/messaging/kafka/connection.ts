import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '#basics';

/** The topic will not take a record of this size. */
export class TooLarge extends Error {}

/** What a partition answers for a moment after it was created or has moved. */
const UNSETTLED = ['NOT_LEADER_FOR_PARTITION', 'LEADER_NOT_AVAILABLE', 'UNKNOWN_TOPIC_OR_PARTITION'];
const MAX_ATTEMPTS = 8;

function isOfType(error: unknown, ...types: string[]): boolean {
  if (!(error instanceof Error)) return false;
  return types.includes((error as { type?: string }).type ?? '') || isOfType(error.cause, ...types);
}

interface Link<Client> {
  readonly client: Client;
  readonly connected: Promise<void>;
  users: number;
}

/** Connects when first used, and afresh after any failure, since kafkajs can keep stale metadata for minutes. */
export class Connection<Client extends { connect(): Promise<void>; disconnect(): Promise<void> }> {
  private current?: Link<Client>;

  constructor(private readonly create: () => Client) {}

  async use<T>(work: (client: Client) => Promise<T>): Promise<T> {
    for (let attempts = 1; ; attempts++) {
      try {
        return await this.attempt(work);
      } catch (error) {
        if (!isOfType(error, ...UNSETTLED) || attempts === MAX_ATTEMPTS) {
          const Kind = isOfType(error, 'MESSAGE_TOO_LARGE') ? TooLarge : Error;
          throw new Kind(`Kafka: ${messageOf(error)}`, { cause: error });
        }
        await sleep(200 * attempts);
      }
    }
  }

  async close(): Promise<void> {
    const { current } = this;
    this.current = undefined;
    if (current) await this.release(current);
  }

  private async attempt<T>(work: (client: Client) => Promise<T>): Promise<T> {
    const connection = (this.current ??= this.connect());
    connection.users++;
    try {
      await connection.connected;
      return await work(connection.client);
    } catch (error) {
      if (this.current === connection) this.current = undefined;
      throw error;
    } finally {
      connection.users--;
      await this.release(connection);
    }
  }

  private connect(): Link<Client> {
    const client = this.create();
    return { client, connected: client.connect(), users: 0 };
  }

  /** Only the last user disconnects: kafkajs would connect again for any other, and then stay connected for good. */
  private async release(connection: Link<Client>): Promise<void> {
    if (connection !== this.current && connection.users === 0)
      await connection.client.disconnect().catch(() => undefined);
  }
}
