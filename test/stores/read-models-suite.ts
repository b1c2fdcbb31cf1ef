import { type Database, defineTable, type EventLog, headOf, type Projection, type StoreAddress } from '#event-store';
import { PAGE_EVENTS } from '../../libs/event-store/log/event-log';
import { ReadModels } from '../../libs/event-store/projections/read-models';
import { rawSql } from '../support/raw-sql';
import { eventsOf, opener, saying, upTo } from './fixtures';
import { tallied, tally } from './tally';

/** The same object, but for these members. */
const except = <T extends object>(whole: T, members: Partial<T>): T => Object.assign(Object.create(whole), members);

/** What `ReadModels` promises, on any kind of store. */
export function describeReadModels(newAddress: () => StoreAddress) {
  describe('the read models', () => {
    const open = opener();
    const on = ({ log, db }: { log: EventLog; db: Database }, ...projections: Projection[]) =>
      new ReadModels(log, db, projections.length > 0 ? projections : [tally]);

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
      expect(await tallied(store.db)).toEqual({ a: 3 });
    });

    it('count each event once when many start and catch up at once', async () => {
      const { address, db } = await storeWith(PAGE_EVENTS + 500);
      const counts = await Promise.all(upTo(4).map(async () => on(await open(address)).catchUp()));
      expect(counts.reduce((sum, count) => sum + count)).toBe(PAGE_EVENTS + 500);
      expect(await tallied(db)).toEqual({ a: PAGE_EVENTS + 500 });
    });

    it('stop catching up though appends never do', async () => {
      const store = await storeWith(1);
      const busy = except(store.log, {
        async follow(...args) {
          await store.log.append(eventsOf(await headOf(store.log, 'a'), 0));
          return store.log.follow(...args);
        },
      });
      expect(await on({ ...store, log: busy }).read(tallied)).toEqual({ a: 2 });
    });

    it('finish a rebuild that was cut off, from its last whole page', async () => {
      const store = await storeWith(PAGE_EVENTS + 5);
      let pagesLeft = Infinity;
      const fuse: Projection = {
        tables: [],
        apply: async () => pagesLeft-- > 0 || Promise.reject(new Error('cut off')),
      };
      const models = on(store, tally, fuse);
      await models.catchUp();
      await models.reset();
      expect(await tallied(store.db)).toEqual({});
      pagesLeft = 1;
      await expect(models.catchUp()).rejects.toThrow('cut off');
      expect(await tallied(store.db)).toEqual({ a: PAGE_EVENTS });
      pagesLeft = Infinity;
      expect(await on(await open(store.address), tally, fuse).catchUp()).toBe(5);
      expect(await tallied(store.db)).toEqual({ a: PAGE_EVENTS + 5 });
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

    it('are built again in a new shape, and the older program stops', async () => {
      const store = await storeWith(3);
      const gone: Projection = {
        tables: [{ name: 'gone', columns: { id: 'text' }, key: ['id'] }],
        apply: async () => 0,
      };
      const older = on(store, tally, gone);
      await older.catchUp();
      const other = defineTable({ name: 'no_read_model', columns: { id: 'text' }, key: ['id'] });
      await store.db.create(other);
      await store.db.insert(other, [{ id: 'kept' }]);
      expect(await on(store, tally).catchUp()).toBe(3);
      expect(await on(store, { ...tally, version: 2 }).catchUp()).toBe(3);
      expect(await tallied(store.db)).toEqual({ a: 3 });
      expect(await rawSql(store.db, 'SELECT * FROM no_read_model')).toEqual([{ id: 'kept' }]);
      await expect(rawSql(store.db, 'SELECT * FROM gone')).rejects.toMatchObject(saying(/gone/));
      await expect(older.catchUp()).rejects.toThrow('run one version at a time');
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
