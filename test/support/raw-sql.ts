import { sql } from 'kysely';
import type { Connection } from '#event-store/sql/connection';
import type { Sql } from '#event-store/sql/database';

/** Runs SQL as it is written, for a test that looks at any table or at the database itself. */
export function rawSql<Row = Record<string, unknown>>(connection: Sql, query: string) {
  return (connection as Connection).raw(sql.raw<Row>(query));
}
