import type {
  AliasableExpression,
  CompiledQuery,
  DeleteQueryBuilder,
  DeleteResult,
  Expression,
  OnConflictBuilder,
  OnConflictDatabase,
  OnConflictDoNothingBuilder,
  OnConflictTables,
  OnConflictUpdateBuilder,
  QueryCreator,
  QueryResult,
  SelectQueryBuilder,
  UpdateQueryBuilder,
  UpdateResult,
} from 'kysely';
import type { Catalog } from './ownership';
import type { RowOf, SchemaOf, Table } from './table';

type NameOf<T extends Table> = keyof SchemaOf<T>;

/** A query on one table that has selected `Row` so far. */
export type Select<T extends Table, Row = object> = SelectQueryBuilder<SchemaOf<T>, NameOf<T>, Row>;
export type Update<T extends Table> = UpdateQueryBuilder<SchemaOf<T>, NameOf<T>, NameOf<T>, UpdateResult>;
export type Delete<T extends Table> = DeleteQueryBuilder<SchemaOf<T>, NameOf<T>, DeleteResult>;

/** A query that a table's owner hands to another library, which can run it or build it into its own, but not change it. */
export type Subquery<Row> = Pick<
  SelectQueryBuilder<object, never, Row>,
  'as' | 'execute' | 'expressionType' | 'isSelectQueryBuilder' | 'toOperationNode'
>;

/** Says what to do with a row whose key the table already has. `stored` refers to a column of the row that is there. */
export type OnConflict<T extends Table> = (
  conflict: OnConflictBuilder<SchemaOf<T>, NameOf<T>>,
  stored: <Column extends keyof RowOf<T> & string>(column: Column) => Expression<RowOf<T>[Column]>,
) =>
  | OnConflictDoNothingBuilder<SchemaOf<T>, NameOf<T>>
  | OnConflictUpdateBuilder<OnConflictDatabase<SchemaOf<T>, NameOf<T>>, OnConflictTables<NameOf<T>>>;

/**
 * Kysely queries that work alike on SQLite and PostgreSQL, on the tables whose definitions the caller has. The list
 * after `in` is sent as one parameter, so it may be empty or of any length. `ilike` ignores the case of A to Z only,
 * and `forUpdate` locks rows where writers can run side by side.
 */
export interface Sql {
  /** A query that was compiled for one dialect runs on every connection that has it. */
  readonly dialect: object;
  executeQuery<Row>(query: CompiledQuery): Promise<QueryResult<Row>>;
  from<T extends Table>(table: T): Select<T>;
  update<T extends Table>(table: T): Update<T>;
  deleteFrom<T extends Table>(table: T): Delete<T>;
  /** Starts a query that needs several tables, or that does not begin with one. */
  tables<T extends readonly Table[]>(...tables: T): QueryCreator<SchemaOf<T[number]>>;
  /** These texts as a table with the one column `value`. */
  list(texts: readonly string[]): AliasableExpression<{ value: string }>;
  /** Inserts any number of rows, whose keys must differ. */
  insert<T extends Table>(table: T, rows: readonly RowOf<T>[], onConflict?: OnConflict<T>): Promise<void>;
  /**
   * Creates the table and its indexes if it is absent, and refuses if someone else has one of their names. Other
   * creators wait until this transaction ends.
   */
  create(table: Table): Promise<void>;
  /** Drops those of these tables that exist and are Elnota's, in this order. No table is dropped in any other way. */
  dropOwn(names: readonly string[]): Promise<void>;
  /** What the schema that Elnota works in holds now. */
  catalog(): Promise<Catalog>;
}

export interface WriteOptions {
  /** False for what can be worked out again, such as read models: a power cut may then undo the commit, whole. */
  readonly durable?: boolean;
}

/**
 * Inside `write` or `snapshot`, use the `Sql` that is handed in, and start no second transaction. Writes may run side
 * by side, so what one reads it must lock or compare when it changes it. A statement that fails spoils its transaction.
 */
export interface Database extends Sql {
  write<T>(work: (sql: Sql) => Promise<T>, options?: WriteOptions): Promise<T>;
  /** Every read in it sees the same commit. */
  snapshot<T>(work: (sql: Sql) => Promise<T>): Promise<T>;
  /** Leaves no deleted text in the database's files, as far as the kind of database allows. */
  purge(): Promise<void>;
  close(): Promise<void>;
}
