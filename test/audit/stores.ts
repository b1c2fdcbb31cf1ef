import Sqlite from 'better-sqlite3';
import { ArchiveModule } from '#archive';
import { type Elnota, startElnota } from '#elnota';
import { hashOf, type LoggedEvent, type Store } from '#event-store';
import { commandLine } from '../support/command-line';
import { contract, grid } from '../support/grid';

/** The audit's commands and queries on a store that someone else closes. */
export const auditOf = (store: Store): Promise<Elnota> => startElnota(store, [ArchiveModule]);

export const skara = (terms = {}) => contract('skara/n3', { subscribedKw: 1000, reactiveMetered: false, ...terms });

/**
 * SKARA-1 for January and SKARA-2 for February, which has a false peak. Then the peak is corrected, SKARA-3 credits
 * February and SKARA-4 replaces it.
 */
export async function corrected() {
  const desk = await grid();
  desk.time.now = '2025-03-02T08:00:00Z';
  await desk.contracts(skara());
  await desk.steady('2025-01', '2025-02', { activeImport: 100 });
  desk.time.now = '2025-03-02T09:00:00Z';
  await desk.hours('2025-02-12T10', { activeImport: [4481] });
  await desk.settle('2025-02');
  desk.time.now = '2025-03-10T09:00:00Z';
  await desk.hours('2025-02-12T10', { activeImport: [1448.1] });
  await desk.settle('2025-02');
  return { ...commandLine(desk.path), ...desk };
}

/** Does to a store what someone with an SQL prompt can. */
export function withSql<T>(path: string, work: string | ((db: Sqlite.Database) => T)) {
  const db = new Sqlite(path);
  try {
    return typeof work === 'string' ? void db.exec(work) : work(db);
  } finally {
    db.close();
  }
}

/** Covers a change up, as someone who knows the format can: every hash is made anew, and the read models go. */
export function hashAnew(path: string) {
  withSql(path, (db) => {
    const heads = new Map<string, string>();
    const events = db.prepare('SELECT *, recorded_at AS recordedAt FROM events ORDER BY position').all();
    for (const event of events as (LoggedEvent & { position: number })[]) {
      heads.set(event.stream, hashOf(event, heads.get(event.stream) ?? ''));
      db.prepare('UPDATE events SET hash = ? WHERE position = ?').run(heads.get(event.stream), event.position);
    }
  });
  dropReadModels(path);
}

export function dropReadModels(path: string) {
  withSql(`${path}-models`, (db) => {
    const tables = db.prepare("SELECT name FROM sqlite_master WHERE type = 'table'");
    for (const name of tables.pluck().all()) db.exec(`DROP TABLE ${name as string}`);
  });
}
