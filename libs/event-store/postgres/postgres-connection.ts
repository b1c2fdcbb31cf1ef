import {
  type BinaryOperationNode,
  type CompiledQuery,
  OperatorNode,
  PostgresAdapter,
  PostgresIntrospector,
  PostgresQueryCompiler,
  PrimitiveValueListNode,
  type QueryResult,
  sql,
} from 'kysely';
import { DatabaseError, type Pool, type PoolClient, type QueryResult as PostgresResult } from 'pg';
import { messageOf, ValidationError } from '#basics';
import { ConnectionLost, StoreUnavailable } from '../log/faults';
import { Connection, type Dialect } from '../sql/connection';
import type { OnConflict } from '../sql/database';
import { Catalog } from '../sql/ownership';
import { definitionOf, namesOf, type RowOf, type Table, type Value } from '../sql/table';
import { binaryArray } from './binary-array';
import { catalogsOf } from './catalog';

const TYPES = { text: 'text COLLATE "C"', integer: 'bigint', blob: 'bytea' };
const ARRAY_TYPES = { text: 'text[]', integer: 'bigint[]', blob: 'bytea[]' };

/** The advisory lock under which tables are created: "elnota" in ASCII. */
const CREATORS_LOCK = 0x656c6e6f7461;

/** SQLSTATEs: the connection failed, the server is stopping or starting, it is full, or it ended an idle transaction. */
const LOST = /^(08|57P0[1-35]|53300|25P03)/;
/** Read-only, a wrong login, no database, a deadlock, no right, no disk or memory, no lock, cancelled, an I/O fault. */
const REFUSED = /^(25006|28|3D|40|42501|53|55P03|57|58)/;
const NUL_IN_TEXT = '22021';
const HAS_DEPENDENTS = '2BP01';

class Compiler extends PostgresQueryCompiler {
  /** The list after `in` is sent as one array, since a statement has room for only 65 535 parameters. */
  protected override visitBinaryOperation(node: BinaryOperationNode): void {
    if (PrimitiveValueListNode.is(node.rightOperand)) {
      this.visitNode(node.leftOperand);
      this.append(OperatorNode.is(node.operator) && node.operator.operator === 'not in' ? ' <> all(' : ' = any(');
      this.appendValue(node.rightOperand.values);
      this.append(')');
    } else super.visitBinaryOperation(node);
  }
}

export const POSTGRES: Dialect = {
  createAdapter: () => new PostgresAdapter(),
  createIntrospector: (db) => new PostgresIntrospector(db),
  createQueryCompiler: () => new Compiler(),
  list: (texts) => sql`(select unnest(${texts}::text[]) collate "C" as value)`,
};

/** Turns the driver's error into one of Elnota's. `place` is the server's address, without its secrets. */
function failureOf(error: unknown, place: string): unknown {
  const { code = '' } = error as { code?: string };
  if (messageOf(error).includes('client password must be')) {
    return new StoreUnavailable(`${place} asks for a password: give it in the URL or in PGPASSWORD`);
  }
  if (!(error instanceof DatabaseError) || LOST.test(code)) {
    const cause = messageOf(error) || code;
    return new ConnectionLost(`no connection to ${place}: ${cause}`, { cause });
  }
  if (code === NUL_IN_TEXT) return new ValidationError('invalid', 'a text holds a control character');
  if (code === HAS_DEPENDENTS) {
    return new ValidationError('not-allowed', [
      'the read models cannot be rebuilt while other objects depend on their tables, and nothing has been changed: ' +
        'drop those objects, run `elnota rebuild`, and create them again',
      ...(error.detail?.split('\n') ?? []),
    ]).at(place);
  }
  if (REFUSED.test(code)) return new StoreUnavailable(`${place} refuses: ${error.message}`, { cause: code });
  // The driver's error is not passed on, since its details can quote a row.
  return new Error(`${place}: ${error.message}`, { cause: code });
}

/** One connection, borrowed from a pool until `release`. */
export class PostgresConnection extends Connection {
  private isBroken = false;
  private unanswered = 0;
  /** Without a listener, a connection that ends between two statements would end the process. */
  private readonly discard = (): void => void (this.isBroken = true);

  private constructor(
    private readonly client: PoolClient,
    private readonly place: string,
  ) {
    super(POSTGRES);
    client.on('error', this.discard);
  }

  static async borrow(pool: Pool, place: string): Promise<PostgresConnection> {
    try {
      return new PostgresConnection(await pool.connect(), place);
    } catch (error) {
      throw failureOf(error, place);
    }
  }

  async executeQuery<Row>(query: CompiledQuery): Promise<QueryResult<Row>> {
    const { rows, rowCount } = await this.send(query.sql, [...query.parameters]);
    return { rows: rows as Row[], numAffectedRows: BigInt(rowCount ?? 0) };
  }

  /** Sends one array per column. They are unnested in the select list, since in `FROM` they would be copied to disk. */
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
    // A row that fits in a page is stored as it is, since compressing it and moving it out would dominate an insert.
    const options = table.wide ? 'WITH (toast_tuple_target = 8160)' : '';
    for (const statement of definitionOf(this.kysely, table, TYPES, options))
      await this.executeQuery(statement.compile());
  }

  async catalog(): Promise<Catalog> {
    return (await catalogsOf(this, this.place))[0] ?? new Catalog(this.place);
  }

  async send(text: string, values?: unknown[]): Promise<PostgresResult> {
    this.unanswered++;
    try {
      return await this.client.query(text, values);
    } catch (error) {
      const failure = failureOf(error, this.place);
      // After a failover, only a new connection finds the server that takes writes.
      if (failure instanceof StoreUnavailable) this.discard();
      throw failure;
    } finally {
      this.unanswered--;
    }
  }

  /** Tells the server that an open transaction is still wanted. Its next statement reports any fault. */
  keepAlive(): void {
    if (this.unanswered === 0) this.send('SELECT').catch(() => undefined);
  }

  release(): void {
    this.client.release(this.isBroken);
    this.client.off('error', this.discard);
  }

  /** With one statement, a refusal names everything that depends on any of the tables. */
  protected override async dropTables(names: readonly string[]): Promise<void> {
    await this.raw(sql`DROP TABLE ${sql.join(names.map((name) => sql.id(name)))}`);
  }
}
