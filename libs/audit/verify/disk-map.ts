import { unique } from '#basics';
import { defineTable, put, SqliteDatabase } from '#event-store';

const ENTRIES = defineTable({
  name: 'entries',
  columns: { key: 'text', value: 'text' },
  key: ['key'],
});

/** A map in a temporary file, for what grows with the log: 100 000 points have 1.2 million streams a year. */
export class DiskMap<Value> {
  private constructor(private readonly db: SqliteDatabase) {}

  /** SQLite removes a database without a name itself, however the process ends. */
  static async open<Value>(): Promise<DiskMap<Value>> {
    const db = await SqliteDatabase.open('');
    await db.create(ENTRIES);
    return new DiskMap(db);
  }

  async get(keys: readonly string[]): Promise<Map<string, Value>> {
    const rows = await this.db.from(ENTRIES).selectAll().where('key', 'in', unique(keys)).execute();
    return new Map(rows.map(({ key, value }) => [key, JSON.parse(value) as Value]));
  }

  /** Hands these keys' entries to `change`, and keeps what it sets. */
  async update<T>(keys: readonly string[], change: (entries: Map<string, Value>) => T | Promise<T>): Promise<T> {
    const entries = await this.get(keys);
    const result = await change(entries);
    const rows = [...entries].map(([key, value]) => ({ key, value: JSON.stringify(value) }));
    await this.db.write((sql) => put(sql, ENTRIES, rows), { durable: false });
    return result;
  }

  close(): Promise<void> {
    return this.db.close();
  }
}
