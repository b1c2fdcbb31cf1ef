/** Looks at a database before anything is created in it, and refuses one that Elnota must not use. */
import { ValidationError } from '#basics';
import { isUrl, postgresUrl, withoutSecrets } from './address';
import type { EventLog } from './log/event-log';
import { isInLog } from './log/reading';
import { LOG_TABLES } from './log/sql-log';
import { madeFrom } from './projections/versions';
import type { Database } from './sql/database';
import { Catalog } from './sql/ownership';
import { noRowsIfNew } from './sql/queries';
import { namesOf, type Table } from './sql/table';
import { inspectModelsFile, inspectOwnerOf } from './sqlite/models-file';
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
  const [first = new Catalog(withoutSecrets(address)), ...others] = await PostgresDatabase.inspect(url);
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

function ofAnotherStore(place: string, what: string): ValidationError {
  return new ValidationError('inconsistent', `${place} holds ${what}: give each store its own place for read models`);
}

/** Refuses another store's log or second file as the place for read models. `logId` is of this store's SQL database. */
export async function expectNoOtherStore(found: Catalog, logId: string | undefined): Promise<void> {
  const isOtherLog = (catalog: Catalog): boolean => holdsLog(catalog) && catalog.id !== logId;
  if (isOtherLog(found)) throw ofAnotherStore(found.place, 'the log of another store');
  const owner = isUrl(found.place) ? undefined : await inspectOwnerOf(found.place);
  if (owner && isOtherLog(owner)) throw ofAnotherStore(found.place, `the read models of another store, ${owner.place}`);
}

/** Refuses read models that have nothing in common with this log. A log restored from a backup has their first event. */
export async function expectMadeFrom(log: EventLog, db: Database, place: string): Promise<void> {
  const references = await madeFrom(db).catch(noRowsIfNew);
  if (references.length === 0) return;
  for (const reference of references) if (await isInLog(log, reference)) return;
  throw ofAnotherStore(place, 'the read models of another store');
}

function expectRoomInFile(catalog: Catalog, tables: readonly Table[]): Catalog {
  catalog.expectFree(tables.flatMap(namesOf));
  catalog.expectOwnOrEmpty();
  return catalog;
}
