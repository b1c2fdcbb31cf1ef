/** One quarter in each Kafka record, as values for a point and as registers by meter. */
import { spawn } from 'node:child_process';
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { elnota, HeadEnd, type KafkaRecord, until, Watcher, writeLines } from './processes';
import { costs, medians, prepareStore, type Rig, type Row, seconds } from './rig';
import { dayMessage, daysFrom, FIRST_DAY, forPoints, quarterRecord } from './workload';

const QUARTERS_A_DAY = 96;
/** A record has one value, so that what it costs is not shared with another. */
const ONE_CHANNEL = { reactiveMetered: false };
const nameOf = (isRaw: boolean): string => (isRaw ? 'registers' : 'values');

function quarters(points: number, from: number, count: number, isRaw: boolean): KafkaRecord[] {
  return forPoints(count, (quarter) => forPoints(points, (point) => quarterRecord(point, quarter, isRaw)), from).flat();
}

/** The service and the bare consumer take turns on the same backlogs, each of this many quarters from every meter. */
async function rate(
  { path, note }: Rig,
  headEnd: HeadEnd,
  isRaw: boolean,
  points: number,
  backlog: number,
  rounds: number,
): Promise<Row> {
  const store = path(`rate-${nameOf(isRaw)}-${backlog}.db`);
  await prepareStore(store, points, ONE_CHANNEL);
  const { process: service } = await headEnd.serve(store);
  const bare = spawn(process.execPath, [
    join(__dirname, 'bare-consumer.js'),
    headEnd.brokers,
    headEnd.topic,
    `${store}-bare`,
  ]);
  const watcher = new Watcher(store);
  let [consumed, own, other] = [0, 0, 0];
  createInterface(bare.stdout).on('line', (line) => (consumed = Number(line)));
  try {
    // The first hour begins every stream, which happens once a month.
    await headEnd.send(quarters(points, 0, 4, isRaw));
    await Promise.all([watcher.caughtUp(headEnd.sent), until('the bare consumer', () => consumed >= headEnd.sent)]);
    for (let round = 0; round < rounds; round++) {
      note(`${nameOf(isRaw)} of ${points} meters, round ${round + 1} of ${rounds}`);
      for (const one of [bare, service]) one.kill('SIGSTOP');
      await headEnd.send(quarters(points, 4 + round * backlog, backlog, isRaw));
      bare.kill('SIGCONT');
      other += await seconds(() => until('the bare consumer', () => consumed >= headEnd.sent));
      service.kill('SIGCONT');
      own += await seconds(() => watcher.caughtUp(headEnd.sent));
    }
  } finally {
    bare.kill('SIGKILL');
    watcher.close();
  }
  const records = points * backlog * rounds;
  return {
    what: `Single ${nameOf(isRaw)} from Kafka, ${backlog === 1 ? 'a quarter' : `${backlog / 4} hours`} at a time`,
    figure: records / own,
    unit: 'records/s',
    beside: { what: 'a bare consumer', figure: records / other },
    atLeast: 1 / 3,
  };
}

export async function streams(rig: Rig, brokers: string): Promise<Row[]> {
  const { points, days } = rig.sizes;
  const rows: Row[] = [];
  for (const isRaw of [false, true]) {
    rows.push(await HeadEnd.with(brokers, (headEnd) => rate(rig, headEnd, isRaw, points, 32, Math.min(days, 3))));
    rows.push(await HeadEnd.with(brokers, (headEnd) => rate(rig, headEnd, isRaw, 2 * points, 1, Math.min(days, 8))));
  }
  return rows;
}

const bytesOf = (store: string): number => statSync(store).size + statSync(`${store}-models`).size;

/** The seconds of `rebuild` and of `verify` after the month has been billed, less the time that a command takes to start. */
async function audits(store: string): Promise<number[]> {
  await elnota(store, ['settle', '--through', '2025-01']);
  const rounds: number[][] = [];
  for (let round = 0; round < 3; round++) {
    const start = (await elnota(store, ['rebuild', '--changed'])).seconds;
    rounds.push([
      (await elnota(store, ['rebuild'])).seconds - start,
      (await elnota(store, ['verify'])).seconds - start,
    ]);
  }
  return medians(rounds);
}

