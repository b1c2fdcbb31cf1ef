/**
 * A SQLite store keeps its read models in a second file. SQLite allows one writer per file, so in a single file,
 * recording and projecting would wait for each other. The two files are paired by the same random `user_version`, so
 * that a new store or a backup that is put in the log's place does not take over the old read models.
 */
import { randomInt } from 'node:crypto';
import { chmodSync, chownSync, existsSync, realpathSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { sql } from 'kysely';
import { dropVersions } from '../projections/versions';
import type { Connection } from '../sql/connection';
import type { Catalog } from '../sql/ownership';
import { SqliteDatabase } from './sqlite-database';

/** The statement that gives a log, or a copy of one, a number of its own. */
export function newPairing(): string {
  return `PRAGMA user_version = ${randomInt(1, 2 ** 31)}`;
}

async function numberOf(file: Connection): Promise<number> {
  const [row] = await file.raw(sql<{ user_version: number }>`SELECT user_version FROM pragma_user_version`);
  return row?.user_version ?? 0;
}

/** Each number is read again inside the transaction, since another process may be pairing the files too. */
async function pair(log: SqliteDatabase, models: SqliteDatabase): Promise<void> {
  if ((await numberOf(log)) === 0) {
    await log.write(async (file) => (await numberOf(file)) || file.raw(sql.raw(newPairing())));
  }
  const number = await numberOf(log);
  if ((await numberOf(models)) === number) return;
  await models.write(async (file) => {
    if ((await numberOf(file)) === number) return;
    await dropVersions(file, 'not in', []);
    await file.raw(sql`PRAGMA user_version = ${sql.lit(number)}`);
  });
}

/** Like SQLite's `-wal`, the file gets the log's permissions and owner. The owner may write it even if the log is read-only. */
function createLike(log: string, file: string): void {
  const { mode, uid, gid } = statSync(log);
  try {
    writeFileSync(file, '', { flag: 'wx', mode: 0o600 });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'EEXIST') return;
    throw error;
  }
  chmodSync(file, mode | 0o600);
  if (process.geteuid?.() === 0) chownSync(file, uid, gid);
}

/** The file lies beside the log itself, whichever link leads there. */
function modelsFileOf(store: string): string {
  return `${existsSync(store) ? realpathSync(store) : store}-models`;
}

/** What the file holds whose second file this would be, going by its name. */
export async function inspectOwnerOf(file: string): Promise<Catalog | undefined> {
  const [, store] = /^(.+)-models$/.exec(existsSync(file) ? realpathSync(file) : file) ?? [];
  return store === undefined ? undefined : SqliteDatabase.inspect(store).catch(() => undefined);
}

const REMEDY = 'it holds only read models, which `elnota rebuild` builds again';

export function inspectModelsFile(store: string): Promise<Catalog> {
  return SqliteDatabase.inspect(modelsFileOf(store), REMEDY);
}

/** Reads the whole file, and says what is wrong with it, if anything. */
export async function damageToModelsFile(store: string): Promise<string | undefined> {
  const damage = await SqliteDatabase.damageTo(modelsFileOf(store));
  return damage && `${damage}: ${REMEDY}`;
}

export function removeModelsFile(store: string): void {
  for (const ending of ['', '-wal', '-shm']) rmSync(modelsFileOf(store) + ending, { force: true });
}

export async function openModelsFile(store: string, log: SqliteDatabase): Promise<SqliteDatabase> {
  const file = modelsFileOf(store);
  createLike(store, file);
  // The cache has room for all that a day's deliveries read, at some 10 000 points.
  const models = await SqliteDatabase.open(file, { cacheMib: 64, remedy: REMEDY });
  await pair(log, models).catch(async (error: unknown) => {
    await models.close();
    throw error;
  });
  return models;
}
