import { sql } from 'kysely';
import type { Sql } from '#event-store';
import type { Connection } from '../../libs/event-store/sql/connection';

/** Runs SQL as it is written, for a test that looks at any table or at the database itself. */
export function rawSql<Row = Record<string, unknown>>(connection: Sql, query: string) {
  return (connection as Connection).raw(sql.raw<Row>(query));
}
