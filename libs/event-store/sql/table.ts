import { type Compilable, type CreateIndexBuilder, type CreateTableBuilder, type Kysely, sql } from 'kysely';
import { markOf } from './ownership';

interface Values {
  text: string;
  integer: number;
  blob: Buffer;
}

export type ColumnType = keyof Values;
export type Value = Values[ColumnType];
export type Columns = Readonly<Record<string, ColumnType>>;

/** A table, described once for every SQL dialect. No column holds NULL. */
export interface Table<Name extends string = string, Own extends Columns = Columns, Column = string> {
  readonly name: Name;
  readonly columns: Own;
  readonly key: readonly Column[];
  readonly indexes?: readonly (readonly Column[])[];
  readonly unique?: readonly Column[];
  /** Set this if the rows are a kilobyte or more, and each database stores them in the way that suits such rows. */
  readonly wide?: boolean;
}

/** Queries get their types from the result. A library does not export it, so that no other can query the table. */
export function defineTable<const Name extends string, const Own extends Columns>(
  table: Table<Name, Own, NoInfer<keyof Own & string>>,
): Table<Name, Own> {
  return table;
}

export type RowOf<T extends Table> = { -readonly [Column in keyof T['columns']]: Values[T['columns'][Column]] };

/** These tables as Kysely describes a database: the row of each, under its name. */
export type SchemaOf<T extends Table> = { [One in T as One['name']]: RowOf<One> };

/** For the code that serves every table alike. */
export type AnySchema = Record<string, Record<string, unknown>>;

function indexName(table: string, on: readonly string[]): string {
  return `${table}_by_${on.join('_')}`;
}

/** The names that a table takes in its schema: its own, its key's and its indexes'. */
export function namesOf({ name, indexes = [], unique }: Table): string[] {
  return [name, markOf(name), ...[...indexes, ...(unique ? [unique] : [])].map((on) => indexName(name, on))];
}

/** The statements that create a table, given a dialect's names for the types and its options for the table. */
export function definitionOf(
  { schema }: Kysely<AnySchema>,
  { name, columns, key, indexes = [], unique }: Table,
  types: Record<ColumnType, string>,
  options: string,
): Compilable[] {
  let table: CreateTableBuilder<string, string> = schema.createTable(name).ifNotExists();
  for (const [column, type] of Object.entries(columns)) {
    table = table.addColumn(column, sql.raw(types[type]), (definition) => definition.notNull());
  }
  const index = (on: readonly string[]): CreateIndexBuilder<string> =>
    schema
      .createIndex(indexName(name, on))
      .ifNotExists()
      .on(name)
      .columns([...on]);
  return [
    table.addPrimaryKeyConstraint(markOf(name), [...key]).modifyEnd(sql.raw(options)),
    ...indexes.map(index),
    ...(unique ? [index(unique).unique()] : []),
  ];
}
