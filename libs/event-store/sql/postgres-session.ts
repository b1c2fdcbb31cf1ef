import { type CompiledQuery, type QueryResult, sql } from 'kysely';
import { DatabaseError, type Pool, type PoolClient, type QueryResult as PostgresResult } from 'pg';
import { messageOf, ValidationError } from '#basics';
import { StoreUnavailable } from '../event-log';
import { ConnectionLost } from '../reconnect';
import { Connection } from './connection';
import type { OnConflict } from './database';
import { POSTGRES } from './dialects';
import { Catalog } from './ownership';
import { catalogsOf } from './postgres-catalog';
import { binaryArray, bound } from './postgres-wire';
import { definitionOf, namesOf, type RowOf, type Table, type Value } from './table';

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
  if (code === NUL_IN_TEXT) return new ValidationError('TODO', 'a text holds a control character');
  if (REFUSED.test(code)) return new StoreUnavailable(`${place} refuses: ${error.message}`, { cause: code });
  // Not the error itself, whose details can quote a row.
  return new Error(`${place}: ${error.message}`, { cause: code });
}

/** One connection, borrowed from a pool until `release`. */
export class Session extends Connection {
  private isSpoilt = false;
  /** Without a listener, a connection that ends between two statements would end the process. */
  private readonly spoil = (): void => void (this.isSpoilt = true);

  private constructor(
    private readonly client: PoolClient,
    private readonly place: string,
  ) {
    super(POSTGRES);
    client.on('error', this.spoil);
  }

  static async borrow(pool: Pool, place: string): Promise<Session> {
    try {
      return new Session(await pool.connect(), place);
    } catch (error) {
      throw failureOf(error, place);
    }
  }

  async executeQuery<Row>(query: CompiledQuery): Promise<QueryResult<Row>> {
    const { rows, rowCount } = await this.send(query.sql, query.parameters.map(bound));
    return { rows: rows as Row[], numAffectedRows: BigInt(rowCount ?? 0) };
  }

  /** One statement with an array per column, however many the rows. In `FROM`, the arrays would be copied to disk. */
  async insert<T extends Table>(table: T, rows: readonly RowOf<T>[], onConflict?: OnConflict<T>): Promise<void> {
    if (rows.length === 0) return;
    const arrays = Object.entries(table.columns).map(([column, type]) => {
      const array = binaryArray(
        type,
        rows.map((row) => row[column] as Value),
      );
      return sql`unnest(${array}::${sql.raw(ARRAY_TYPES[type])})`.as(column);
    });
    await this.insertInto(table, onConflict)
      .columns(Object.keys(table.columns))
      .expression(this.kysely.selectNoFrom(arrays))
      .execute();
  }

  /** `IF NOT EXISTS` alone fails when two try at once, and on an index it would wait for the table's writers. */
  async create(table: Table): Promise<void> {
    await this.send(`SELECT pg_advisory_xact_lock(${CREATORS_LOCK})`);
    const catalog = await this.catalog();
    catalog.expectFree(namesOf(table));
    if (catalog.ownTables.includes(table.name)) return;
    // A row that fits a page stays in it as it is: compressing it and moving it out costs more than all the rest.
    const options = table.wide ? 'WITH (toast_tuple_target = 8160)' : '';
    for (const statement of definitionOf(this.kysely, table, TYPES, options))
      await this.executeQuery(statement.compile());
  }

  async catalog(): Promise<Catalog> {
    return (await catalogsOf(this, this.place))[0] ?? new Catalog(this.place, []);
  }

  async send(text: string, values?: unknown[]): Promise<PostgresResult> {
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
