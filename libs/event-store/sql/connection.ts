/** What SQLite and PostgreSQL share. Kysely builds and compiles queries, and the adapters run them and own transactions. */
import {
  type AliasableExpression,
  type CompiledQuery,
  type DatabaseConnection,
  type Dialect as KyselyDialect,
  DummyDriver,
  type InsertQueryBuilder,
  type InsertResult,
  Kysely,
  type QueryCreator,
  type QueryResult,
  type RawBuilder,
  sql,
} from 'kysely';
import type { Delete, OnConflict, Select, Sql, Update, WriteOptions } from './database';
import type { Catalog } from './ownership';
import type { AnySchema, RowOf, SchemaOf, Table } from './table';

export type Dialect = Omit<KyselyDialect, 'createDriver'> & Pick<Sql, 'list'>;

/** Hands Kysely the same connection every time, and leaves opening, closing and transactions to its owner. */
class SingleConnectionDriver extends DummyDriver {
  constructor(private readonly connection: DatabaseConnection) {
    super();
  }

  override acquireConnection(): Promise<DatabaseConnection> {
    return Promise.resolve(this.connection);
  }
}

/** `Sql` on top of anything that can run a compiled query. */
export abstract class Connection implements Sql, DatabaseConnection {
  protected readonly kysely: Kysely<AnySchema>;

  protected constructor(readonly dialect: Dialect) {
    this.kysely = new Kysely({ dialect: { ...dialect, createDriver: () => new SingleConnectionDriver(this) } });
  }

  abstract executeQuery<Row>(query: CompiledQuery): Promise<QueryResult<Row>>;
  abstract insert<T extends Table>(table: T, rows: readonly RowOf<T>[], onConflict?: OnConflict<T>): Promise<void>;
  abstract create(table: Table): Promise<void>;
  abstract catalog(): Promise<Catalog>;

  from<T extends Table>({ name }: T): Select<T> {
    return this.kysely.selectFrom<string>(name);
  }

  update<T extends Table>({ name }: T): Update<T> {
    return this.kysely.updateTable<string>(name) as unknown as Update<T>;
  }

  deleteFrom<T extends Table>({ name }: T): Delete<T> {
    return this.kysely.deleteFrom<string>(name) as unknown as Delete<T>;
  }

  tables<T extends readonly Table[]>(): QueryCreator<SchemaOf<T[number]>> {
    return this.kysely as unknown as QueryCreator<SchemaOf<T[number]>>;
  }

  list(texts: readonly string[]): AliasableExpression<{ value: string }> {
    return this.dialect.list(texts);
  }

  async dropOwn(names: readonly string[]): Promise<void> {
    const { ownTables } = await this.catalog();
    const own = [...new Set(names)].filter((name) => ownTables.includes(name));
    if (own.length > 0) await this.dropTables(own);
  }

  /** Runs what only one kind of database understands. It is for the adapters, so `Sql` leaves it out. */
  async raw<Row>(query: RawBuilder<Row>): Promise<Row[]> {
    return (await query.execute(this.kysely)).rows;
  }

  streamQuery(): never {
    throw new Error('queries cannot be streamed: read a page at a time');
  }

  protected async dropTables(names: readonly string[]): Promise<void> {
    for (const name of names) await this.kysely.schema.dropTable(name).execute();
  }

  /** The start of a bulk insert, to which an adapter adds the values in its own way. */
  protected insertInto<T extends Table>(
    { name, key }: T,
    onConflict?: OnConflict<T>,
  ): InsertQueryBuilder<AnySchema, string, InsertResult> {
    const insert = this.kysely.insertInto<string>(name);
    const stored = (column: string): RawBuilder<never> => sql.ref(`${name}.${column}`);
    // The callback is typed for its table, and this builder for any.
    return onConflict ? insert.onConflict((conflict) => onConflict(conflict.columns(key) as never, stored)) : insert;
  }
}

const WRITES: readonly string[] = ['InsertQueryNode', 'UpdateQueryNode', 'DeleteQueryNode', 'MergeQueryNode'];

/** A database used outside a transaction. A read sees the last commit, and a write gets a transaction of its own. */
export abstract class AutoCommitting extends Connection {
  abstract write<T>(work: (sql: Connection) => Promise<T>, options?: WriteOptions): Promise<T>;
  abstract snapshot<T>(work: (sql: Connection) => Promise<T>): Promise<T>;
  protected abstract read<Row>(query: CompiledQuery): Promise<QueryResult<Row>>;

  executeQuery<Row>(query: CompiledQuery): Promise<QueryResult<Row>> {
    return WRITES.includes(query.query.kind) ? this.write((own) => own.executeQuery(query)) : this.read(query);
  }

  insert<T extends Table>(table: T, rows: readonly RowOf<T>[], onConflict?: OnConflict<T>): Promise<void> {
    return this.write((own) => own.insert(table, rows, onConflict));
  }

  create(table: Table): Promise<void> {
    return this.write((own) => own.create(table));
  }

  override dropOwn(names: readonly string[]): Promise<void> {
    return this.write((own) => own.dropOwn(names));
  }

  catalog(): Promise<Catalog> {
    return this.snapshot((own) => own.catalog());
  }
}
