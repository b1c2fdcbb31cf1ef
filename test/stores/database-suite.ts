import type { StoreAddress } from '#event-store/connect';
import { noRowsIfNew, put, type Table } from '#event-store/sql/database';
import { gate, opener, saying, upTo } from './fixtures';

const THINGS: Table<{ name: string; count: number; bytes: Buffer }> = {
  name: 'things',
  columns: { name: 'text', count: 'integer', bytes: 'blob' },
  key: ['name'],
  indexes: [['count']],
};
const thing = (name: string, count = 0, bytes = Buffer.alloc(0)) => ({ name, count, bytes });
const COUNT = 'SELECT count(*) AS count FROM things';

/** What `Database` promises, so that a projection written on one kind works on the other. */
export function describeDatabase(newAddress: () => StoreAddress) {
  describe('the database', () => {
    const open = opener();
    async function newDatabase(address = newAddress()) {
      const { db } = await open(address);
      await db.create(THINGS);
      return db;
    }

    it('gives values back as they went in, and sums and truth as numbers', async () => {
      const db = await newDatabase();
      const rows = [
        thing('', Number.MIN_SAFE_INTEGER),
        thing('å\\"\'{,}\n😀', Number.MAX_SAFE_INTEGER, Buffer.from(upTo(256))),
      ];
      await db.insert(THINGS, rows);
      expect(await db.all('SELECT * FROM things ORDER BY name')).toEqual(rows);
      const query = "SELECT sum(count) AS total, max(count) > ? AS holds, '?' AS mark FROM things WHERE count <> ?";
      expect(await db.all(query, 0, 1)).toEqual([{ total: 0, holds: 1, mark: '?' }]);
    });

    it('sorts text by its bytes, and takes lists of any text', async () => {
      const db = await newDatabase();
      const names = ['10', '9', 'B', 'NULL', 'a', 'a b', 'a"', 'a-b', 'ab', 'Ö', 'ä', 'å'];
      await db.insert(
        THINGS,
        names.toReversed().map((name) => thing(name)),
      );
      const namesOf = async (query: string, list: string[]) =>
        (await db.all<{ name: string }>(query, list)).map(({ name }) => name);
      expect(await namesOf('SELECT name FROM things WHERE name = ANY(?) ORDER BY name', [...names, 'c'])).toEqual(
        names,
      );
      expect(await namesOf('SELECT value AS name FROM list(?) AS wanted ORDER BY name', names.toReversed())).toEqual(
        names,
      );
      expect(await namesOf('SELECT name FROM things WHERE name = ANY(?)', [])).toEqual([]);
    });

    it('ignores the case of A to Z in LIKE, and of no other letter', async () => {
      const db = await newDatabase();
      await db.insert(THINGS, [thing('K-å'), thing('k-Å')]);
      expect(await db.all('SELECT name FROM things WHERE name LIKE ?', 'k-å%')).toEqual([{ name: 'K-å' }]);
    });

    it('tells an absent table from any other fault', async () => {
      const db = await newDatabase();
      expect(await db.all('SELECT * FROM absent').catch(noRowsIfNew)).toEqual([]);
      expect(await db.all('SELECT absent FROM things').catch(noRowsIfNew)).toEqual([]);
      await expect(db.all('SELECT * FROM').catch(noRowsIfNew)).rejects.toMatchObject(saying(/input/));
    });

    it('puts more rows than a statement has room for parameters, and counts what it changes', async () => {
      const db = await newDatabase();
      await put(db, THINGS, []);
      await put(
        db,
        THINGS,
        upTo(25_000).map((at) => thing(`${at}`)),
      );
      await put(db, THINGS, [thing('7', 7), thing('new', 7)]);
      expect(await db.run('DELETE FROM things WHERE count = ?', 0)).toBe(24_999);
      await db.purge();
      expect(await db.all('SELECT * FROM things ORDER BY name')).toEqual([thing('7', 7), thing('new', 7)]);
    });

    it('shows nobody a write before its commit, and undoes one that fails', async () => {
      const db = await newDatabase();
      const failing = db.write(async (sql) => {
        await sql.insert(THINGS, [thing('a')]);
        expect([await sql.all(COUNT), await db.all(COUNT)]).toEqual([[{ count: 1 }], [{ count: 0 }]]);
        await sql.insert(THINGS, [thing('a')]);
      });
      await expect(failing).rejects.toMatchObject(saying(/unique/i));
      expect(await db.all(COUNT)).toEqual([{ count: 0 }]);
    });

    it('keeps a snapshot still while someone else commits', async () => {
      const address = newAddress();
      const [db, other] = [await newDatabase(address), await newDatabase(address)];
      await db.snapshot(async (sql) => {
        await sql.all(COUNT);
        await other.insert(THINGS, [thing('a')]);
        expect(await sql.all(COUNT)).toEqual([{ count: 0 }]);
      });
      expect(await db.all(COUNT)).toEqual([{ count: 1 }]);
    });

    it('serves a read from inside each of more transactions than it has connections', async () => {
      const db = await newDatabase();
      const all = gate();
      const reads = upTo(30).map(() => db.snapshot(() => all.opened.then(() => db.all(COUNT))));
      setTimeout(all.open, 100);
      expect(await Promise.all(reads)).toEqual(upTo(30).map(() => [{ count: 0 }]));
    });
  });
}
