import { once } from 'node:events';
import { type AddressInfo, connect as dial, createServer, type Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { inspect } from 'node:util';
import fc from 'fast-check';
import { ValidationError } from '#basics';
import { readStream, START, StoreUnavailable } from '#event-store';
import { binaryArray } from '../../libs/event-store/postgres/binary-array';
import { PostgresConnection } from '../../libs/event-store/postgres/postgres-connection';
import { describeAudit } from '../stores/audit-suite';
import { describeDatabase } from '../stores/database-suite';
import { eventsOf, opener, wholeLog } from '../stores/fixtures';
import { KurrentStandIn } from '../stores/kurrent-stand-in';
import { describeLog } from '../stores/log-suite';
import { describeReadModels } from '../stores/read-models-suite';
import { rawSql } from '../support/raw-sql';
import { connected, databaseOf, newDatabaseUrl, runSql, serverUrl } from './postgres-databases';

const newAddress = () => ({ store: newDatabaseUrl() });

describeLog({
  newAddress,
  setFormat: ({ store }, format) => runSql(store, `UPDATE event_log SET format = ${format}`),
  formatOf: async ({ store }) => Number((await runSql(store, 'SELECT format FROM event_log')).rows[0].format),
});
describeReadModels(newAddress);
describeDatabase(newAddress);
describeAudit(newDatabaseUrl);

describe('with the log on the stand-in for KurrentDB', () => {
  const standIn = new KurrentStandIn();
  beforeAll(() => standIn.start());
  afterAll(() => standIn.stop());
  describeReadModels(() => {
    const readModels = newDatabaseUrl();
    return { store: `${standIn.url}&prefix=${databaseOf(readModels)}`, readModels };
  });
});

/** A way to the test server that can be cut and mended. */
async function cableTo(url: string) {
  const target = new URL(url);
  const sockets: Socket[] = [];
  const server = createServer((near) => {
    const far = dial(Number(target.port || 5432), target.hostname);
    for (const socket of [near, far]) sockets.push(socket.on('error', () => undefined));
    near.pipe(far).pipe(near);
  }).unref();
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address() as AddressInfo;
  return {
    url: Object.assign(new URL(url), { host: `127.0.0.1:${port}`, password: target.password || 's3cret' }),
    cut: () => (server.close(), sockets.splice(0).forEach((socket) => socket.destroy())),
    mend: () => once(server.listen(port, '127.0.0.1'), 'listening'),
  };
}

/** Runs these statements on the server whenever an event of the stream is inserted. */
const onInsert = (url: string, stream: string, statements: string) =>
  runSql(
    url,
    `CREATE FUNCTION hook() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN ${statements}; RETURN NEW; END $$;
     CREATE TRIGGER hook AFTER INSERT ON events FOR EACH ROW WHEN (NEW.stream = '${stream}') EXECUTE FUNCTION hook()`,
  );

async function untilWaiting(url: string, count: number) {
  const query = "SELECT 1 FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'";
  while ((await runSql(url, query)).rowCount !== count) await sleep(20);
}

describe('PostgreSQL', () => {
  const open = opener();

  it('never lets a follower pass an event whose transaction commits late', async () => {
    const { store } = newAddress();
    const [slow, quick, follower] = [await open({ store }), await open({ store }), await open({ store })];
    await onInsert(store, 'slow', 'PERFORM pg_advisory_xact_lock(1)');
    const holder = await connected(store);
    await holder.query('SELECT pg_advisory_lock(1)');
    const late = slow.log.append(eventsOf('slow', 1));
    await untilWaiting(store, 1);
    const next = quick.log.append(eventsOf('quick', 2));
    await Promise.race([next, untilWaiting(store, 2)]);

    const meanwhile = await follower.log.follow(START, 10);
    await holder.end();
    await Promise.all([late, next]);
    const afterwards = await wholeLog(follower.log, meanwhile.position);
    expect([...meanwhile.events, ...afterwards]).toEqual([...eventsOf('slow', 1), ...eventsOf('quick', 2)]);
  });

  it('says when the server is out of reach, without the password, and goes on when it is back', async () => {
    const cable = await cableTo(newDatabaseUrl());
    const { log } = await open({ store: cable.url.href });
    const [first, second] = eventsOf('a', 1, 2);
    await log.append([first!]);
    cable.cut();
    const calls = [log.append([second!]), log.follow(START, 9), open({ store: cable.url.href })];
    for (const failure of await Promise.all(calls.map((call) => call.catch((error) => error)))) {
      expect(failure).toBeInstanceOf(StoreUnavailable);
      expect(failure.message).toContain(
        `no connection to ${cable.url.protocol}//${cable.url.host}${cable.url.pathname}: `,
      );
      expect(inspect(failure)).not.toContain(`:${cable.url.password}`);
    }
    await Promise.all([log.append([second!]), sleep(200).then(cable.mend)]);
    expect(await wholeLog(log)).toEqual([first, second]);
  });

  it('goes on through the next host of a URL, and gives the cause for each when none answers', async () => {
    const url = newDatabaseUrl();
    const [one, two] = [await cableTo(url), await cableTo(url)];
    const { log } = await open({ store: one.url.href.replace(one.url.host, `${one.url.host},${two.url.host}`) });
    const [first, second] = eventsOf('a', 1, 2);
    await log.append([first!]);
    one.cut();
    await log.append([second!]);
    expect(await wholeLog(log)).toEqual([first, second]);
    two.cut();
    await expect(wholeLog(log)).rejects.toThrow(new RegExp(`REFUSED ${one.url.host}; .*REFUSED ${two.url.host}$`));
  });

  it('undoes a transaction whose connection ends, and never runs its work twice', async () => {
    const { store } = newAddress();
    const { log, db } = await open({ store });
    await log.append(eventsOf('a', 1));
    const work = jest.fn(async (sql) => {
      const [{ pid }] = await rawSql(sql, 'DELETE FROM events RETURNING pg_backend_pid() AS pid');
      await runSql(store, `SELECT pg_terminate_backend(${pid}, 10000)`);
    });
    await expect(db.write(work)).rejects.toThrow(StoreUnavailable);
    expect(work).toHaveBeenCalledTimes(1);
    expect(await wholeLog(log)).toEqual(eventsOf('a', 1));
  });

  it('does not call a transaction done when a failure in it was swallowed', async () => {
    const { db } = await open(newAddress());
    await expect(db.write((sql) => rawSql(sql, 'SELECT * FROM absent').catch(() => []))).rejects.toThrow(
      'undid a transaction',
    );
  });

  it('says that the disk is full, and leaves the log whole', async () => {
    const { store } = newAddress();
    const { log } = await open({ store });
    await onInsert(store, 'b', "RAISE disk_full USING MESSAGE = 'No space left on device'");
    const events = [...eventsOf('a', 1), ...eventsOf('b', 2)];
    const failure = await log.append(events).catch((error) => error);
    expect(failure).toBeInstanceOf(StoreUnavailable);
    expect(failure.message).toMatch(/refuses: No space left on device$/);
    await runSql(store, 'DROP TRIGGER hook ON events');
    await log.append(events);
    expect(await wholeLog(log)).toEqual(events);
  });

  it('reads from a server that takes no writes, and writes again on a new connection', async () => {
    const { store } = newAddress();
    const setReadOnly = (to: string) =>
      runSql(serverUrl(), `ALTER DATABASE ${databaseOf(store)} SET default_transaction_read_only = ${to}`);
    await (await open({ store })).log.append(eventsOf('a', 1));
    await setReadOnly('on');
    const { log } = await open({ store });
    expect(await wholeLog(log)).toEqual(eventsOf('a', 1));
    await expect(log.append(eventsOf('b', 2))).rejects.toThrow(
      'refuses: cannot execute UPDATE in a read-only transaction',
    );
    await setReadOnly('off');
    await log.append(eventsOf('b', 2));
  });

  it('waits for the disk on a server that is set not to, unless the write can be made again', async () => {
    const { store } = newAddress();
    await runSql(serverUrl(), `CREATE DATABASE ${databaseOf(store)}`);
    await runSql(serverUrl(), `ALTER DATABASE ${databaseOf(store)} SET synchronous_commit = off`);
    const { db } = await open({ store });
    const settingOf = (durable: boolean) => db.write((sql) => rawSql(sql, 'SHOW synchronous_commit'), { durable });
    expect([...(await settingOf(true)), ...(await settingOf(false))]).toEqual([
      { synchronous_commit: 'on' },
      { synchronous_commit: 'off' },
    ]);
  });

  it('refuses a database that cannot hold every name, and text that no database can', async () => {
    const { store } = newAddress();
    await runSql(serverUrl(), `CREATE DATABASE ${databaseOf(store)} TEMPLATE template0 ENCODING LATIN1 LOCALE 'C'`);
    await expect(open({ store })).rejects.toThrow('has the encoding LATIN1, and must have UTF8');
    await expect(readStream((await open(newAddress())).log, 'a\0')).rejects.toThrow(ValidationError);
  });

  it.each([
    ['text', 'text', fc.string({ unit: 'grapheme' })],
    ['integer', 'bigint', fc.maxSafeInteger()],
    ['blob', 'bytea', fc.uint8Array().map((bytes) => Buffer.from(bytes))],
  ] as const)("reads a binary array of %s as it reads the driver's text form", async (type, sqlType, value) => {
    const client = await connected(serverUrl());
    const property = fc.asyncProperty(fc.array<any>(value, { minLength: 1 }), async (values) => {
      const query = `SELECT $1::${sqlType}[] = $2::${sqlType}[] AS same`;
      expect((await client.query(query, [binaryArray(type, values), values])).rows).toEqual([{ same: true }]);
    });
    await fc.assert(property, { seed: 1, numRuns: 50 }).finally(() => client.end());
  });

  it('sorts by bytes in a database that sorts as Swedes do', async () => {
    const { store } = newAddress();
    await runSql(
      serverUrl(),
      `CREATE DATABASE ${databaseOf(store)} TEMPLATE template0 LOCALE_PROVIDER icu ICU_LOCALE 'sv'`,
    );
    const { log, db } = await open({ store });
    await log.append(['å', 'a', 'ä', 'B'].flatMap((name) => eventsOf(name, 0)));
    const rows = await rawSql<{ stream: string }>(db, 'SELECT stream FROM events ORDER BY stream');
    expect(rows.map(({ stream }) => stream)).toEqual(['B', 'a', 'ä', 'å']);
  });
});

describe('a transaction that sends no statement for a long time', () => {
  const open = opener();
  afterEach(() => jest.restoreAllMocks());

  it('goes on if its process is busy, and is ended by the server if its process is silent', async () => {
    const { db } = await open(newAddress());
    const { keepAlive } = PostgresConnection.prototype;
    const seen = new Set<unknown>();
    jest.spyOn(PostgresConnection.prototype, 'keepAlive').mockImplementation(function (this: PostgresConnection) {
      const [silent] = seen.add(this);
      if (this !== silent) keepAlive.call(this);
    });
    const outcomes = await Promise.allSettled([0, 1].map(() => db.write(() => sleep(11_500))));
    expect(outcomes.map(({ status }) => status).sort()).toEqual(['fulfilled', 'rejected']);
  }, 60_000);
});
