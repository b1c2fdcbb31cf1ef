import { placed, ValidationError } from '#basics';
import { isKurrentUrl, isUrl, parseUrl, postgresUrl } from './address';
import { CURSORS } from './cursors';
import { expectMadeFrom, expectNoOtherStore, expectRoom, expectRoomInModelsFile } from './inspect';
import { kurrentAddress } from './kurrent/address';
import { LEASES } from './leases';
import type { EventLog } from './log/event-log';
import { LOG_TABLES, SqlLog } from './log/sql-log';
import type { AnyProjection } from './projections/projection';
import { VERSION_TABLES, versionsOf } from './projections/versions';
import type { Database } from './sql/database';
import type { Table } from './sql/table';
import { damageToModelsFile, openModelsFile, removeModelsFile } from './sqlite/models-file';
import { SqliteDatabase } from './sqlite/sqlite-database';

export interface StoreAddress {
  /** Where the log is: a file's path or a URL. */
  readonly store: string;
  /** Where the read models are, if not beside the log. */
  readonly readModels?: string;
}

export interface ConnectOptions extends StoreAddress {
  /** The store is opened to be checked or imported into, so an empty log may be one that has been lost. */
  readonly bare?: boolean;
  /** Has the read models' file of a SQLite store checked. If it is damaged, it is replaced, or left as it is and done without. */
  readonly ifDamaged?: 'replace' | 'leave';
}

export interface Connected {
  readonly log: EventLog;
  /** The database of cursors and tokens. */
  readonly db: Database;
  /** The database of the read models, which can be the same one. */
  readonly modelsDb: Database;
  /** What is wrong with the read models, if the store has been opened without them. */
  readonly damage?: string;
}

/** The tables that the caller will create, beyond the event store's own. */
export interface Tables {
  readonly projections?: readonly AnyProjection[];
  /** Those that are kept with the cursors. */
  readonly others?: readonly Table[];
}

/**
 * Opens a store, and sets it up if it is new. Its databases are inspected first, so that one which is refused has not
 * been changed. A server's client is loaded only when it is used.
 */
export async function connect(
  { store, readModels, bare, ifDamaged }: ConnectOptions,
  tables: Tables = {},
): Promise<Connected> {
  const models = [...VERSION_TABLES, ...versionsOf(tables.projections ?? []).flatMap((version) => version.tables)];
  const others = [CURSORS, LEASES, ...(tables.others ?? [])];

  async function connectApart(address: string, openLog: () => Promise<EventLog>, logId?: string): Promise<Connected> {
    const found = await at('--read-models', () => expectRoom(address, [...others, ...models]));
    await at('--read-models', () => expectNoOtherStore(found, logId));
    const log = await at('--store', openLog);
    const db = await closingOnFailure(log, () => at('--read-models', () => openDatabase(address)));
    await closingOnFailure({ close: () => db.close().then(() => log.close()) }, async () => {
      if (!bare || (await log.last())) await at('--read-models', () => expectMadeFrom(log, db, found.place));
    });
    return { log, db, modelsDb: db };
  }

  if (await at('--store', () => isKurrentUrl(store))) {
    const kurrent = await at('--store', () => kurrentAddress(parseUrl(store)));
    const { KurrentLog } = await import('./kurrent/kurrent-log.js');
    // There is no default, since tokens and cursors live there too and must not depend on the current folder.
    const address = readModels ?? kurrent.readModels;
    if (address) return connectApart(address, () => KurrentLog.open(kurrent));
    throw new ValidationError(
      'missing',
      '--read-models: KurrentDB holds only the log, so name a file or a postgres:// URL for the rest',
    );
  }
  if (readModels === undefined || readModels === store)
    return at('--store', () => connectTogether({ store, ifDamaged }, models, others));
  const { id } = await at('--store', () => expectRoom(store, LOG_TABLES));
  return connectApart(readModels, () => openSqlLog(store), id);
}

async function openSqlLog(store: string): Promise<EventLog> {
  const db = await openDatabase(store);
  return closingOnFailure(db, () => SqlLog.open(db, { purges: true }));
}

/** PostgreSQL holds everything in one database, and SQLite has a second file for the read models. */
async function connectTogether(
  { store, ifDamaged }: ConnectOptions,
  models: readonly Table[],
  others: readonly Table[],
): Promise<Connected> {
  const isFile = !isUrl(store);
  await expectRoom(store, [...LOG_TABLES, ...others, ...(isFile ? [] : models)]);
  const found = isFile && ifDamaged ? await damageToModelsFile(store) : undefined;
  if (found && ifDamaged === 'replace') removeModelsFile(store);
  const damage = ifDamaged === 'leave' ? found : undefined;
  if (isFile && !damage) await expectRoomInModelsFile(store, models);
  const db = await openDatabase(store);
  return closingOnFailure(db, async () => ({
    log: await SqlLog.open(db, { purges: isFile }),
    db,
    modelsDb: db instanceof SqliteDatabase ? await (damage ? SqliteDatabase.open('') : openModelsFile(store, db)) : db,
    damage,
  }));
}

async function openDatabase(address: string): Promise<Database> {
  if (!isUrl(address)) return SqliteDatabase.open(address);
  return (await import('./postgres/postgres-database.js')).PostgresDatabase.open(postgresUrl(address));
}

/** Names the option in any validation error that the work throws. */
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
