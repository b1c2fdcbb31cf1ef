/** Parts of queries that many libraries need. */
import { type Expression, type SelectQueryBuilder, sql as raw } from 'kysely';
import { memoized, messageOf } from '#basics';
import type { OnConflict, Sql } from './database';
import type { RowOf, Table } from './table';

const replacing = memoized(({ columns, key }: Table): OnConflict<Table> => {
  const changed = Object.keys(columns).filter((column) => !key.includes(column));
  if (changed.length === 0) return (conflict) => conflict.doNothing();
  return (conflict) =>
    conflict.doUpdateSet((eb) => Object.fromEntries(changed.map((column) => [column, eb.ref(`excluded.${column}`)])));
});

/** Inserts rows, replacing those with the same key. */
export function put<T extends Table>(sql: Sql, table: T, rows: readonly RowOf<T>[]): Promise<void> {
  return sql.insert<Table>(table, rows, replacing(table));
}

/** Counts the rows of a query that has not selected any column yet. */
export async function countRows<Schema, From extends keyof Schema>(
  query: SelectQueryBuilder<Schema, From, object>,
): Promise<number> {
  const row = await query
    .select((eb) => eb.fn.countAll<number>().as('count'))
    .$castTo<{ count: number }>()
    .executeTakeFirstOrThrow();
  return row.count;
}

/** Catches the read of a table or column that the store does not have yet, and throws any other fault again. */
export function noRowsIfNew(error: unknown): never[] {
  const isAbsentInPostgres = ['42P01', '42703'].includes(String((error as Error).cause));
  if (isAbsentInPostgres || /no such (table|column)/.test(messageOf(error))) return [];
  throw error;
}

/** A pattern for `ilike` in which every character of the user's text stands for itself. */
function pattern(before: string, text: string): Expression<string> {
  return raw`${`${before}${text.replace(/[!%_]/g, '!$&')}%`} escape '!'`;
}

export const startingWith = (text: string): Expression<string> => pattern('', text);
export const containing = (text: string): Expression<string> => pattern('%', text);
