import { Refusal } from '#basics/refusal';
import type { EventLog } from './event-log';
import type { Database } from './sql/database';
import { SqlLog } from './sql/sql-log';
import { SqliteDatabase } from './sql/sqlite';

export interface StoreAddress {
  /** Where the log is: a file's path or a URL. */
  readonly store: string;
  /** Where the read models are, if not beside the log. */
  readonly readModels?: string;
}

/** Opens a store, and sets it up if it is new. */
export async function connect({ store }: StoreAddress): Promise<{ log: EventLog; db: Database }> {
  const [, scheme] = /^([\w+]+):\/\//.exec(store) ?? [];
  if (scheme !== undefined) throw new Refusal(`--store: ${scheme}:// is no kind of store that Elnota knows`);
  const db = await SqliteDatabase.open(store);
  try {
    return { log: await SqlLog.open(db), db };
  } catch (error) {
    await db.close();
    throw error;
  }
}
