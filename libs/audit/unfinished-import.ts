/** Half a log looks like a whole one, and would bill again what the other half holds. So an import marks the store. */
import { type Database, noRowsIfNew, type Table } from '#event-store/sql/database';

export const LOG_IMPORT: Table<{ id: number }> = { name: 'log_import', columns: { id: 'integer' }, key: ['id'] };

export const UNFINISHED_IMPORT = 'the store holds only a part of a log: run `elnota log import` again to complete it';

export async function isImportUnfinished(db: Database): Promise<boolean> {
  return (await db.all('SELECT id FROM log_import').catch(noRowsIfNew)).length > 0;
}

export async function markedUnfinished(db: Database, work: () => Promise<void>): Promise<void> {
  await db.create(LOG_IMPORT);
  await db.insert(LOG_IMPORT, [{ id: 1 }], 'DO NOTHING');
  await work();
  await db.run('DELETE FROM log_import');
}

export async function expectWholeLog(db: Database): Promise<void> {
  if (await isImportUnfinished(db)) throw new Error(UNFINISHED_IMPORT);
}
