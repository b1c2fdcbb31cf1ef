import { placed, ValidationError } from '#basics';
import { isUrl, parseUrl, type StoreUrl } from './address';
import { CURSORS } from './cursors';
import type { EventLog } from './event-log';
import { inspectModelsFile, openModelsFile } from './models-file';
import { CHECKPOINT } from './read-models';
import type { Database } from './sql/database';
import type { Catalog } from './sql/ownership';
import { LOG_TABLES, SqlLog } from './sql/sql-log';
import { SqliteDatabase } from './sql/sqlite';
import { namesOf, type Table } from './sql/table';

export interface StoreAddress {
  /** Where the log is: a file's path or a URL. */
  readonly store: string;
  /** Where the read models are, if not beside the log. */
  readonly readModels?: string;
}

export interface Connected {
  readonly log: EventLog;
  /** For cursors and tokens. */
  readonly db: Database;
  /** For the read models. It can be the same. */
  readonly modelsDb: Database;
}

/** The tables that the caller will create, beyond the event store's own. */
export interface Tables {
  readonly readModels?: readonly Table[];
  /** Those that are kept with the cursors. */
  readonly others?: readonly Table[];
}

const POSTGRES = /^postgres(ql)?$/;
const KURRENT = /^(kurrentdb|esdb)(\+discover)?$/;

/**
 * Opens a store, and sets it up if it is new. Every part of it is inspected first, so that nothing has been created or
 * changed when one is refused. A server's client is loaded only when it is used.
 */
export async function connect({ store, readModels }: StoreAddress, tables: Tables = {}): Promise<Connected> {
  const models = [CHECKPOINT, ...(tables.readModels ?? [])];
  const others = [CURSORS, ...(tables.others ?? [])];
  if (isUrl(store) && KURRENT.test(await at('--store', () => parseUrl(store).scheme))) {
    return connectKurrent(store, readModels, [...others, ...models]);
  }
  const isApart = readModels !== undefined && readModels !== store;
  await at('--store', async () => {
    await expectRoom(store, [...LOG_TABLES, ...(isApart ? [] : others), ...(isApart || !isUrl(store) ? [] : models)]);
    if (!isApart && !isUrl(store)) expectRoomInFile(await inspectModelsFile(store), models);
  });
  if (isApart) await at('--read-models', () => expectRoom(readModels, [...others, ...models]));

  const db = await at('--store', () => openDatabase(store));
  const log = await closingOnFailure(db, () => SqlLog.open(db, { purges: isApart || !isUrl(store) }));
  if (isApart) return withReadModels(log, readModels);
  if (!(db instanceof SqliteDatabase)) return { log, db, modelsDb: db };
  return { log, db, modelsDb: await closingOnFailure(db, () => openModelsFile(store, db)) };
}

async function connectKurrent(store: string, given: string | undefined, tables: readonly Table[]): Promise<Connected> {
  const { KurrentLog } = await import('./kurrent/kurrent-log.js');
  const { kurrentAddress } = await import('./kurrent/server.js');
  const address = await at('--store', () => kurrentAddress(parseUrl(store)));
  // There is no default, since tokens and publishers' cursors live there too and must not depend on the current folder.
  const readModels = given ?? address.readModels;
  if (!readModels) {
    throw new ValidationError(
      'TODO',
      '--read-models: KurrentDB holds only the log, so name a file or a postgres:// URL for the rest',
    );
  }
  await at('--read-models', () => expectRoom(readModels, tables));
  return withReadModels(await at('--store', () => KurrentLog.open(address)), readModels);
}

async function withReadModels(log: EventLog, address: string): Promise<Connected> {
  const db = await closingOnFailure(log, () => at('--read-models', () => openDatabase(address)));
  return { log, db, modelsDb: db };
}

async function openDatabase(address: string): Promise<Database> {
  if (!isUrl(address)) return SqliteDatabase.open(address);
  return (await import('./sql/postgres.js')).PostgresDatabase.open(postgresUrl(address));
}

/** Refuses a database in which Elnota cannot keep these tables without touching what is someone else's. */
async function expectRoom(address: string, tables: readonly Table[]): Promise<void> {
  if (address === ':memory:') throw new ValidationError('TODO', 'a store is a file or a URL, and cannot be in memory');
  if (isUrl(address)) await expectRoomOnServer(postgresUrl(address), tables);
  else expectRoomInFile(await SqliteDatabase.inspect(address), tables);
}

async function expectRoomOnServer(url: StoreUrl, tables: readonly Table[]): Promise<void> {
  const schemas = await (await import('./sql/postgres.js')).PostgresDatabase.inspect(url);
  schemas[0]?.expectFree(tables.flatMap(namesOf));
  // A new log in front of one that is in use would give out its invoice numbers again.
  const logTables = tables.filter((table) => LOG_TABLES.includes(table));
  const withLog = schemas.find(({ ownTables }) => logTables.some(({ name }) => ownTables.includes(name)));
  if (withLog && withLog !== schemas[0]) {
    throw new ValidationError(
      'TODO',
      `${withLog.place} holds an Elnota log, but is not first in the search path: ` +
        'put it first to use that log, or leave it out to start a new one',
    );
  }
}

function expectRoomInFile(catalog: Catalog, tables: readonly Table[]): void {
  catalog.expectFree(tables.flatMap(namesOf));
  catalog.expectOwnOrEmpty();
}

function postgresUrl(address: string): StoreUrl {
  const url = parseUrl(address);
  if (POSTGRES.test(url.scheme)) return url;
  if (KURRENT.test(url.scheme)) throw new ValidationError('TODO', 'must be a file or a postgres:// URL');
  throw new ValidationError(
    'TODO',
    `${url.scheme}:// is no kind of store that Elnota knows: use a file, postgres:// or kurrentdb://`,
  );
}

async function at<T>(option: string, work: () => T | Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    throw placed(error, option);
  }
}

async function closingOnFailure<T>(opened: { close(): Promise<void> }, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    await opened.close();
    throw error;
  }
}
