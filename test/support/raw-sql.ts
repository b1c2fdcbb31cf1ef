import { sql } from 'kysely';
import { PROJECTIONS } from '#elnota';
import type { Sql } from '#event-store';
import { storedNames, versionsOf } from '../../libs/event-store/projections/versions';
import type { Connection } from '../../libs/event-store/sql/connection';

/** Runs SQL as it is written, for a test that looks at any table or at the database itself. */
export function rawSql<Row = Record<string, unknown>>(connection: Sql, query: string) {
  return (connection as Connection).raw(sql.raw<Row>(query));
}

/** The name that a read model's table is stored under. */
export const stored = (table: string, projections = PROJECTIONS) => storedNames(versionsOf(projections)).get(table)!;

/** JSON is compared by what it says, since the order of its keys means nothing. */
function contentOf([column, value]: [string, unknown]) {
  if (Buffer.isBuffer(value)) return [column, value.toString('base64')];
  return [column, typeof value === 'string' && value.startsWith('{') ? JSON.parse(value) : value];
}

/** The rows of these read models, or of all, without the columns that depend on how the log was cut into pages. */
export async function readModelRows(connection: Sql, names?: readonly string[]) {
  const tables: Record<string, unknown[]> = {};
  for (const { name, key } of PROJECTIONS.flatMap((projection) => projection.tables)) {
    if (names && !names.includes(name)) continue;
    const rows = await rawSql(connection, `SELECT * FROM ${stored(name)} ORDER BY ${key.join(', ')}`);
    tables[name] = rows.map((row) =>
      Object.entries(row)
        .filter(([column]) => !['marked_at', 'feeds'].includes(column))
        .map(contentOf),
    );
  }
  return tables;
}
