import Sqlite from 'better-sqlite3';
import type { Entry } from '#basics';

const BATCH = 1000;

/** A checked entry of a file. It is known by its `id`, and can be found by its other `keys` too. */
export interface Staged<T> extends Entry {
  readonly id: string;
  readonly value: T;
}

/**
 * A file's entries in a temporary database, so that they can be checked against each other in bounded memory. SQLite
 * removes a database without a name however the process ends. Nothing need be durable, so nothing is ever committed.
 */
export class Staging<T> {
  count = 0;
  private readonly db = new Sqlite('').exec(`
    CREATE TABLE entries (number INTEGER PRIMARY KEY, id TEXT UNIQUE, json TEXT);
    CREATE TABLE keys (key TEXT, number INTEGER, PRIMARY KEY (key, number)) WITHOUT ROWID;
    BEGIN`);
  private readonly insert = this.db.prepare('INSERT INTO entries VALUES (?, ?, ?) ON CONFLICT DO NOTHING');
  private readonly insertKey = this.db.prepare('INSERT INTO keys VALUES (?, ?)');
  private readonly byId = this.select('FROM entries WHERE id = ?');
  private readonly byKey = this.select('FROM keys JOIN entries USING (number) WHERE key = ? ORDER BY number');
  private readonly after = this.select(`FROM entries WHERE number > ? ORDER BY number LIMIT ${BATCH}`);

  /** If the id is taken, this gives the entry that has it and adds nothing. */
  add(entry: Staged<T>, keys: readonly string[] = []): Staged<T> | undefined {
    if (this.insert.run(this.count + 1, entry.id, JSON.stringify(entry)).changes === 0) return this.get(entry.id);
    this.count++;
    for (const key of keys) this.insertKey.run(key, this.count);
    return undefined;
  }

  get(id: string): Staged<T> | undefined {
    return this.byId(id)[0];
  }

  /** The entries that were added with this key, in the file's order. */
  having(key: string): Staged<T>[] {
    return this.byKey(key);
  }

  *batches(): Generator<Staged<T>[]> {
    for (let done = 0; done < this.count; done += BATCH) yield this.after(done);
  }

  keyWithMoreThan(most: number): string | undefined {
    const keys = this.db.prepare<[number], string>('SELECT key FROM keys GROUP BY key HAVING count(*) > ?');
    return this.count > most ? keys.pluck().get(most) : undefined;
  }

  /** The entries of each key that has this prefix, in batches of whole groups and in the file's order. */
  *groups(prefix: string): Generator<Staged<T>[][]> {
    const keys = this.db.prepare<[string], string>(
      'SELECT key FROM keys WHERE key GLOB ? GROUP BY key ORDER BY min(number)',
    );
    let [batch, size] = [[] as Staged<T>[][], 0];
    for (const key of keys.pluck().iterate(`${prefix}*`)) {
      const group = this.having(key);
      batch.push(group);
      if ((size += group.length) < BATCH) continue;
      yield batch;
      [batch, size] = [[], 0];
    }
    if (size > 0) yield batch;
  }

  close(): void {
    this.db.close();
  }

  private select(from: string): (parameter: string | number) => Staged<T>[] {
    const statement = this.db.prepare<[string | number], string>(`SELECT json ${from}`).pluck();
    return (parameter) => statement.all(parameter).map((json) => JSON.parse(json) as Staged<T>);
  }
}
