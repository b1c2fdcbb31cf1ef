import { messageOf } from '#basics/refusal';
import { type Catalog, markOf } from './ownership';

export type Value = string | number | Buffer | null;
export type Parameter = Value | readonly string[];
export type ColumnType = 'text' | 'integer' | 'blob';

/** A table, described once for every SQL dialect. No column holds NULL. */
export interface Table<Row = Record<string, unknown>> {
  readonly name: string;
  readonly columns: Readonly<Record<keyof Row, ColumnType>>;
  readonly key: readonly string[];
  readonly indexes?: readonly (readonly string[])[];
  readonly unique?: readonly string[];
  /** Rows are large, so a dialect that would keep them inside the key's tree keeps them beside it. */
  readonly wide?: boolean;
}

/**
 * SQL that SQLite and PostgreSQL share. Parameters are written `?`. A list of texts can be the parameter of
 * `= ANY(?)`, or of `list(?) AS name`, which is a table with the column `value`. `LIKE` ignores the case of A to Z.
 */
export interface Sql {
  all<Row>(query: string, ...parameters: Parameter[]): Promise<Row[]>;
  /** Returns how many rows it changed. */
  run(statement: string, ...parameters: Parameter[]): Promise<number>;
  /** Inserts rows, whose keys must differ. `onConflict` is what follows `ON CONFLICT (key)`. */
  insert<Row>(table: Table<Row>, rows: readonly Row[], onConflict?: string): Promise<void>;
  /**
   * Creates the table and its indexes if it is absent, and refuses if someone else has one of their names. Other
   * creators wait until this transaction ends.
   */
  create(table: Table): Promise<void>;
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

/** Inserts rows, replacing those with the same key. */
export function put<Row>(sql: Sql, table: Table<Row>, rows: readonly Row[]): Promise<void> {
  const changes = Object.keys(table.columns)
    .filter((column) => !table.key.includes(column))
    .map((column) => `${column} = excluded.${column}`);
  return sql.insert(table, rows, changes.length > 0 ? `DO UPDATE SET ${changes.join(', ')}` : 'DO NOTHING');
}

/** For a read of a table that a new store lacks, or an older one has in another shape. Any other fault is thrown on. */
export function noRowsIfNew(error: unknown): never[] {
  const isAbsentInPostgres = ['42P01', '42703'].includes(String((error as Error).cause));
  if (isAbsentInPostgres || /no such (table|column)/.test(messageOf(error))) return [];
  throw error;
}

/** Drops those of these tables that exist and are Elnota's, in this order. No table is dropped in any other way. */
export async function dropOwn(sql: Sql, names: readonly string[]): Promise<void> {
  const { ownTables } = await sql.catalog();
  for (const name of new Set(names)) if (ownTables.includes(name)) await sql.run(`DROP TABLE ${name}`);
}

function indexName(table: string, on: readonly string[]): string {
  return `${table}_by_${on.join('_')}`;
}

/** The names that a table takes in its schema: its own, its key's and its indexes'. */
export function namesOf({ name, indexes = [], unique }: Table): string[] {
  return [name, markOf(name), ...[...indexes, ...(unique ? [unique] : [])].map((on) => indexName(name, on))];
}

/** The statements that create a table, given a dialect's names for the types. */
export function definitionOf(table: Table, types: Record<ColumnType, string>, options = ''): string[] {
  const { name, key, indexes = [], unique } = table;
  const columns = Object.entries(table.columns).map(([column, type]) => `${column} ${types[type]} NOT NULL`);
  const index = (kind: string, on: readonly string[]): string =>
    `CREATE ${kind} IF NOT EXISTS ${indexName(name, on)} ON ${name} (${on.join(', ')})`;
  const primaryKey = `CONSTRAINT ${markOf(name)} PRIMARY KEY (${key.join(', ')})`;
  return [
    `CREATE TABLE IF NOT EXISTS ${name} (${columns.join(', ')}, ${primaryKey}) ${options}`,
    ...indexes.map((on) => index('INDEX', on)),
    ...(unique ? [index('UNIQUE INDEX', unique)] : []),
  ];
}
