import { type CompiledQuery, type QueryResult, sql } from 'kysely';
import { Client } from 'pg';
import { messageOf, ValidationError } from '#basics';
import { formatUrl, type StoreUrl, withoutSecrets } from '../address';
import { reconnecting } from '../log/faults';
import { AutoCommitting, type Connection } from '../sql/connection';
import type { Database, WriteOptions } from '../sql/database';
import type { Catalog } from '../sql/ownership';
import { catalogsOf } from './catalog';
import { eachHost, Pools } from './pools';
import { POSTGRES, type PostgresConnection } from './postgres-connection';

/** A process that is paused, or whose host has gone, loses its locks after this long. One that is only busy gives signs of life. */
const IDLE_MS = 10_000;
const BEGIN_WRITE = `BEGIN ISOLATION LEVEL READ COMMITTED; SET LOCAL idle_in_transaction_session_timeout = ${IDLE_MS}`;
/** Overrules a server that is set not to wait for its disk, and leaves any other choice of its operator alone. */
const DURABLE = `SELECT set_config('synchronous_commit', 'on', true) WHERE current_setting('synchronous_commit') = 'off'`;
const NOT_DURABLE = 'SET LOCAL synchronous_commit = off';

const NO_SUCH_DATABASE = '3D000';
const ALREADY_CREATED: unknown[] = ['42P04', '23505'];

function databaseOf(url: StoreUrl): string {
  try {
    return eachHost(url).map((one) => new Client(one).database)[0] ?? '';
  } catch (error) {
    throw new ValidationError('invalid', `${withoutSecrets(formatUrl(url))}: ${messageOf(error)}`);
  }
}

/** A database on a PostgreSQL server, which any number of processes may use at once. */
export class PostgresDatabase extends AutoCommitting implements Database {
  private readonly name: string;
  private readonly place: string;
  private readonly transactions: Pools;
  /** Reads have their own pool. A transaction may read the log, and would deadlock if transactions held every connection. */
  private readonly reads: Pools;
  private closing?: Promise<unknown>;

  private constructor(url: StoreUrl, { seesWholePath = false } = {}) {
    super(POSTGRES);
    this.name = databaseOf(url);
    this.place = withoutSecrets(formatUrl(url));
    this.transactions = new Pools(url, this.place, seesWholePath);
    this.reads = new Pools(url, this.place, seesWholePath);
  }

  /** What each schema on the search path holds, read without creating anything. Elnota works in the first. */
  static async inspect(url: StoreUrl): Promise<Catalog[]> {
    const db = new PostgresDatabase(url, { seesWholePath: true });
    try {
      return await catalogsOf(db, db.place);
    } catch (error) {
      if ((error as Error).cause === NO_SUCH_DATABASE) return [];
      throw error;
    } finally {
      await db.close();
    }
  }

  /** Creates the database if it is absent, as opening a file would. */
  static async open(url: StoreUrl): Promise<PostgresDatabase> {
    const db = new PostgresDatabase(url);
    try {
      await db.expectUtf8().catch(async (error: unknown) => {
        if ((error as Error).cause !== NO_SUCH_DATABASE) throw error;
        await new PostgresDatabase({ ...url, path: '/postgres' }).createDatabase(db.name);
      });
      return db;
    } catch (error) {
      await db.close();
      throw error;
    }
  }

  write<T>(work: (sql: Connection) => Promise<T>, { durable = true }: WriteOptions = {}): Promise<T> {
    return this.transaction(`${BEGIN_WRITE}; ${durable ? DURABLE : NOT_DURABLE}`, (connection) => {
      const signs = setInterval(() => connection.keepAlive(), IDLE_MS / 5);
      return work(connection).finally(() => clearInterval(signs));
    });
  }

  snapshot<T>(work: (sql: Connection) => Promise<T>): Promise<T> {
    return this.transaction('BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY', work);
  }

  /** Frees deleted rows for reuse. Only `VACUUM FULL` would overwrite them at once, and that stops every reader. */
  async purge(): Promise<void> {
    const { ownTables } = await this.catalog();
    if (ownTables.length > 0) await this.raw(sql`VACUUM ${sql.join(ownTables.map((name) => sql.id(name)))}`);
  }

  async close(): Promise<void> {
    await (this.closing ??= Promise.all([this.transactions.end(), this.reads.end()]));
  }

  protected read<Row>(query: CompiledQuery): Promise<QueryResult<Row>> {
    return reconnecting(async () => {
      const connection = await this.borrow(this.reads);
      return connection.executeQuery<Row>(query).finally(() => connection.release());
    });
  }

  private borrow(pools: Pools): Promise<PostgresConnection> {
    if (this.closing) throw new Error(`${this.place} has been closed`);
    return pools.borrow();
  }

  /** Only `BEGIN` is tried again. The work is never repeated, since a commit that got no answer may have succeeded. */
  private async transaction<T>(begin: string, work: (sql: PostgresConnection) => Promise<T>): Promise<T> {
    const connection = await reconnecting(async () => {
      const borrowed = await this.borrow(this.transactions);
      await borrowed.send(begin).catch((error: unknown) => {
        borrowed.release();
        throw error;
      });
      return borrowed;
    });
    try {
      const result = await work(connection);
      const { command } = await connection.send('COMMIT');
      if (command !== 'COMMIT') throw new Error(`${this.place} undid a transaction in which a statement had failed`);
      return result;
    } catch (error) {
      await connection.send('ROLLBACK').catch(() => undefined);
      throw error;
    } finally {
      connection.release();
    }
  }

  private async expectUtf8(): Promise<void> {
    const [{ encoding } = {}] = await this.raw(sql<{ encoding?: string }>`SELECT getdatabaseencoding() AS encoding`);
    if (encoding !== 'UTF8')
      throw new ValidationError(
        'unsupported',
        `${this.place} has the encoding ${String(encoding)}, and must have UTF8`,
      );
  }

  private async createDatabase(name: string): Promise<void> {
    try {
      await this.raw(sql`CREATE DATABASE ${sql.id(name)} TEMPLATE template0 ENCODING 'UTF8' LOCALE 'C'`);
    } catch (error) {
      if (ALREADY_CREATED.includes((error as Error).cause)) return;
      throw new Error(`the database ${name} does not exist, and cannot be created: ${messageOf(error)}`);
    } finally {
      await this.close();
    }
  }
}
