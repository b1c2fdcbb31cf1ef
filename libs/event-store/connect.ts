import { placed, Refusal } from '#basics/refusal';
import { isUrl, parseUrl } from './address';
import type { EventLog } from './event-log';
import { openModelsFile } from './models-file';
import type { Database } from './sql/database';
import { SqlLog } from './sql/sql-log';
import { SqliteDatabase } from './sql/sqlite';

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

const POSTGRES = /^postgres(ql)?$/;
const KURRENT = /^(kurrentdb|esdb)(\+discover)?$/;

/** Opens a store, and sets it up if it is new. A server's client is loaded only when it is used. */
export async function connect({ store, readModels }: StoreAddress): Promise<Connected> {
  if (isUrl(store) && KURRENT.test(await at('--store', () => parseUrl(store).scheme))) {
    return connectKurrent(store, readModels);
  }
  const db = await at('--store', () => openDatabase(store));
  const isApart = readModels !== undefined && readModels !== store;
  const log = await closingOnFailure(db, () => SqlLog.open(db, { purges: isApart || !isUrl(store) }));
  if (isApart) return withReadModels(log, readModels);
  return { log, db, modelsDb: isUrl(store) ? db : await closingOnFailure(db, () => openModelsFile(store, db)) };
}

async function connectKurrent(store: string, given: string | undefined): Promise<Connected> {
  const { KurrentLog } = await import('./kurrent/kurrent-log.js');
  const { kurrentAddress } = await import('./kurrent/server.js');
  const address = await at('--store', () => kurrentAddress(parseUrl(store)));
  // There is no default, since tokens and publishers' cursors live there too and must not depend on the current folder.
  const readModels = given ?? address.readModels;
  if (!readModels) {
    throw new Refusal('--read-models: KurrentDB holds only the log, so name a file or a postgres:// URL for the rest');
  }
  return withReadModels(await at('--store', () => KurrentLog.open(address)), readModels);
}

async function withReadModels(log: EventLog, address: string): Promise<Connected> {
  const db = await closingOnFailure(log, () => at('--read-models', () => openDatabase(address)));
  return { log, db, modelsDb: db };
}

async function openDatabase(address: string): Promise<Database> {
  if (address === ':memory:') throw new Refusal('a store is a file or a URL, and cannot be in memory');
  if (!isUrl(address)) return SqliteDatabase.open(address);
  const url = parseUrl(address);
  if (KURRENT.test(url.scheme)) throw new Refusal('must be a file or a postgres:// URL');
  if (!POSTGRES.test(url.scheme)) {
    throw new Refusal(
      `${url.scheme}:// is no kind of store that Elnota knows: use a file, postgres:// or kurrentdb://`,
    );
  }
  return (await import('./sql/postgres.js')).PostgresDatabase.open(url);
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
