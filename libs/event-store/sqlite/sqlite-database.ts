import { existsSync, statSync } from 'node:fs';
import { setImmediate as nextTurn } from 'node:timers/promises';
import Sqlite from 'better-sqlite3';
import type { CompiledQuery, QueryResult } from 'kysely';
import { messageOf, Mutex } from '#basics';
import { StoreUnavailable } from '../log/faults';
import { AutoCommitting, type Connection } from '../sql/connection';
import type { Database, WriteOptions } from '../sql/database';
import { Catalog } from '../sql/ownership';
import { Damaged, hasCode, SQLITE, SqliteConnection } from './sqlite-connection';

/** Connects to a file and does the first work on it. If that fails, the connection is closed. */
async function connected<T>(
  path: string,
  remedy: string | undefined,
  work: (connection: SqliteConnection) => Promise<T>,
): Promise<T> {
  let connection: SqliteConnection | undefined;
  try {
    return await work((connection = new SqliteConnection(path, remedy)));
  } catch (error) {
    connection?.native.close();
    if (error instanceof Damaged && remedy) throw error;
    throw new Error(`cannot open the store ${path}: ${messageOf(error)}`, { cause: error });
  }
}

/** One SQLite file in WAL mode, which several processes may use at once. */
export class SqliteDatabase extends AutoCommitting implements Database {
  /** Transactions share one connection, so they take turns. */
  private readonly turns = new Mutex();
  /** Serves reads while a transaction is open, so that they see nothing uncommitted. */
  private reader?: SqliteConnection;

  private constructor(
    private readonly path: string,
    private readonly connection: SqliteConnection,
    private readonly remedy?: string,
  ) {
    super(SQLITE);
  }

  /** What a file holds, read without creating it or changing any of its settings. */
  static async inspect(path: string, remedy?: string): Promise<Catalog> {
    if (!existsSync(path)) return new Catalog(path);
    return connected(path, remedy, (connection) => connection.catalog().finally(() => connection.native.close()));
  }

  /** Reads the whole file, and says what is wrong with it, if anything. */
  static async damageTo(path: string): Promise<string | undefined> {
    if (!existsSync(path)) return undefined;
    const connection = new SqliteConnection(path);
    try {
      const verdict = await connection.whenFree(() => connection.native.pragma('quick_check(1)', { simple: true }));
      return verdict === 'ok' ? undefined : `${path} is damaged`;
    } catch (error) {
      if (error instanceof Damaged) return `${path} is damaged`;
      throw error;
    } finally {
      connection.native.close();
    }
  }

  static open(
    path: string,
    { cacheMib = 32, remedy }: { cacheMib?: number; remedy?: string } = {},
  ): Promise<SqliteDatabase> {
    const settings = [
      // An event or a month of hours takes a kilobyte or several, and would leave a smaller page a third empty.
      'page_size = 16384',
      // A new file gives back the room of what is deleted, which is most of a day's streamed readings.
      ...(statSync(path, { throwIfNoEntry: false })?.size ? [] : ['auto_vacuum = FULL']),
      'journal_mode = WAL',
      'secure_delete = ON',
      `cache_size = -${1024 * cacheMib}`,
      'wal_autocheckpoint = 2500',
    ];
    return connected(path, remedy, async (connection) => {
      for (const setting of settings) await connection.whenFree(() => connection.native.pragma(setting));
      return new SqliteDatabase(path, connection, remedy);
    });
  }

  write<T>(work: (sql: Connection) => Promise<T>, { durable = true }: WriteOptions = {}): Promise<T> {
    return this.transaction(`PRAGMA synchronous = ${durable ? 'FULL' : 'NORMAL'}; BEGIN IMMEDIATE`, work);
  }

  snapshot<T>(work: (sql: Connection) => Promise<T>): Promise<T> {
    return this.transaction('BEGIN', work);
  }

  /** Deleted rows are overwritten as they go, but the write-ahead log keeps older pages until it is emptied. */
  purge(): Promise<void> {
    return this.turns.runExclusive(() =>
      this.connection.whenFree(() => {
        const busy = this.connection.native.pragma('wal_checkpoint(TRUNCATE)', { simple: true });
        if (busy) throw new Sqlite.SqliteError('a reader holds the write-ahead log', 'SQLITE_BUSY');
      }),
    );
  }

  close(): Promise<void> {
    return this.turns.runExclusive(() => {
      this.reader?.native.close();
      this.connection.native.close();
    });
  }

  protected read<Row>(query: CompiledQuery): Promise<QueryResult<Row>> {
    this.connection.expectInPlace();
    const connection = this.connection.native.inTransaction
      ? (this.reader ??= new SqliteConnection(this.path, this.remedy))
      : this.connection;
    return connection.executeQuery(query);
  }

  private transaction<T>(begin: string, work: (sql: Connection) => Promise<T>): Promise<T> {
    const { native } = this.connection;
    return this.turns.runExclusive(async () => {
      // SQLite answers without yielding, and heartbeats, requests and signals must get their turn during long work.
      await nextTurn();
      try {
        await this.connection.whenFree(() => native.exec(begin));
        const result = await work(this.connection);
        native.exec('COMMIT');
        return result;
      } catch (error) {
        if (native.inTransaction) native.exec('ROLLBACK');
        if (!hasCode(error, /^SQLITE_(FULL|IOERR|READONLY)/)) throw error;
        throw new StoreUnavailable(`cannot write to ${this.path}: ${messageOf(error)}`, { cause: error });
      }
    });
  }
}
