/** One and three services on a PostgreSQL store. They share this machine's cores, so their work is counted, not their rate. */
import { setTimeout as sleep } from 'node:timers/promises';
import { Client } from 'pg';
import { sum } from 'es-toolkit/math/sum';
import { dayRecords } from './kafka';
import { withDatabase } from './postgres';
import { cpuSeconds, HeadEnd, Service, until } from './processes';
import { expectCount, prepareMonth, prepareStore, type Rig, type Row, seconds } from './rig';
import { daysFrom, FIRST_DAY, forPoints } from './workload';

/** The transactions that take turns: appends to the log, and projections that have no shards. */
const LOCKS_HELD = `SELECT count(*)::int AS count FROM pg_locks WHERE transactionid IN (SELECT xmax FROM event_log UNION ALL
  SELECT xmax FROM checkpoints WHERE version NOT IN (SELECT version FROM checkpoints WHERE shard > 0)) AND granted`;
const BACKENDS = 'SELECT pid FROM pg_stat_activity WHERE datname = current_database() AND pid <> pg_backend_pid()';
const IS_PROJECTED = 'SELECT min(position::bigint) >= (SELECT max(position) FROM events) AS is FROM checkpoints';
const SAMPLE_MS = 15;

const cpuOf = (services: readonly Service[]): number[] => services.map(({ process }) => cpuSeconds(process.pid));
const since = (now: readonly number[], before: readonly number[]): number[] =>
  now.map((figure, index) => figure - (before[index] ?? 0));

interface Ingested {
  /** For each instance. */
  readonly records: number[];
  readonly cpu: number[];
  /** The processor seconds of PostgreSQL, which must be on this machine. */
  readonly serverCpu: number;
  /** The seconds for which a lock was held that all instances need. */
  readonly locked: number;
}

async function ingestOn(count: number, { sizes, note }: Rig, headEnd: HeadEnd, url: string): Promise<Ingested> {
  await prepareStore(url, sizes.points);
  const services = await Promise.all(forPoints(count, () => headEnd.serve(url, 'ingest,project')));
  const db = new Client(url);
  await db.connect();
  const ingested = (): Promise<number[]> =>
    Promise.all(services.map((one) => one.metric('elnota_ingested_records_total')));
  const caughtUp = async (): Promise<boolean> =>
    sum(await ingested()) >= headEnd.sent && (await db.query<{ is: boolean }>(IS_PROJECTED)).rows[0]?.is === true;
  const backends = new Map<number, number>();
  const serverCpu = async (): Promise<number> => {
    for (const { pid } of (await db.query<{ pid: number }>(BACKENDS)).rows) backends.set(pid, cpuSeconds(pid));
    return sum([...backends.values()]);
  };

  const [first = '', ...days] = daysFrom(FIRST_DAY, Math.min(sizes.days, 11));
  await headEnd.send(dayRecords(sizes.points, first));
  await until('the first day', caughtUp);
  const before = { records: await ingested(), cpu: cpuOf(services), serverCpu: await serverCpu() };
  let locked = 0;
  for (const day of days) {
    note(`${count} on ${sizes.points} points, ${day}`);
    await headEnd.whilePaused(() => headEnd.send(dayRecords(sizes.points, day)));
    const samples: number[] = [];
    const spent = await seconds(async () => {
      while (samples.length % 20 > 0 || !(await caughtUp())) {
        await sleep(SAMPLE_MS);
        samples.push((await db.query<{ count: number }>(LOCKS_HELD)).rows[0]?.count ?? NaN);
      }
    });
    locked += (spent * sum(samples)) / Math.max(1, samples.length);
    await serverCpu();
  }
  const after = { records: since(await ingested(), before.records), cpu: since(cpuOf(services), before.cpu) };
  return { ...after, serverCpu: (await serverCpu().finally(() => db.end())) - before.serverCpu, locked };
}

function shares(what: string, parts: readonly number[]): Row[] {
  const [least, most] = [Math.min(...parts), Math.max(...parts)].map((part) => (100 * part) / sum(parts));
  return [
    { what: `Of three instances, the least share of ${what}`, figure: least ?? NaN, unit: '%', atLeast: 25 },
    { what: 'The greatest', figure: most ?? NaN, unit: '%', atMost: 45 },
  ];
}

export async function instances(rig: Rig, brokers: string, server: string): Promise<Row[]> {
  const run = (count: number): Promise<Ingested> =>
    withDatabase(server, (url) => HeadEnd.with(brokers, (headEnd) => ingestOn(count, rig, headEnd, url)));
  const [one, three] = [await run(1), await run(3)];
  const workOf = ({ cpu, serverCpu }: Ingested): number => sum(cpu) + serverCpu;
  const perMessage = (run: Ingested): number => (1e6 * workOf(run)) / sum(run.records);
  return [
    ...shares('the records', three.records),
    ...shares('the processor time', three.cpu),
    { what: 'Work that takes turns', figure: (100 * one.locked) / workOf(one), unit: '%', atMost: 10 },
    {
      what: 'Processor time for a message on three instances',
      figure: perMessage(three),
      unit: 'µs',
      beside: { what: 'on one', figure: perMessage(one) },
    },
  ];
}

const DECISION_MS = 250;

/** The instances' processor seconds for a month end that all are asked for at once. */
async function settleOn(count: number, url: string, points: number, isDisturbed = false): Promise<number> {
  const services = await Promise.all(forPoints(count, () => Service.start(url, 'api,project')));
  const before = cpuOf(services);
  const runs = Promise.all(services.map((one) => one.api<{ issued: number }>('/settlements', { through: '2025-01' })));
  const isOver = (): Promise<boolean> => Promise.race([runs.then(() => true), sleep(DECISION_MS, false)]);
  // A manual line for a later month is a decision in the ledger, as an approval is, and leaves January's bills alone.
  for (let point = 0; isDisturbed && !(await isOver()); point += 20)
    await services[0]?.api(`/contracts/C-${point}/periods/2025-02/lines`, {
      description: 'Avgift',
      vatPercent: '25',
      amount: '10',
      reason: 'Bench',
    });
  expectCount('documents', sum((await runs).map(({ issued }) => issued)), points);
  const spent = sum(since(cpuOf(services), before));
  await Promise.all(services.map((one) => one.stop()));
  return spent;
}

export function sharedRuns({ sizes, note }: Rig, server: string): Promise<Row[]> {
  const points = 3 * sizes.points;
  return withDatabase(server, async (ready) => {
    await prepareMonth(ready, points, note);
    const run = async (count: number, isDisturbed?: boolean): Promise<number> =>
      (1e6 * (await withDatabase(server, (url) => settleOn(count, url, points, isDisturbed), ready))) / points;
    const beside = { what: 'alone', figure: await run(1) };
    return [
      { what: 'Processor time for an invoice, with three runs at once', figure: await run(3), unit: 'µs', beside },
      { what: 'The same for one run, with four decisions a second', figure: await run(1, true), unit: 'µs', beside },
    ];
  });
}
