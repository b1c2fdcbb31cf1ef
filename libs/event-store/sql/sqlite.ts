import { existsSync } from 'node:fs';
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import Sqlite from 'better-sqlite3';
import { type CompiledQuery, type QueryResult, sql } from 'kysely';
import { memoized, messageOf } from '#basics';
import { StoreUnavailable } from '../event-log';
import { AutoCommitting, Connection } from './connection';
import type { Database, OnConflict, WriteOptions } from './database';
import { SQLITE } from './dialects';
import { Catalog, type SchemaObject } from './ownership';
import { definitionOf, namesOf, type RowOf, type Table } from './table';

/** How long to wait for another process to finish its write. */
const MAX_WAIT_MS = 300_000;
const TYPES = { text: 'TEXT', integer: 'INTEGER', blob: 'BLOB' };

/** Names are in lower case, since SQLite ignores their case. Only a table's definition tells the name of its key. */
const SCHEMA_OBJECTS = sql<Omit<SchemaObject, 'key'> & { definition: string }>`
  SELECT lower(name) AS name, type AS kind, lower(tbl_name) AS parent, sql AS definition,
    CASE WHEN sql LIKE 'CREATE TABLE%' THEN (
      SELECT group_concat(iif("notnull" AND dflt_value IS NULL AND type IN (${sql.join(Object.values(TYPES))}), name, '?'), ' ' ORDER BY cid)
      FROM pragma_table_xinfo(object.name)) ELSE '' END AS columns
  FROM sqlite_schema AS object WHERE type <> 'trigger' AND name NOT GLOB 'sqlite_*'`;
const KEY_NAME = /CONSTRAINT "?(\w+)"? PRIMARY KEY/i;

function cannotOpen(path: string, error: unknown): Error {
  return new Error(`cannot open the store ${path}: ${messageOf(error)}`, { cause: error });
}

function codeOf(error: unknown): string {
  return String((error as { code?: unknown }).code);
}

/** Waits for a lock without blocking the event loop, which SQLite's own waiting would. */
async function whenFree<T>(path: string, attempt: () => T): Promise<T> {
  for (const began = performance.now(); ;) {
    try {
      return attempt();
    } catch (error) {
      if (!codeOf(error).startsWith('SQLITE_BUSY')) throw error;
      if (performance.now() - began > MAX_WAIT_MS)
        throw new StoreUnavailable(`${path} stays locked by another process`);
      await sleep(1 + Math.random() * 5);
    }
  }
}

class SqliteConnection extends Connection {
  readonly native: Sqlite.Database;
  private readonly prepared = memoized((query: string) => this.native.prepare(query));

  constructor(private readonly path: string) {
    super(SQLITE);
    this.native = new Sqlite(path, { timeout: 0 });
  }

  executeQuery<Row>(query: CompiledQuery): Promise<QueryResult<Row>> {
    return whenFree(this.path, () => {
      const [statement, parameters] = [this.prepared(query.sql), query.parameters.map(bound)];
      if (statement.reader) return { rows: rowsOf<Row>(statement, parameters) };
      return { rows: [], numAffectedRows: BigInt(statement.run(parameters).changes) };
    });
  }

  /** One prepared statement, which is run once for each row. */
  async insert<T extends Table>(table: T, rows: readonly RowOf<T>[], onConflict?: OnConflict<T>): Promise<void> {
    if (rows.length === 0) return;
    const columns = Object.keys(table.columns);
    const placeholders = Object.fromEntries(columns.map((column) => [column, sql`?`]));
    const query = this.insertInto(table, onConflict).values(placeholders).compile();
    const ofConflict = query.parameters.map(bound);
    await whenFree(this.path, () => {
      const statement = this.prepared(query.sql);
      for (const row of rows) statement.run(...columns.map((column) => row[column]), ...ofConflict);
    });
  }

  async create(table: Table): Promise<void> {
    (await this.catalog()).expectFree(namesOf(table));
    for (const statement of definitionOf(this.kysely, table, TYPES, table.wide ? '' : 'WITHOUT ROWID')) {
      await this.executeQuery(statement.compile());
    }
  }

  async catalog(): Promise<Catalog> {
    const rows = await this.raw(SCHEMA_OBJECTS);
    const objects = rows.map(({ definition, ...object }) => ({ ...object, key: KEY_NAME.exec(definition)?.[1] ?? '' }));
    return new Catalog(this.path, objects);
  }
}

