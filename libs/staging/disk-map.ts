import Sqlite from 'better-sqlite3';

/**
 * A map in a temporary file, for what grows with the log: 100 000 points have 1.2 million streams a year. SQLite
 * removes a database without a name however the process ends. Nothing need be durable, so nothing is ever committed.
 */
export class DiskMap<Value> {
  private readonly db = new Sqlite('').exec('CREATE TABLE entries (key TEXT PRIMARY KEY, json) WITHOUT ROWID; BEGIN');
  private readonly select = this.db.prepare<[string], string>('SELECT json FROM entries WHERE key = ?').pluck();
  private readonly replace = this.db.prepare('REPLACE INTO entries VALUES (?, ?)');

  get(key: string): Value | undefined {
    const json = this.select.get(key);
    return json === undefined ? undefined : (JSON.parse(json) as Value);
  }

  set(key: string, value: Value): void {
    this.replace.run(key, JSON.stringify(value));
  }

  close(): void {
    this.db.close();
  }
}
