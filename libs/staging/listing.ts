import Sqlite from 'better-sqlite3';

const BATCH = 1000;

/** A list of any length, in the order in which its keys first came. Its room is given back when it is no longer referred to. */
export class Listing<Item> {
  private readonly db = new Sqlite('').exec(
    'CREATE TABLE items (number INTEGER PRIMARY KEY, key TEXT UNIQUE, json TEXT); BEGIN',
  );
  private readonly upsert = this.db.prepare(
    'INSERT INTO items (key, json) VALUES (?, ?) ON CONFLICT DO UPDATE SET json = excluded.json',
  );
  private readonly select = this.db.prepare<[string], string | null>('SELECT json FROM items WHERE key = ?').pluck();

  get length(): number {
    return this.db.prepare('SELECT count(json) FROM items').pluck().get() as number;
  }

  /** Without an item, the key is left out of the list. */
  set(key: string, item: Item | undefined): void {
    this.upsert.run(key, item === undefined ? null : JSON.stringify(item));
  }

  get(key: string): Item | undefined {
    const json = this.select.get(key);
    return json ? (JSON.parse(json) as Item) : undefined;
  }

  /** The first so many items. They can be gone through more than once. */
  first(limit = Infinity): Iterable<Item> {
    const select = this.db.prepare<[number, number], { number: number; json: string }>(
      'SELECT number, json FROM items WHERE number > ? AND json IS NOT NULL ORDER BY number LIMIT ?',
    );
    return {
      *[Symbol.iterator]() {
        for (let [after, left] = [0, limit]; left > 0; left -= BATCH) {
          const rows = select.all(after, Math.min(left, BATCH));
          for (const { json } of rows) yield JSON.parse(json) as Item;
          if (rows.length < BATCH) return;
          after = rows.at(-1)?.number ?? after;
        }
      },
    };
  }
}
