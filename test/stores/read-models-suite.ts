import {
  type AnyProjection,
  type Batch,
  defineTable,
  headOf,
  type Projection,
  put,
  shardOf,
  type Sql,
  type StoreAddress,
} from '#event-store';
import { PAGE_EVENTS } from '../../libs/event-store/log/event-log';
import { rawSql, stored } from '../support/raw-sql';
import { eventsOf, opener, saying, upTo } from './fixtures';
import { modelsOn as on, tallied, tally } from './tally';

const NAMES = defineTable({ name: 'names', columns: { stream: 'text' }, key: ['stream'] });
const named = async (sql: Sql) =>
  (await sql.from(NAMES).selectAll().orderBy('stream').execute()).map(({ stream }) => stream);

/** Notes the name of each stream, with the streams in place of points. */
const names = {
  name: 'names',
  tables: [NAMES],
  builtOn: [tally],
  isSharded: true,
  apply: ({ sql, events, owns }: Batch<unknown>) =>
    put(
      sql,
      NAMES,
      [...new Set(events.map(({ stream }) => stream))].filter(owns).map((stream) => ({ stream })),
    ),
};

/** The same object, but for these members. */
const except = <T extends object>(whole: T, members: Partial<T>): T => Object.assign(Object.create(whole), members);

/** What `ReadModels` promises, on any kind of store. */
export function describeReadModels(newAddress: () => StoreAddress) {
  describe('the read models', () => {
    const open = opener();

    async function storeWith(count: number) {
      const address = newAddress();
      const store = await open(address);
      await store.log.append(eventsOf('a', ...upTo(count)));
      return { ...store, address };
    }

    it('project only what is new, in order, with the log and earlier results at hand', async () => {
      const store = await storeWith(3);
      const seen: unknown[] = [];
      const later: Projection = {
        name: 'later',
        tables: [],
        apply: async (batch) =>
          seen.push([batch.resultOf(tally), await tallied(batch.sql), (await batch.log.read('a', 0, 9)).length]),
      };
      const models = on(store, tally, later);
      expect([await models.catchUp(), await models.catchUp()]).toEqual([3, 0]);
      await store.log.append(eventsOf('b', 0));
      expect(await models.read(tallied)).toEqual({ a: 3, b: 1 });
      expect(seen).toEqual([
        [3, { a: 3 }, 3],
        [1, { a: 3, b: 1 }, 3],
      ]);
    });

    it('drop a page that someone else has projected since it was read', async () => {
      const store = await storeWith(3);
      const rival = on(await open(store.address));
      const overtaken = except(store.log, {
        follow: (...args) => store.log.follow(...args).then(async (page) => (await rival.catchUp(), page)),
      });
      expect(await on({ ...store, log: overtaken }).catchUp()).toBe(0);
      expect(await tallied(on(store).db)).toEqual({ a: 3 });
    });

    it('count each event once when many start and catch up at once', async () => {
      const { address, ...store } = await storeWith(PAGE_EVENTS + 500);
      const counts = await Promise.all(upTo(4).map(async () => on(await open(address)).catchUp()));
      expect(counts.reduce((sum, count) => sum + count)).toBe(PAGE_EVENTS + 500);
      expect(await tallied(on(store).db)).toEqual({ a: PAGE_EVENTS + 500 });
    });

    it('stop catching up though appends never do', async () => {
      const store = await storeWith(1);
      const busy = except(store.log, {
        async follow(...args) {
          await store.log.append(eventsOf(await headOf(store.log, 'a'), 0));
          return store.log.follow(...args);
        },
      });
      expect((await on({ ...store, log: busy }).read(tallied)).a).toBeLessThan(5);
    });

    it('finish a rebuild that was cut off, from its last whole page', async () => {
      const store = await storeWith(PAGE_EVENTS + 5);
      let pagesLeft = Infinity;
      const fuse: Projection = {
        name: 'fuse',
        tables: [],
        apply: async () => pagesLeft-- > 0 || Promise.reject(new Error('cut off')),
      };
      const models = on(store, tally, fuse);
      await models.catchUp();
      await models.reset();
      expect(await tallied(on(store).db)).toEqual({});
      pagesLeft = 1;
      await expect(models.catchUp()).rejects.toThrow('cut off');
      expect(await tallied(on(store).db)).toEqual({ a: PAGE_EVENTS });
      pagesLeft = Infinity;
      expect(await on(await open(store.address), tally, fuse).catchUp()).toBe(5);
      expect(await tallied(on(store).db)).toEqual({ a: PAGE_EVENTS + 5 });
    });

    it('never answer from tables that a rebuild has emptied', async () => {
      const store = await storeWith(3);
      const [models, rebuilder] = [on(store), on(await open(store.address))];
      let resets = 1;
      const late = except(store.db, {
        snapshot: async (work) => (resets-- > 0 && (await rebuilder.reset()), store.db.snapshot(work)),
      });
      expect(await on({ ...store, db: late }).read(tallied)).toEqual({ a: 3 });

      const rebuilding = (async () => {
        for (let round = 0; round < 10; round++) await rebuilder.reset().then(() => rebuilder.catchUp());
      })();
      for (let round = 0; round < 30; round++) expect(await models.read(tallied)).toEqual({ a: 3 });
      await rebuilding;
    });

    it('build a changed projection and those built on it beside the old, which serve until nobody uses them', async () => {
      const store = await storeWith(3);
      const apart = { name: 'apart', tables: [], apply: jest.fn() };
      const older = on(store, apart, tally, names);
      await older.announce(true);
      await older.catchUp();
      await store.log.append(eventsOf('b', 0));
      await older.catchUp();

      const changed = { ...tally, version: 2 };
      const newer = on(await open(store.address), apart, changed, { ...names, builtOn: [changed] });
      expect(await newer.underConstruction()).toEqual(['tally', 'names']);
      await newer.dropOutdated();
      await store.log.append(eventsOf('c', 0));
      expect([await older.read(tallied), await older.read(named)]).toEqual([{ a: 3, b: 1, c: 1 }, ['a', 'b', 'c']]);
      await newer.catchUp();
      await older.dropOutdated();
      expect(await newer.underConstruction()).toEqual([]);
      expect([await newer.read(tallied), await newer.read(named)]).toEqual([{ a: 3, b: 1, c: 1 }, ['a', 'b', 'c']]);
      expect(apart.apply.mock.calls.map(([{ events }]) => events.length)).toEqual([3, 1, 1]);

      const oldTally = () => rawSql(store.db, `SELECT * FROM ${stored('tally', [tally])}`);
      await newer.dropOutdated();
      expect(await oldTally()).toHaveLength(3);
      await store.db.write((sql) => rawSql(sql, 'DELETE FROM leases'));
      await newer.dropOutdated();
      await expect(oldTally()).rejects.toMatchObject(saying(/tally/));
    });

    it('keep a reader waiting only for the tables that it reads', async () => {
      const store = await storeWith(3);
      const broken = { ...names, apply: () => Promise.reject(new Error('broken')) };
      const models = on(store, tally, broken);
      expect(await models.read(tallied)).toEqual({ a: 3 });
      await expect(models.read((sql) => named(sql).catch(() => 'swallowed'))).rejects.toThrow('broken');
    });

    it('let instances share out the shards, and take over those of one that stands still', async () => {
      const store = await storeWith(1);
      const streams = upTo(40).map((number) => `s${number}`);
      await store.log.append(streams.flatMap((stream) => eventsOf(stream, 0)));
      const [one, other] = [on(store, tally, names), on(await open(store.address), tally, names)];
      for (const instance of [one, other, one]) await instance.announce(true);
      await one.advance({ isShareOnly: true });
      const done = await named(one.db);
      expect(new Set(done.map((stream) => shardOf(stream) % 2)).size).toBe(1);
      expect(done.length).toBeGreaterThan(10);
      expect(await one.read(named)).toEqual(['a', ...streams].sort());
    });

    it('do a chore in parts between pages, and keep its readers waiting until it is done', async () => {
      const store = await storeWith(2 * PAGE_EVENTS + 1);
      const turns: string[] = [];
      const slow: Projection<void, number> = {
        ...names,
        async apply({ events, later }) {
          turns.push('page');
          if (events[0]!.revision === 0) later(1);
        },
        async resume({ sql, later }, part) {
          turns.push(`part ${part}`);
          await put(sql, NAMES, [{ stream: String(part) }]);
          if (part < 3) later(part + 1);
        },
      };
      expect(await on(store, tally, slow).read(named)).toEqual(['1', '2', '3']);
      expect(turns).toEqual(['page', 'part 1', 'page', 'part 2', 'page', 'part 3']);
    });

    it('keep what is to be kept through a rebuild, unless the log has its events at other positions', async () => {
      const [store, other] = [await storeWith(3), await storeWith(2)];
      const kept: AnyProjection = { ...names, isKept: true };
      const models = on(store, tally, kept);
      await models.catchUp();
      await models.amend(kept, (sql) => put(sql, NAMES, [{ stream: 'progress' }]));
      await models.reset();
      await store.log.append(eventsOf('b', 0));
      expect([await models.read(named), await tallied(models.db)]).toEqual([['a', 'b', 'progress'], { a: 3, b: 1 }]);

      await other.log.append(eventsOf('b', 0));
      const moved = on({ log: other.log, db: store.db }, tally, kept);
      await moved.reset();
      expect(await moved.read(named)).toEqual(['a', 'b']);
    });

    it('refuse a log that is not the one they followed, until rebuilt, but not one that was truncated', async () => {
      const [store, other] = [await storeWith(3), await storeWith(2)];
      await on(store).catchUp();
      await store.log.append(eventsOf(await headOf(store.log, 'a'), 3));
      await store.log.truncate('a', 3);
      expect(await on(store).catchUp()).toBe(1);
      const mixed = on({ log: other.log, db: store.db });
      await expect(mixed.catchUp()).rejects.toThrow('the read models know event 3 of a, which this log lacks');
      await mixed.reset();
      expect(await mixed.read(tallied)).toEqual({ a: 2 });
    });
  });
}
