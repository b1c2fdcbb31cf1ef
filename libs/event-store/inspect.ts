/** Looks at a database before anything is created in it, and refuses one that Elnota must not use. */
import { ValidationError } from '#basics';
import { isUrl, postgresUrl } from './address';
import { LOG_TABLES } from './log/sql-log';
import { Catalog } from './sql/ownership';
import { namesOf, type Table } from './sql/table';
import { inspectModelsFile } from './sqlite/models-file';
import { SqliteDatabase } from './sqlite/sqlite-database';

function holdsLog({ ownTables }: Catalog): boolean {
  return LOG_TABLES.some(({ name }) => ownTables.includes(name));
}

/** Refuses a database in which Elnota cannot keep these tables without touching what is someone else's. */
export async function expectRoom(address: string, tables: readonly Table[]): Promise<Catalog> {
  if (address === ':memory:')
    throw new ValidationError('unsupported', 'a store is a file or a URL, and cannot be in memory');
  if (!isUrl(address)) return expectRoomInFile(await SqliteDatabase.inspect(address), tables);
  const url = postgresUrl(address);
  const { PostgresDatabase } = await import('./postgres/postgres-database.js');
  const [first = new Catalog('', []), ...others] = await PostgresDatabase.inspect(url);
  first.expectFree(tables.flatMap(namesOf));
  // A new log in front of one that is in use would give out its invoice numbers again.
  const hidden = others.find(holdsLog);
  if (hidden && !holdsLog(first) && tables.some((table) => LOG_TABLES.includes(table))) {
    throw new ValidationError(
      'ambiguous',
      `${hidden.place} holds an Elnota log, but is not first in the search path: ` +
        'put it first to use that log, or leave it out to start a new one',
    );
  }
  return first;
}

export async function expectRoomInModelsFile(store: string, tables: readonly Table[]): Promise<void> {
  expectRoomInFile(await inspectModelsFile(store), tables);
}

function expectRoomInFile(catalog: Catalog, tables: readonly Table[]): Catalog {
  catalog.expectFree(tables.flatMap(namesOf));
  catalog.expectOwnOrEmpty();
  return catalog;
}
