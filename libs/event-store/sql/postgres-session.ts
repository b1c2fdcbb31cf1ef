import { DatabaseError, type Pool, type PoolClient, type QueryResult } from 'pg';
import { messageOf, Refusal } from '#basics/refusal';
import { StoreUnavailable } from '../event-log';
import { ConnectionLost } from '../reconnect';
import { definitionOf, namesOf, type Parameter, type Sql, type Table, type Value } from './database';
import { Catalog } from './ownership';
import { catalogsOf } from './postgres-catalog';
import { binaryArray, translated } from './postgres-wire';

const TYPES = { text: 'text COLLATE "C"', integer: 'bigint', blob: 'bytea' };
const ARRAY_TYPES = { text: 'text[]', integer: 'bigint[]', blob: 'bytea[]' };

/** The advisory lock under which tables are created: "elnota" in ASCII. */
const CREATORS_LOCK = 0x656c6e6f7461;

/** SQLSTATEs: the connection failed, the server is stopping or starting, it is full, or it ended an idle transaction. */
const LOST = /^(08|57P0[1-35]|53300|25P03)/;
/** Read-only, a wrong login, no database, a deadlock, no right, no disk or memory, no lock, cancelled, an I/O fault. */
const REFUSED = /^(25006|28|3D|40|42501|53|55P03|57|58)/;
const NUL_IN_TEXT = '22021';

/** The error as callers tell errors apart. `place` is the server's address, without its secrets. */
export function failureOf(error: unknown, place: string): unknown {
  const { code = '' } = error as { code?: string };
  if (messageOf(error).includes('client password must be')) {
    return new StoreUnavailable(`${place} asks for a password: give it in the URL or in PGPASSWORD`);
  }
  if (!(error instanceof DatabaseError) || LOST.test(code)) {
    return new ConnectionLost(`no connection to ${place}: ${messageOf(error) || code}`);
  }
  if (code === NUL_IN_TEXT) return new Refusal('a text holds a control character');
  if (REFUSED.test(code)) return new StoreUnavailable(`${place} refuses: ${error.message}`, { cause: code });
  // Not the error itself, whose details can quote a row.
  return new Error(`${place}: ${error.message}`, { cause: code });
}

/** One connection, borrowed from a pool until `release`. */
export class Session implements Sql {
  private isSpoilt = false;
  /** Without a listener, a connection that ends between two statements would end the process. */
  private readonly spoil = (): void => void (this.isSpoilt = true);

  private constructor(
    private readonly client: PoolClient,
    private readonly place: string,
  ) {
    client.on('error', this.spoil);
  }

  static async from(pool: Pool, place: string): Promise<Session> {
    try {
      return new Session(await pool.connect(), place);
    } catch (error) {
      throw failureOf(error, place);
    }
  }

  async all<Row>(query: string, ...parameters: Parameter[]): Promise<Row[]> {
    return (await this.send(translated(query), parameters.map(bound))).rows as Row[];
  }

  async run(statement: string, ...parameters: Parameter[]): Promise<number> {
    return (await this.send(translated(statement), parameters.map(bound))).rowCount ?? 0;
  }

  /** One statement with an array per column, however many the rows. In `FROM`, the arrays would be copied to disk. */
  async insert<Row>(table: Table<Row>, rows: readonly Row[], onConflict?: string): Promise<void> {
    if (rows.length === 0) return;
    const columns = Object.keys(table.columns) as (keyof Row & string)[];
    const arrays = columns.map((column, index) => `unnest($${index + 1}::${ARRAY_TYPES[table.columns[column]]})`);
    const conflict = onConflict ? `ON CONFLICT (${table.key.join(', ')}) ${onConflict}` : '';
    const valuesOf = (column: keyof Row): Value[] => rows.map((row) => row[column] as Value);
    await this.send(
      `INSERT INTO ${table.name} (${columns.join(', ')}) SELECT ${arrays.join(', ')} ${conflict}`,
      columns.map((column) => binaryArray(table.columns[column], valuesOf(column))),
    );
  }

  /** `IF NOT EXISTS` alone fails when two try at once, and on an index it would wait for the table's writers. */
  async create(table: Table): Promise<void> {
    await this.send(`SELECT pg_advisory_xact_lock(${CREATORS_LOCK})`);
    const catalog = await this.catalog();
    catalog.expectFree(namesOf(table));
    if (catalog.ownTables.includes(table.name)) return;
    // A row that fits a page stays in it as it is: compressing it and moving it out costs more than all the rest.
    await this.send(definitionOf(table, TYPES, table.wide ? 'WITH (toast_tuple_target = 8160)' : '').join(';'));
  }

  async catalog(): Promise<Catalog> {
    return (await catalogsOf(this, this.place))[0] ?? new Catalog(this.place, []);
  }

  async send(text: string, values?: Value[]): Promise<QueryResult> {
    try {
      return await this.client.query(text, values);
    } catch (error) {
      const failure = failureOf(error, this.place);
      // After a failover, only a new connection finds the server that takes writes.
      if (failure instanceof StoreUnavailable) this.spoil();
      throw failure;
    }
  }

  release(): void {
    this.client.release(this.isSpoilt);
    this.client.off('error', this.spoil);
  }
}

function bound(parameter: Parameter): Value {
  return Array.isArray(parameter) ? binaryArray('text', parameter as string[]) : (parameter as Value);
}