/** Puts the rows together here, in half the time that it takes the driver. */
function rowsOf<Row>(statement: Sqlite.Statement, parameters: unknown[]): Row[] {
  const found = statement.raw().all(parameters) as unknown[][];
  const names = found.length > 0 ? statement.columns().map(({ name }) => name) : [];
  return found.map((values) => {
    const row: Record<string, unknown> = {};
    for (let index = 0; index < names.length; index++) row[names[index] as string] = values[index];
    return row as Row;
  });
}

function bound(parameter: unknown): unknown {
  return Array.isArray(parameter) ? JSON.stringify(parameter) : parameter;
}

/** One SQLite file in WAL mode, which several processes may use at once. */
export class SqliteDatabase extends AutoCommitting implements Database {
  /** Transactions share one connection, so they take turns. */
  private turn: Promise<unknown> = Promise.resolve();
  /** Serves reads while a transaction is open, so that they see nothing uncommitted. */
  private bystander?: SqliteConnection;

  private constructor(
    readonly path: string,
    private readonly connection: SqliteConnection,
  ) {
    super(SQLITE);
  }

  /** What a file holds, read without creating it or changing any of its settings. */
  static async inspect(path: string): Promise<Catalog> {
    if (!existsSync(path)) return new Catalog(path, []);
    let connection: SqliteConnection | undefined;
    try {
      connection = new SqliteConnection(path);
      return await connection.catalog();
    } catch (error) {
      throw cannotOpen(path, error);
    } finally {
      connection?.native.close();
    }
  }

  static async open(path: string, { cacheMib = 32 } = {}): Promise<SqliteDatabase> {
    let connection: SqliteConnection | undefined;
    try {
      const { native } = (connection = new SqliteConnection(path));
      for (const setting of [
        // Events and months of hours are a kilobyte or several, and would leave a smaller page a third empty.
        'page_size = 16384',
        'journal_mode = WAL',
        'secure_delete = ON',
        `cache_size = -${1024 * cacheMib}`,
        'wal_autocheckpoint = 2500',
      ]) {
        await whenFree(path, () => native.pragma(setting));
      }
      return new SqliteDatabase(path, connection);
    } catch (error) {
      connection?.native.close();
      throw cannotOpen(path, error);
    }
  }

  write<T>(work: (sql: Connection) => Promise<T>, { durable = true }: WriteOptions = {}): Promise<T> {
    return this.transaction(`PRAGMA synchronous = ${durable ? 'FULL' : 'NORMAL'}; BEGIN IMMEDIATE`, work);
  }

  snapshot<T>(work: (sql: Connection) => Promise<T>): Promise<T> {
    return this.transaction('BEGIN', work);
  }

  /** Deleted rows are overwritten as they go, but the write-ahead log keeps older pages until it is emptied. */
  purge(): Promise<void> {
    return this.inTurn(() =>
      whenFree(this.path, () => {
        const busy = this.connection.native.pragma('wal_checkpoint(TRUNCATE)', { simple: true });
        if (busy) throw new Sqlite.SqliteError('a reader holds the write-ahead log', 'SQLITE_BUSY');
      }),
    );
  }

  async close(): Promise<void> {
    await this.turn;
    this.bystander?.native.close();
    this.connection.native.close();
  }

  protected read<Row>(query: CompiledQuery): Promise<QueryResult<Row>> {
    const reader = this.connection.native.inTransaction
      ? (this.bystander ??= new SqliteConnection(this.path))
      : this.connection;
    return reader.executeQuery(query);
  }

  private inTurn<T>(work: () => Promise<T>): Promise<T> {
    const result = this.turn.then(work);
    this.turn = result.catch(() => undefined);
    return result;
  }

  private transaction<T>(begin: string, work: (sql: Connection) => Promise<T>): Promise<T> {
    const { native } = this.connection;
    return this.inTurn(async () => {
      // SQLite answers without yielding, and heartbeats, requests and signals must get their turn during long work.
      await nextTurn();
      try {
        await whenFree(this.path, () => native.exec(begin));
        const result = await work(this.connection);
        native.exec('COMMIT');
        return result;
      } catch (error) {
        if (native.inTransaction) native.exec('ROLLBACK');
        if (!/^SQLITE_(FULL|IOERR|READONLY)/.test(codeOf(error))) throw error;
        throw new StoreUnavailable(`cannot write to ${this.path}: ${messageOf(error)}`, { cause: error });
      }
    });
  }
}
