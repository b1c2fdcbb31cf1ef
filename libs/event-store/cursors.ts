import type { EventLog } from './log/event-log';
import { isInLog } from './log/reading';
import { type EventReference, referenceTo } from './rules/event';
import type { Database, OnConflict } from './sql/database';
import { noRowsIfNew, put } from './sql/queries';
import { defineTable } from './sql/table';

export const CURSORS = defineTable({
  name: 'cursors',
  columns: { name: 'text', value: 'text', witnesses: 'text' },
  key: ['name'],
});

/**
 * How far each consumer, publisher and follower has come. Cursors are not read models, so a rebuild sends nothing again.
 *
 * Losing a cursor only repeats work, but a cursor that is ahead of the log would skip some. So each cursor refers to the
 * events that it depends on, its witnesses, and counts as absent in a log that has been restored to before them.
 */
export class Cursors {
  private created = false;

  constructor(private readonly store: { readonly db: Database; readonly log: EventLog }) {}

  async get<Value>(name: string): Promise<Value | undefined> {
    await this.create();
    const row = await this.store.db.from(CURSORS).selectAll().where('name', '=', name).executeTakeFirst();
    if (!row) return undefined;
    for (const witness of JSON.parse(row.witnesses) as EventReference[])
      if (!(await isInLog(this.store.log, witness))) return undefined;
    return JSON.parse(row.value) as Value;
  }

  /** Without `witnesses`, the cursor keeps those that it has. */
  async set(name: string, value: unknown, witnesses?: readonly EventReference[]): Promise<void> {
    await this.create();
    const row = { name, value: JSON.stringify(value), witnesses: JSON.stringify(witnesses?.map(referenceTo) ?? []) };
    const keepingWitnesses: OnConflict<typeof CURSORS> = (conflict) => conflict.doUpdateSet({ value: row.value });
    await this.store.db.write(
      (sql) => (witnesses ? put(sql, CURSORS, [row]) : sql.insert(CURSORS, [row], keepingWitnesses)),
      { durable: false },
    );
  }

  /** The events that any cursor depends on. */
  async witnesses(): Promise<EventReference[]> {
    const rows = await this.store.db.from(CURSORS).select('witnesses').execute().catch(noRowsIfNew);
    return rows.flatMap(({ witnesses }) => JSON.parse(witnesses) as EventReference[]);
  }

  private async create(): Promise<void> {
    if (!this.created) await this.store.db.create(CURSORS);
    this.created = true;
  }
}
