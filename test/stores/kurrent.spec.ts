import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { status } from '@grpc/grpc-js';
import { jsonEvent, KurrentDBClient } from '@kurrent/kurrentdb-client';
import { Conflict, readStream, START, StoreUnavailable } from '#event-store';
import { parseUrl } from '../../libs/event-store/address';
import { kurrentAddress } from '../../libs/event-store/kurrent/address';
import { KurrentServer } from '../../libs/event-store/kurrent/server';
import { scratchPath } from '../support/scratch';
import { describeAudit } from './audit-suite';
import { eventsOf, opener, upTo, wholeLog } from './fixtures';
import { KurrentStandIn } from './kurrent-stand-in';
import { describeLog } from './log-suite';
import { describeReadModels } from './read-models-suite';

const standIn = new KurrentStandIn();
beforeAll(() => standIn.start());
afterAll(() => standIn.stop());

function addressOn(url: string) {
  const store = `${url}${url.includes('?') ? '&' : '?'}prefix=test_${randomBytes(6).toString('hex')}`;
  return { store, readModels: scratchPath('models.db') };
}

const realUrl = process.env.ELNOTA_TEST_KURRENTDB_URL;

describe(realUrl ? 'on a KurrentDB server' : 'on the stand-in for KurrentDB', () => {
  const newAddress = () => addressOn(realUrl || standIn.url);
  describeLog({
    newAddress,
    setFormat({ store }, format) {
      const address = kurrentAddress(parseUrl(store));
      const event = jsonEvent({ type: 'FormatChosen', data: { format } });
      return new KurrentServer(address).append(`${address.prefix}:format`, 0, [event]);
    },
    async formatOf({ store }) {
      const address = kurrentAddress(parseUrl(store));
      return ((await new KurrentServer(address).read(`${address.prefix}:format`, {})).at(-1)!.data as any).format;
    },
  });
  describeReadModels(newAddress);
  describeAudit(() => {
    const { store, readModels } = newAddress();
    return `${store}&readModels=${encodeURIComponent(readModels)}`;
  });
});

describe('the KurrentDB adapter', () => {
  const open = opener();
  const newLog = async () => (await open(addressOn(standIn.url))).log;

  it('stores an append once when its answer is lost', async () => {
    const log = await newLog();
    standIn.faults.push('lose the answer', 'lose the answer');
    await log.append(eventsOf('a', 1, 2));
    expect(standIn.faults).toEqual([]);
    expect(await wholeLog(log)).toEqual(eventsOf('a', 1, 2));
  });

  it('says when the server is gone, without the password, and goes on when it is back', async () => {
    const { log } = await open(addressOn(standIn.url.replace('//', '//admin:s3cret@')));
    const [first, second] = eventsOf('a', 1, 2);
    await log.append([first!]);
    standIn.stop();
    const failures = await Promise.all(
      [log.append([second!]), log.follow(START, 9)].map((call) => call.catch((error) => error)),
    );
    await standIn.start();
    for (const failure of failures) {
      expect(failure).toBeInstanceOf(StoreUnavailable);
      expect(failure.message).toMatch(/^no connection to kurrentdb:\/\/127.0.0.1:\d+: /);
      expect(failure.message).not.toContain('s3cret');
    }
    await log.append([second!]);
    expect(await wholeLog(log)).toEqual([first, second]);
  });

  it('gives up a read that stalls, and goes on', async () => {
    const { log } = await open(addressOn(`${standIn.url}&defaultDeadline=1500`));
    for (const read of [() => log.follow(START, 9), () => readStream(log, 'a')]) {
      standIn.readFaults.push('stall');
      await expect(read()).rejects.toThrow(/^kurrentdb:.* has not answered in 1.5 s$/);
      await read();
    }
  });

  it("tells the server's own errors from a lost connection", async () => {
    const log = await newLog();
    standIn.readFaults.push({ code: status.ABORTED, details: 'Something broke.' });
    await expect(readStream(log, 'a')).rejects.toThrow(/reports an error.*Something broke/);
    standIn.readFaults.push(...Array(7).fill({ code: status.UNKNOWN, details: 'Exception was thrown by handler.' }));
    await expect(log.follow(START, 9)).rejects.toThrow('answers, but fails a read');
    standIn.isReady = false;
    await expect(readStream(log, 'a')).rejects.toThrow(/is not ready, as while it starts/);
    standIn.isReady = true;
    expect(await readStream(log, 'a')).toEqual([]);
  });

  it('reads with the password decoded', async () => {
    await open(addressOn(standIn.url.replace('//', '//admin:p%40ss%2F@')));
    expect(standIn.lastAuthorization).toBe(`Basic ${btoa('admin:p@ss/')}`);
  });

  it('waits for a server that is still starting', async () => {
    standIn.stop();
    const [log] = await Promise.all([newLog(), sleep(1000).then(() => standIn.start())]);
    expect(await wholeLog(log)).toEqual([]);
  });

  it('rides out a restart in the midst of many appends', async () => {
    const log = await newLog();
    const events = upTo(600).flatMap((at) => eventsOf(`s${at}`, 'x'.repeat(20_000), at));
    const appending = log.append(events);
    await log.lastEvents(['s0']);
    standIn.stop();
    await standIn.start();
    await appending;
    expect((await wholeLog(log)).map(({ hash }) => hash).sort()).toEqual(events.map(({ hash }) => hash).sort());
  });

  it('says why a write is refused, and stores none of it', async () => {
    const log = await newLog();
    standIn.faults.push('deny');
    await expect(log.append(eventsOf('a', 1))).rejects.toThrow(/denies access to test_\w+\.a/);
    await expect(log.append(eventsOf('a', 1, 'x'.repeat(1 << 20)), { inOrder: true })).rejects.toThrow(
      'raise its MaxAppendSize',
    );
    expect(await wholeLog(log)).toEqual([]);
  });

  it('finishes a truncation that was cut off, and hides the events from followers meanwhile', async () => {
    const log = await newLog();
    const a = eventsOf('a', 1, 2);
    await log.append(a);
    standIn.faults.push('lose the answer', 'lose the answer', 'deny');
    await expect(log.truncate('a', 1)).rejects.toThrow(StoreUnavailable);
    expect([await wholeLog(log), await readStream(log, 'a')]).toEqual([[a[1]], a]);
    await log.truncate('a', 1);
    expect(await readStream(log, 'a')).toEqual([a[1]]);
  });

  it('takes esdb://, and the read models from the URL', async () => {
    const { store, readModels } = addressOn(standIn.url);
    await (await open({ store, readModels })).log.append(eventsOf('a', 1));
    const { log, db } = await open({ store: `${store.replace('kurrentdb', 'esdb')}&readModels=${readModels}` });
    await expect(log.append(eventsOf('a', 1))).rejects.toThrow(Conflict);
    expect(db).toMatchObject({ path: readModels });
  });

  it("passes on a stranger's event in its streams, without a hash, and no other stream's", async () => {
    const address = addressOn(standIn.url);
    const { log } = await open(address);
    const { prefix } = kurrentAddress(parseUrl(address.store));
    const client = Object.assign(KurrentDBClient.connectionString(standIn.url), { supports: async () => false });
    for (const stream of [`${prefix}.a`, `${prefix}2.a`])
      await client.appendToStream(stream, jsonEvent({ type: 'Odd', data: { a: 1 } }));
    expect(await wholeLog(log)).toMatchObject([{ stream: 'a', type: 'Odd', data: '{"a":1}', hash: '' }]);
  });
});
