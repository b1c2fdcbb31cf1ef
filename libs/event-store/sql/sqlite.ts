import { existsSync } from 'node:fs';
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import Sqlite from 'better-sqlite3';
import { memoized } from '#basics/collections';
import { messageOf } from '#basics/refusal';
import { StoreUnavailable } from '../event-log';
import {
  type Database,
  definitionOf,
  namesOf,
  type Parameter,
  type Sql,
  type Table,
  type WriteOptions,
} from './database';
import { Catalog, type SchemaObject } from './ownership';

/** How long to wait for another process to finish its write. */
const MAX_WAIT_MS = 300_000;
const TYPES = { text: 'TEXT', integer: 'INTEGER', blob: 'BLOB' };

/** Names are in lower case, since SQLite ignores their case. Only a table's definition tells the name of its key. */
const SCHEMA_OBJECTS = `
  SELECT lower(name) AS name, type AS kind, lower(tbl_name) AS parent, sql AS definition,
    CASE WHEN sql LIKE 'CREATE TABLE%' THEN (
      SELECT group_concat(iif("notnull" AND dflt_value IS NULL AND type = ANY(?), name, '?'), ' ' ORDER BY cid)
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

class Connection implements Sql {
  readonly native: Sqlite.Database;
  private readonly prepared = memoized((query: string) =>
    this.native.prepare(
      query.replaceAll('= ANY(?)', 'IN (SELECT value FROM list(?))').replaceAll('list(?)', 'json_each(?)'),
    ),
  );

  constructor(private readonly path: string) {
    this.native = new Sqlite(path, { timeout: 0 });
  }

  all<Row>(query: string, ...parameters: Parameter[]): Promise<Row[]> {
    return whenFree(this.path, () => rowsOf<Row>(this.prepared(query), parameters.map(bound)));
  }

  run(statement: string, ...parameters: Parameter[]): Promise<number> {
    return whenFree(this.path, () => this.prepared(statement).run(parameters.map(bound)).changes);
  }

  insert<Row>(table: Table<Row>, rows: readonly Row[], onConflict?: string): Promise<void> {
    const columns = Object.keys(table.columns) as (keyof Row & string)[];
    const conflict = onConflict ? `ON CONFLICT (${table.key.join(', ')}) ${onConflict}` : '';
    const values = columns.map(() => '?').join(', ');
    return whenFree(this.path, () => {
      const statement = this.prepared(
        `INSERT INTO ${table.name} (${columns.join(', ')}) VALUES (${values}) ${conflict}`,
      );
      for (const row of rows) statement.run(...columns.map((column) => row[column]));
    });
  }

  async create(table: Table): Promise<void> {
    (await this.catalog()).expectFree(namesOf(table));
    for (const statement of definitionOf(table, TYPES, table.wide ? '' : 'WITHOUT ROWID')) await this.run(statement);
  }

  async catalog(): Promise<Catalog> {
    const rows = await this.all<Omit<SchemaObject, 'key'> & { definition: string }>(
      SCHEMA_OBJECTS,
      Object.values(TYPES),
    );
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

function bound(parameter: Parameter): unknown {
  return Array.isArray(parameter) ? JSON.stringify(parameter) : parameter;
}

/** One SQLite file in WAL mode, which several processes may use at once. */
export class SqliteDatabase implements Database {
  /** Transactions share one connection, so they take turns. */
  private turn: Promise<unknown> = Promise.resolve();
  /** Serves reads while a transaction is open, so that they see nothing uncommitted. */
  private bystander?: Connection;

  private constructor(
    readonly path: string,
    private readonly connection: Connection,
  ) {}

  /** What a file holds, read without creating it or changing any of its settings. */
  static async inspect(path: string): Promise<Catalog> {
    if (!existsSync(path)) return new Catalog(path, []);
    let connection: Connection | undefined;
    try {
      connection = new Connection(path);
      return await connection.catalog();
    } catch (error) {
      throw cannotOpen(path, error);
    } finally {
      connection?.native.close();
    }
  }

  static async open(path: string, { cacheMib = 32 } = {}): Promise<SqliteDatabase> {
    let connection: Connection | undefined;
    try {
      const { native } = (connection = new Connection(path));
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

  all<Row>(query: string, ...parameters: Parameter[]): Promise<Row[]> {
    const reader = this.connection.native.inTransaction
      ? (this.bystander ??= new Connection(this.path))
      : this.connection;
    return reader.all(query, ...parameters);
  }

  run(statement: string, ...parameters: Parameter[]): Promise<number> {
    return this.write((sql) => sql.run(statement, ...parameters));
  }

  insert<Row>(table: Table<Row>, rows: readonly Row[], onConflict?: string): Promise<void> {
    return this.write((sql) => sql.insert(table, rows, onConflict));
  }

  create(table: Table): Promise<void> {
    return this.write((sql) => sql.create(table));
  }

  catalog(): Promise<Catalog> {
    return this.snapshot((sql) => sql.catalog());
  }

  write<T>(work: (sql: Sql) => Promise<T>, { durable = true }: WriteOptions = {}): Promise<T> {
    return this.transaction(`PRAGMA synchronous = ${durable ? 'FULL' : 'NORMAL'}; BEGIN IMMEDIATE`, work);
  }

  snapshot<T>(work: (sql: Sql) => Promise<T>): Promise<T> {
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

  private inTurn<T>(work: () => Promise<T>): Promise<T> {
    const result = this.turn.then(work);
    this.turn = result.catch(() => undefined);
    return result;
  }

  private transaction<T>(begin: string, work: (sql: Sql) => Promise<T>): Promise<T> {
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