/** The seconds that a record takes on the month's last day, as a new one, when it is sent again, and when it is corrected. */
async function lastDay(
  headEnd: HeadEnd,
  watcher: Watcher,
  points: number,
  first: number,
  isRaw: boolean,
): Promise<number[]> {
  const rounds: number[][] = [];
  for (let quarter = first; quarter < first + 8; quarter++) {
    const round: number[] = [];
    // The records that are sent again are those of the day before, which has been folded.
    for (const [back, errorWh] of [
      [0, 0],
      [QUARTERS_A_DAY / 2, 0],
      [QUARTERS_A_DAY / 2, 1],
    ] as const) {
      const records = forPoints(points, (point) => ({
        ...quarterRecord(point, quarter - back, isRaw, errorWh),
        timestamp: undefined,
      }));
      await headEnd.whilePaused(() => headEnd.send(records));
      round.push((await seconds(() => watcher.caughtUp(headEnd.sent))) / points);
    }
    rounds.push(round);
  }
  return medians(rounds);
}

/** A month of single records, with a fold after each day. */
async function streamedMonth(
  { sizes, path, note }: Rig,
  headEnd: HeadEnd,
  isRaw: boolean,
  daily: readonly number[],
): Promise<Row[]> {
  const [points, name, store] = [sizes.yearPoints, nameOf(isRaw), path(`month-${nameOf(isRaw)}.db`)];
  await prepareStore(store, points, ONE_CHANNEL);
  const before = bytesOf(store);
  const service = await headEnd.serve(store);
  const watcher = new Watcher(store);
  let [folding, resending] = [0, [] as number[]];
  for (let day = 0; day < 31; day++) {
    note(`${name} of ${points} meters, day ${day + 1}`);
    const early = day === 30 ? 8 : 0;
    if (early > 0) resending = await lastDay(headEnd, watcher, points, day * QUARTERS_A_DAY, isRaw);
    await headEnd.send(
      quarters(points, day * QUARTERS_A_DAY + early, QUARTERS_A_DAY - early + Number(isRaw && day === 30), isRaw),
    );
    await watcher.caughtUp(headEnd.sent);
    folding += (await elnota(store, ['readings', 'fold'])).seconds;
  }
  watcher.close();
  await service.stop();
  await elnota(store, ['rebuild', '--changed']);
  const bytes = (bytesOf(store) - before) / headEnd.sent;
  const [rebuild = NaN, verify = NaN] = await audits(store);
  const [fresh = NaN, resent = NaN, corrected = NaN] = resending;
  const perMeter = (what: string, own: number, index: number): Row =>
    costs(
      `${what} of single ${name}, a meter and month`,
      'ms',
      [(daily[index] ?? NaN) / points, own / points],
      'daily messages',
      2,
    );
  return [
    { what: `Disk for single ${name}`, figure: bytes, unit: 'bytes/value', atMost: 25 },
    { what: `A fold of single ${name}, a meter and day`, figure: (1000 * folding) / 31 / points, unit: 'ms' },
    perMeter('Rebuild', rebuild, 0),
    perMeter('Verify', verify, 1),
    costs(`A resent one of single ${name} on the last day`, 'µs', [fresh, resent], 'a new one', 3),
    costs('A corrected one', 'µs', [fresh, corrected], 'a new one', 3),
  ];
}

export async function folds(rig: Rig, brokers: string): Promise<Row[]> {
  const [points, days, store] = [rig.sizes.yearPoints, daysFrom(FIRST_DAY, 31), rig.path('daily.db')];
  await prepareStore(store, points);
  const file = writeLines(rig.path('daily.jsonl'), 31 * points, (index) =>
    dayMessage(index % points, days[Math.floor(index / points)] ?? ''),
  );
  await elnota(store, ['readings', 'import', file]);
  const daily = await audits(store);
  const rows: Row[] = [];
  for (const isRaw of [false, true])
    rows.push(...(await HeadEnd.with(brokers, (headEnd) => streamedMonth(rig, headEnd, isRaw, daily))));
  return rows;
}
