/**
 * A SQLite store keeps its read models in a second file. SQLite has one writer to a file, so in the log's own,
 * recording and projecting would wait for each other.
 */
import { existsSync, realpathSync, statSync, writeFileSync } from 'node:fs';
import { messageOf } from '#basics/refusal';
import { isUrl } from './address';
import { SqliteDatabase } from './sql/sqlite';

const SUFFIX = '-models';

/** As SQLite's own `-wal`, it lies beside the log's file whichever link leads there, and is no more open to others. */
export async function openModelsFile(store: string): Promise<SqliteDatabase> {
  const file = realpathSync(store) + SUFFIX;
  try {
    writeFileSync(file, '', { flag: 'wx', mode: statSync(store).mode });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
  }
  return SqliteDatabase.open(file).catch((error: unknown) => {
    throw new Error(`${messageOf(error)}. It holds only read models, which are built again if you delete it`);
  });
}

/** Whether a store has been deleted and its read models left. A new store in its place must not take them over. */
export function hasOrphanedModels(store: string): boolean {
  return !isUrl(store) && !existsSync(store) && existsSync(store + SUFFIX);
}
