import { type RawBuilder, sql } from 'kysely';
import type { Connection } from '../sql/connection';
import { Catalog, type SchemaObject } from '../sql/ownership';

/** Views, indexes, sequences and types are listed too, since a table cannot have the same name as one of them. */
const objectsIn = (schema: string): RawBuilder<SchemaObject> => sql`
  SELECT object.relname AS name,
    CASE WHEN object.relkind IN ('r', 'p', 'f') THEN 'table' WHEN object.relkind IN ('v', 'm') THEN 'view'
      WHEN object.relkind IN ('i', 'I') THEN 'index' WHEN object.relkind = 'S' THEN 'sequence' ELSE 'type' END AS kind,
    coalesce(indexed.relname, object.relname) AS parent,
    coalesce((SELECT conname FROM pg_constraint WHERE conrelid = object.oid AND contype = 'p'), '') AS key,
    coalesce((
      SELECT string_agg(
        CASE WHEN attnotnull AND NOT atthasdef AND attidentity = '' AND atttypid::regtype::text IN ('text', 'bigint', 'bytea')
          THEN attname::text ELSE '?' END, ' ' ORDER BY attnum)
      FROM pg_attribute WHERE attrelid = object.oid AND attnum > 0 AND NOT attisdropped), '') AS columns
  FROM pg_class AS object
    JOIN pg_namespace AS schema ON schema.oid = object.relnamespace
    LEFT JOIN pg_index ON indexrelid = object.oid
    LEFT JOIN pg_class AS indexed ON indexed.oid = indrelid
  WHERE nspname = ${schema}
  UNION ALL
  SELECT typname, 'type', typname, '', '' FROM pg_type JOIN pg_namespace AS schema ON schema.oid = typnamespace
  WHERE nspname = ${schema} AND typrelid = 0`;

/**
 * Cuts a connection's search path down to its first schema. Otherwise a table that Elnota has not yet created there
 * would be looked for in the others, and someone else's table of that name would be read or written in its place.
 */
export const FIRST_SCHEMA_ONLY = `SELECT set_config('search_path', quote_ident(current_schema), false)
  WHERE cardinality(current_schemas(false)) > 1`;

/** A server is told from others by the microsecond at which it started, which any user may read. */
const SEARCH_PATH = sql<{ schema: string; server: string }>`SELECT unnest(current_schemas(false)) AS schema,
  concat(extract(epoch FROM pg_postmaster_start_time()), ' ', current_database()) AS server`;

/** What each schema on the search path holds, in the path's order. `place` is the database's address. */
export async function catalogsOf(connection: Connection, place: string): Promise<Catalog[]> {
  const catalogs: Catalog[] = [];
  for (const { schema, server } of await connection.raw(SEARCH_PATH)) {
    const objects = await connection.raw(objectsIn(schema));
    catalogs.push(new Catalog(`${place}, schema ${schema}`, objects, `${server} ${schema}`));
  }
  return catalogs;
}
