import {
  containing,
  countRows,
  defineTable,
  prepared,
  put,
  startingWith,
  type Sql,
  type StoreAddress,
} from '#event-store';
import { noRowsIfNew } from '../../libs/event-store/sql/queries';
import { rawSql } from '../support/raw-sql';
import { gate, opener, saying, upTo } from './fixtures';

const THINGS = defineTable({
  name: 'things',
  columns: { name: 'text', count: 'integer', bytes: 'blob' },
  key: ['name'],
  indexes: [['count']],
});
const thing = (name: string, count = 0, bytes = Buffer.alloc(0)) => ({ name, count, bytes });
const namesOf = async (query: { execute(): Promise<{ name: string }[]> }) =>
  (await query.execute()).map(({ name }) => name);
const selectAbove = (sql: Sql, names: readonly string[], count: number) =>
  sql.from(THINGS).select('name').where('name', 'in', names).where('count', '>', count).where('name', '<>', 'b');
const preparedAbove = prepared(selectAbove);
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
      expect(await rawSql(db, 'SELECT * FROM things ORDER BY name')).toEqual(rows);
      const summary = db
        .from(THINGS)
        .select((eb) => [eb.fn.sum('count').as('total'), eb(eb.fn.max('count'), '>', 0).as('holds')])
        .where('count', '<>', 1);
      expect(await summary.execute()).toEqual([{ total: 0, holds: 1 }]);
    });

    it('sorts text by its bytes, and takes lists of any text', async () => {
      const db = await newDatabase();
      const names = ['10', '9', 'B', 'NULL', 'a', 'a b', 'a"', 'a-b', 'ab', 'Ö', 'ä', 'å'];
      await db.insert(
        THINGS,
        names.toReversed().map((name) => thing(name)),
      );
      const sorted = db.from(THINGS).select('name').orderBy('name');
      expect(await namesOf(sorted.where('name', 'in', [...names, 'c']))).toEqual(names);
      expect(await namesOf(sorted.where('name', 'not in', names.slice(1)))).toEqual(['10']);
      const listed = db.tables().selectFrom(db.list(names.toReversed()).as('wanted'));
      expect(await namesOf(listed.select('value as name').orderBy('name'))).toEqual(names);
    });

    it('answers a prepared query as it does one that is built each time', async () => {
      const db = await newDatabase();
      await db.insert(THINGS, [thing('a', 1), thing('b', 2), thing('c', 3)]);
      const cases = [
        [['a', 'b'], 0, ['a']],
        [['a', 'c'], 1, ['c']],
        [[], 0, []],
      ] as const;
      for (const [names, count, expected] of cases) {
        const { rows } = await preparedAbove(db, names, count);
        expect(rows).toEqual(expected.map((name) => ({ name })));
        expect(rows).toEqual(await selectAbove(db, names, count).execute());
      }
    });

    it('takes lists that are empty, of numbers, or longer than a statement has room for parameters', async () => {
      const db = await newDatabase();
      await db.insert(THINGS, [thing('a', 1), thing('b', 70_000)]);
      const things = db.from(THINGS).select('name').orderBy('name');
      expect(await namesOf(things.where('name', 'in', []))).toEqual([]);
      expect(await namesOf(things.where('count', 'not in', []))).toEqual(['a', 'b']);
      expect(await namesOf(things.where('count', 'in', upTo(70_000)))).toEqual(['a']);
      expect(await db.tables().selectFrom(db.list([]).as('wanted')).select('value').execute()).toEqual([]);
    });

    it('ignores the case of A to Z in a pattern and of no other letter, and takes wildcards as text', async () => {
      const db = await newDatabase();
      await db.insert(THINGS, [thing('K-å'), thing('k-Å'), thing('5%_!')]);
      const things = db.from(THINGS).select('name');
      expect(await namesOf(things.where('name', 'ilike', startingWith('k-å')))).toEqual(['K-å']);
      expect(await namesOf(things.where('name', 'ilike', startingWith('_')))).toEqual([]);
      for (const text of ['%', '_', '!']) {
        expect(await namesOf(things.where('name', 'ilike', containing(text)))).toEqual(['5%_!']);
      }
    });

    it('changes a row that is in the way only as the conflict clause says', async () => {
      const db = await newDatabase();
      await db.insert(THINGS, [thing('a', 1), thing('b', 2)]);
      await db.insert(THINGS, [thing('a'), thing('b'), thing('c')], (conflict) =>
        conflict.doUpdateSet({ count: 9 }).where('things.count', '>', 1),
      );
      expect(await db.from(THINGS).selectAll().orderBy('name').execute()).toEqual([
        thing('a', 1),
        thing('b', 9),
        thing('c'),
      ]);
      expect(await countRows(db.from(THINGS).where('count', '>', 0))).toBe(2);
    });

    it('tells an absent table from any other fault', async () => {
      const db = await newDatabase();
      expect(await rawSql(db, 'SELECT * FROM absent').catch(noRowsIfNew)).toEqual([]);
      expect(await rawSql(db, 'SELECT "absent" FROM things').catch(noRowsIfNew)).toEqual([]);
      await expect(rawSql(db, 'SELECT * FROM').catch(noRowsIfNew)).rejects.toMatchObject(saying(/input/));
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
      const { numDeletedRows } = await db.deleteFrom(THINGS).where('count', '=', 0).executeTakeFirstOrThrow();
      expect(Number(numDeletedRows)).toBe(24_999);
      await db.purge();
      expect(await rawSql(db, 'SELECT * FROM things ORDER BY name')).toEqual([thing('7', 7), thing('new', 7)]);
    });

    it('shows nobody a write before its commit, and undoes one that fails', async () => {
      const db = await newDatabase();
      const failing = db.write(async (sql) => {
        await sql.insert(THINGS, [thing('a')]);
        expect([await rawSql(sql, COUNT), await rawSql(db, COUNT)]).toEqual([[{ count: 1 }], [{ count: 0 }]]);
        await sql.insert(THINGS, [thing('a')]);
      });
      await expect(failing).rejects.toMatchObject(saying(/unique/i));
      expect(await rawSql(db, COUNT)).toEqual([{ count: 0 }]);
    });

    it('keeps a snapshot still while someone else commits', async () => {
      const address = newAddress();
      const [db, other] = [await newDatabase(address), await newDatabase(address)];
      await db.snapshot(async (sql) => {
        await rawSql(sql, COUNT);
        await other.insert(THINGS, [thing('a')]);
        expect(await rawSql(sql, COUNT)).toEqual([{ count: 0 }]);
      });
      expect(await rawSql(db, COUNT)).toEqual([{ count: 1 }]);
    });

    it('serves a read from inside each of more transactions than it has connections', async () => {
      const db = await newDatabase();
      const all = gate();
      const reads = upTo(30).map(() => db.snapshot(() => all.opened.then(() => rawSql(db, COUNT))));
      setTimeout(all.open, 100);
      expect(await Promise.all(reads)).toEqual(upTo(30).map(() => [{ count: 0 }]));
    });
  });
}
