import fc from 'fast-check';
import {
  Conflict,
  hashOf,
  headOf,
  type LoggedEvent,
  MAX_APPEND_BYTES,
  nextEvent,
  readStream,
  START,
  type StoreAddress,
} from '#event-store';
import { PAGE_BYTES } from '../../libs/event-store/log/event-log';
import { comparePositions } from '../../libs/event-store/log/event-log';
import { eventsOf, opener, runWriter, upTo, wholeLog } from './fixtures';
import { modelsOn, tallied } from './tally';

export interface StoreKind {
  /** The address of a new, empty store. */
  newAddress(): StoreAddress;
  /** Marks the store as another version of Elnota would. */
  setFormat(address: StoreAddress, format: number): Promise<unknown>;
  formatOf(address: StoreAddress): Promise<unknown>;
}

/** What `EventLog` promises, on any kind of store. */
export function describeLog({ newAddress, setFormat, formatOf }: StoreKind) {
  describe('the log', () => {
    const open = opener();
    const newLog = async () => (await open(newAddress())).log;

    it('starts empty', async () => {
      const log = await newLog();
      expect(await log.follow(START, 10)).toMatchObject({ events: [], position: START });
      expect(await readStream(log, 'a')).toEqual([]);
      expect((await log.lastEvents(['a'])).size).toBe(0);
      await log.append([]);
      await log.truncate('a', 5);
      await log.append(eventsOf('a', 1));
      expect(await wholeLog(log)).toEqual(eventsOf('a', 1));
    });

    it('reads a range of a stream and the last events of many, also when opened again', async () => {
      const address = newAddress();
      const [a, b] = [eventsOf('a', ...upTo(12)), eventsOf('ab', 'x')];
      await (await open(address)).log.append([...a.slice(0, 3), ...b, ...a.slice(3)]);
      const { log } = await open(address);
      expect(await readStream(log, 'a')).toEqual(a);
      expect(await log.read('a', 9, 10)).toEqual([a[9], a[10]]);
      expect(await log.read('a', 11, 99)).toEqual([a[11]]);
      expect([await log.read('a', 12, 99), await log.read('a', 0, -1)]).toEqual([[], []]);
      expect(Object.fromEntries(await log.lastEvents(['a', 'none', 'ab', 'a']))).toEqual({ a: a[11], ab: b[0] });
      expect((await log.lastEvents([])).size).toBe(0);
    });

    it('gives the event that was stored last', async () => {
      const log = await newLog();
      expect(await log.last()).toBeUndefined();
      const [b, a] = [eventsOf('b', 1, 2, 3), eventsOf('a', 4, 5)];
      for (const events of [b, a]) await log.append(events);
      expect(await log.last()).toEqual(a[1]);
    });

    it('gives data back to the byte', async () => {
      const log = await newLog();
      const data = '{ "b":1.10, "a":12345678901234567890,\n"a":"\\u00e5 å a\u030a 😀 \\u0000 \\\\ \u2028 \uFEFF" }';
      const event = nextEvent(await headOf(log, 'a'), { type: 'Noted', version: 3, data }, eventsOf('a', 0)[0]!);
      await log.append([event]);
      expect([await readStream(log, 'a'), await wholeLog(log)]).toEqual([[event], [event]]);
    });

    it("takes any user's text as a stream's name", async () => {
      const log = await newLog();
      const names = [
        '$all',
        '$$a',
        'a',
        'A',
        'a ',
        "O'Hara; --",
        '{"x",y}\\',
        'NULL',
        '?',
        '%_',
        'å',
        'a\u030a',
        '😀/..',
        '007',
        '7',
      ];
      const events = names.flatMap((name) => eventsOf(name, name));
      await log.append(events, { inOrder: true });
      expect(await wholeLog(log)).toEqual(events);
      const last = await log.lastEvents(names);
      expect(names.map((name) => last.get(name))).toEqual(events);
      for (const event of events) expect(await readStream(log, event.stream)).toEqual([event]);
    });

    it("stores none of a stream's events unless they follow its last", async () => {
      const log = await newLog();
      const a = eventsOf('a', ...upTo(5));
      await log.append(a.slice(0, 2));
      const stale = eventsOf(a[0]!, 'x', 'y');
      for (const wrong of [stale, a.slice(0, 2), a.slice(3), [a[2]!, a[4]!], eventsOf('b', 0, 1).slice(1)]) {
        await expect(log.append(wrong)).rejects.toEqual(new Conflict(wrong[0]!.stream));
      }
      expect(await wholeLog(log)).toEqual(a.slice(0, 2));
    });

    it('lets exactly one of several writers have a revision, even if they write the same', async () => {
      const address = newAddress();
      const stores = await Promise.all(upTo(4).map(() => open(address)));
      const outcomes = await Promise.allSettled(stores.map(({ log }) => log.append(eventsOf('a', 1, 2))));
      expect(outcomes.flatMap((each) => (each.status === 'rejected' ? [each.reason] : []))).toEqual(
        upTo(3).map(() => expect.any(Conflict)),
      );
      expect(await wholeLog(stores[0]!.log)).toEqual(eventsOf('a', 1, 2));
    });

    it('refuses an append whose events pass the limit with their metadata, and stores none of it', async () => {
      const log = await newLog();
      await expect(log.append(eventsOf('a', ...upTo(6000)))).rejects.toThrow(
        'bytes in one step, and the limit is 1 048 576',
      );
      expect(await wholeLog(log)).toEqual([]);
    });

    it('ends a page at its limit or past its size, and takes the largest append', async () => {
      const log = await newLog();
      const large = eventsOf('a', ...upTo(11).map(() => 'å'.repeat(MAX_APPEND_BYTES / 2 - 200)));
      for (const event of large) await log.append([event]);
      const page = await log.follow(START, 100);
      expect(page.events.length).toBeLessThanOrEqual(Math.floor(PAGE_BYTES / MAX_APPEND_BYTES) + 1);
      expect(page.isLast).toBeFalsy();
      const rest = await log.follow(page.position, 100);
      expect([...page.events, ...rest.events].map((event, at) => event.data === large[at]!.data)).toEqual(
        large.map(() => true),
      );
      expect(rest.isLast).toBe(true);
      expect((await log.follow(START, 2)).events.length).toBe(2);
    });

    it('hides what is truncated from every reader, and carries the stream on', async () => {
      const address = newAddress();
      const [{ log }, other] = [await open(address), await open(address)];
      const [a, b] = [eventsOf('a', ...upTo(6)), eventsOf('b', 0)];
      await log.append([...a.slice(0, 5), ...b], { inOrder: true });
      const inTheMidst = (await other.log.follow(START, 1)).position;
      await log.truncate('a', 3);
      await log.truncate('a', 1);
      expect([await readStream(other.log, 'a'), await other.log.read('a', 0, 2)]).toEqual([a.slice(3, 5), []]);
      expect((await other.log.follow(inTheMidst, 1)).events).toEqual([a[3]]);
      await log.truncate('a', 99);
      await log.append([a[5]!]);
      expect(await wholeLog(other.log)).toEqual([a[4], ...b, a[5]]);
    });

    it('discards the starts of many streams, but never their last events', async () => {
      const log = await newLog();
      const [a, b] = [eventsOf('a', ...upTo(4)), eventsOf('b', ...upTo(3))];
      await log.append([...a.slice(0, 3), ...b]);
      await log.discard([
        { stream: 'a', revision: 1 },
        { stream: 'b', revision: 99 },
        { stream: 'none', revision: 5 },
      ]);
      await log.append([a[3]!]);
      expect([await readStream(log, 'a'), await readStream(log, 'b')]).toEqual([a.slice(1), [b[2]]]);
    });

    it('follows the log up to a position that it has had', async () => {
      const [log, a] = [await newLog(), eventsOf('a', ...upTo(12))];
      expect(await log.end()).toBe(START);
      await log.append(a.slice(0, 2));
      const until = await log.end();
      await log.append(a.slice(2));
      expect(comparePositions(until, await log.end())).toBe(-1);
      expect(await log.follow(START, 9, until)).toEqual({ events: a.slice(0, 2), position: until, isLast: true });
      await log.truncate('a', 5);
      expect(await log.follow(START, 9, until)).toEqual({ events: [], position: until, isLast: true });
    });

    it('agrees with a plain list, whatever is appended and truncated and however it is paged', async () => {
      const stream = fc.constantFrom('a', 'b', 'c');
      const step = fc.oneof(fc.array(stream, { maxLength: 6 }), fc.record({ stream, before: fc.nat(6) }));
      const property = fc.asyncProperty(
        fc.array(step, { minLength: 4 }),
        fc.integer({ min: 1, max: 5 }),
        async (steps, limit) => {
          const log = await newLog();
          let list: LoggedEvent[] = [];
          const lastOf = (name: string) => list.findLast((event) => event.stream === name);
          for (const each of steps) {
            if (Array.isArray(each)) {
              const from = list.length;
              for (const name of each) list.push(...eventsOf(lastOf(name) ?? name, list.length));
              await log.append(list.slice(from), { inOrder: true });
            } else {
              await log.truncate(each.stream, each.before);
              const last = lastOf(each.stream);
              list = list.filter(
                (event) => event.stream !== each.stream || event.revision >= each.before || event === last,
              );
            }
          }
          const followed: LoggedEvent[] = [];
          for (
            let page = await log.follow(START, limit);
            page.events.length > 0;
            page = await log.follow(page.position, limit)
          ) {
            expect(page.events.length).toBeLessThanOrEqual(limit);
            followed.push(...page.events);
          }
          expect(followed).toEqual(list);
        },
      );
      await fc.assert(property, { seed: 5, numRuns: 8 });
    });

    it('shows a follower every event once while others append', async () => {
      const address = newAddress();
      const [{ log }, ...writers] = await Promise.all([open(address), open(address), open(address), open(address)]);
      let isWriting = true;
      const writing = Promise.all(
        writers.map(async (writer, at) => {
          for (const event of eventsOf(`s${at}`, ...upTo(30))) await writer.log.append([event]);
        }),
      ).finally(() => (isWriting = false));
      const seen: LoggedEvent[] = [];
      for (let position = START, wasWriting = true; wasWriting; await new Promise(setImmediate)) {
        wasWriting = isWriting;
        const page = await log.follow(position, 100);
        seen.push(...page.events);
        position = page.position;
      }
      await writing;
      expect(seen.length).toBe(90);
      expect(seen).toEqual(await wholeLog(log));
    });

    it('lets two processes start, append and project at once', async () => {
      const address = newAddress();
      await Promise.all([runWriter(address, 60), runWriter(address, 60)]);
      const { log, db } = await open(address);
      const events = await wholeLog(log);
      expect(new Set(events.map(({ data }) => data)).size).toBe(120);
      expect(events.map((event, at) => hashOf(event, events[at - 1]?.hash ?? ''))).toEqual(
        events.map(({ hash }) => hash),
      );
      expect(await tallied(modelsOn({ log, db }).db)).toEqual({ shared: 120 });
    });

    it('gives an older store its own format with the first new event, and not before', async () => {
      const address = newAddress();
      await open(address);
      await setFormat(address, 1);
      const { log } = await open(address);
      expect(await formatOf(address)).toBe(1);
      await log.append(eventsOf('a', 0));
      expect(await formatOf(address)).toBe(2);
    });

    it('refuses a store of a newer format', async () => {
      const address = newAddress();
      await open(address);
      await setFormat(address, 3);
      await expect(open(address)).rejects.toThrow('the store has format 3, and this Elnota reads up to 2: upgrade it');
    });
  });
}
