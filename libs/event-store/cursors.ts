import { isInLog } from './event-log';
import { type Pin, pinOf } from './rules/event';
import type { Table } from './sql/database';
import type { Store } from './store';

interface CursorRow {
  name: string;
  value: string;
  witnesses: string;
}

export const CURSORS: Table<CursorRow> = {
  name: 'cursors',
  columns: { name: 'text', value: 'text', witnesses: 'text' },
  key: ['name'],
};

/**
 * How far each consumer, publisher and follower has come. These are no read models, so a rebuild sends nothing again.
 *
 * Losing a cursor only repeats work, while a cursor that is ahead of the log would skip some. So each names the
 * events that it rests on, its witnesses, and counts as absent in a log that has been restored to before them.
 */
export class Cursors {
  private created = false;

  constructor(private readonly store: Pick<Store, 'db' | 'log'>) {}

  async get<Value>(name: string): Promise<Value | undefined> {
    await this.create();
    const [row] = await this.store.db.all<CursorRow>('SELECT * FROM cursors WHERE name = ?', name);
    if (!row) return undefined;
    for (const pin of JSON.parse(row.witnesses) as Pin[]) if (!(await isInLog(this.store.log, pin))) return undefined;
    return JSON.parse(row.value) as Value;
  }

  /** Without `witnesses`, the cursor keeps those that it has. */
  async set(name: string, value: unknown, witnesses?: readonly Pin[]): Promise<void> {
    await this.create();
    const row = { name, value: JSON.stringify(value), witnesses: JSON.stringify(witnesses?.map(pinOf) ?? []) };
    const change = `DO UPDATE SET value = excluded.value${witnesses ? ', witnesses = excluded.witnesses' : ''}`;
    await this.store.db.write((sql) => sql.insert(CURSORS, [row], change), { durable: false });
  }

  private async create(): Promise<void> {
    if (!this.created) await this.store.db.create(CURSORS);
    this.created = true;
  }
}
