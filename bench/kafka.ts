/** `elnota serve` in a process of its own, reading a message for each point and day from a real broker into SQLite. */
import { setTimeout as sleep } from 'node:timers/promises';
import { isPointStream, pointMonthOf } from '#metering';
import { HeadEnd, type KafkaRecord, POLL_MS, until, Watcher } from './processes';
import { Floor, memoryRow, prepareStore, quantile, type Rig, type Row, seconds } from './rig';
import { dayMessage, daysFrom, FIRST_DAY, forPoints, pointId } from './workload';

export const dayRecords = (points: number, day: string): KafkaRecord[] =>
  forPoints(points, (point) => ({ key: pointId(point), value: dayMessage(point, day) }));

/** Sends the records at a steady rate, and gives each one's milliseconds from being sent to being readable. */
export async function latencies(
  headEnd: HeadEnd,
  watcher: Watcher,
  records: readonly KafkaRecord[],
  perSecond: number,
  version?: string,
): Promise<number[]> {
  const [sentAt, waited] = [new Map<string, number[]>(), [] as number[]];
  let position = watcher.projected(version);
  const watching = until('the readings', () => {
    const streams = watcher.streams(position, (position = watcher.projected(version)));
    for (const stream of streams.filter(isPointStream))
      waited.push(performance.now() - (sentAt.get(pointMonthOf(stream).point)?.shift() ?? NaN));
    return waited.length >= records.length;
  });
  for (let sent = 0, began = performance.now(); sent < records.length;) {
    await sleep(POLL_MS);
    const some = records.slice(sent, Math.ceil(((performance.now() - began) / 1000) * perSecond));
    for (const { key } of some) sentAt.set(key, [...(sentAt.get(key) ?? []), performance.now()]);
    await headEnd.send(some);
    sent += some.length;
  }
  await watching;
  return waited;
}

async function measure({ sizes: { points, days, latencySeconds }, path, note }: Rig, headEnd: HeadEnd): Promise<Row[]> {
  await prepareStore(path('kafka.db'), points);
  const service = await headEnd.serve(path('kafka.db'));
  const [watcher, floor] = [new Watcher(path('kafka.db')), new Floor(path('floor.db'))];
  await headEnd.send(dayRecords(100, '2024-12-31'));
  await watcher.caughtUp(headEnd.sent);

  let spent = 0;
  for (const day of daysFrom(FIRST_DAY, days)) {
    note(`${points} points, ${day}`);
    const records = dayRecords(points, day);
    await headEnd.whilePaused(() => floor.take(records.map(({ value }) => value)).then(() => headEnd.send(records)));
    spent += await seconds(() => watcher.caughtUp(headEnd.sent));
  }
  const top = (points * days) / spent;

  note('latency');
  const count = Math.ceil((top / 2) * latencySeconds);
  const records = daysFrom('2025-02-01', Math.ceil(count / points)).flatMap((day) => dayRecords(points, day));
  const waited = await latencies(headEnd, watcher, records.slice(0, count), top / 2);
  watcher.close();
  return [
    { what: 'Ingest from Kafka into SQLite', figure: top, unit: 'messages/s', beside: floor.finish(), atLeast: 1 / 6 },
    { what: 'From a record to its peak at half that rate, p50', figure: quantile(waited, 0.5), unit: 'ms' },
    { what: 'The same, p99', figure: quantile(waited, 0.99), unit: 'ms' },
    memoryRow('serve', service.peakKb),
  ];
}

export async function kafka(rig: Rig, brokers: string): Promise<Row[]> {
  return (await HeadEnd.with(brokers, (headEnd) => measure(rig, headEnd))).slice(0, -1);
}

/** The same work on the large store, for the service's peak memory. */
export async function serve(rig: Rig, brokers: string): Promise<Row[]> {
  const sizes = { ...rig.sizes, points: rig.sizes.manyPoints, days: 3, latencySeconds: 1 };
  return (await HeadEnd.with(brokers, (headEnd) => measure({ ...rig, sizes }, headEnd))).slice(-1);
}
