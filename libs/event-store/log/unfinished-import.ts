/**
 * A half-imported log looks like a whole one, and would bill again what the other half holds. So an import marks the
 * store until it has finished.
 */
import type { Database } from '../sql/database';
import { noRowsIfNew } from '../sql/queries';
import { defineTable, type Table } from '../sql/table';

const LOG_IMPORT = defineTable({ name: 'log_import', columns: { id: 'integer' }, key: ['id'] });

/** The tables that an import keeps beside the cursors. */
export const LOG_IMPORT_TABLES: readonly Table[] = [LOG_IMPORT];

export const UNFINISHED_IMPORT = 'the store holds only a part of a log: run `elnota log import` again to complete it';

export async function isImportUnfinished(db: Database): Promise<boolean> {
  return (await db.from(LOG_IMPORT).select('id').execute().catch(noRowsIfNew)).length > 0;
}

export async function markedUnfinished(db: Database, work: () => Promise<void>): Promise<void> {
  await db.create(LOG_IMPORT);
  await db.insert(LOG_IMPORT, [{ id: 1 }], (conflict) => conflict.doNothing());
  await work();
  await db.write((sql) => sql.deleteFrom(LOG_IMPORT).execute());
}

export async function expectWholeLog(db: Database): Promise<void> {
  if (await isImportUnfinished(db)) throw new Error(UNFINISHED_IMPORT);
}
