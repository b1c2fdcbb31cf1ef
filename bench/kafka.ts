/** `elnota serve` in a process of its own, reading from a real broker into SQLite. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import Sqlite from 'better-sqlite3';
import { Kafka, logLevel, Partitioners } from 'kafkajs';
import { chunks } from '#basics';
import { pointMonthOf } from '#metering';
import { Floor, memoryRow, openWithContracts, PROGRAM, quantile, type Rig, type Row, seconds } from './rig';
import { dayMessage, daysFrom, FIRST_DAY, forPoints, pointId } from './workload';

const POLL_MS = 10;
const MAX_WAIT_MS = 120_000;

type Record = { key: string; value: Buffer };

/** Sees readings as they become readable: once the projections' checkpoint has passed them. */
class Watcher {
  private readonly db: Sqlite.Database;
  private position = 0;

  constructor(path: string) {
    this.db = new Sqlite(path, { readonly: true });
    this.db.prepare('ATTACH ? AS models').run(`${path}-models`);
  }

  async until(count: number, onReadable?: (point: string) => void): Promise<void> {
    const checkpoint = this.db.prepare<[], string>('SELECT position FROM checkpoint').pluck();
    const streams = this.db
      .prepare<[number, number], string>(
        "SELECT stream FROM events WHERE position > ? AND position <= ? AND type = 'ReadingsReceived'",
      )
      .pluck();
    for (const began = performance.now(); count > 0;) {
      await sleep(POLL_MS);
      if (performance.now() - began > MAX_WAIT_MS) throw new Error(`${count} readings never became readable`);
      const reached = Number(checkpoint.get());
      const found = streams.all(this.position, reached);
      if (onReadable) for (const stream of found) onReadable(pointMonthOf(stream).point);
      count -= found.length;
      this.position = reached;
    }
  }

  close(): void {
    this.db.close();
  }
}

/** Sends the records at a steady rate, and gives each one's milliseconds from being sent to being readable. */
async function latencies(
  records: readonly Record[],
  perSecond: number,
  send: (some: readonly Record[]) => Promise<void>,
  watcher: Watcher,
): Promise<number[]> {
  const sentAt = new Map<string, number[]>();
  const waited: number[] = [];
  const watching = watcher.until(records.length, (point) =>
    waited.push(performance.now() - (sentAt.get(point)?.shift() ?? NaN)),
  );
  for (let sent = 0, began = performance.now(); sent < records.length;) {
    await sleep(POLL_MS);
    const some = records.slice(sent, Math.ceil(((performance.now() - began) / 1000) * perSecond));
    for (const { key } of some) sentAt.set(key, [...(sentAt.get(key) ?? []), performance.now()]);
    await send(some);
    sent += some.length;
  }
  await watching;
  return waited;
}

async function measure({ sizes: { points, days, latencySeconds }, path, note }: Rig, brokers: string): Promise<Row[]> {
  const prefix = `bench-${process.pid}.`;
  const topic = `${prefix}meter.readings.v1`;
  const client = new Kafka({ brokers: brokers.split(','), logLevel: logLevel.NOTHING });
  const [admin, producer] = [client.admin(), client.producer({ createPartitioner: Partitioners.DefaultPartitioner })];
  await Promise.all([admin.connect(), producer.connect(), (await openWithContracts(path('kafka.db'), points)).close()]);
  const env = {
    ELNOTA_KAFKA_BROKERS: brokers,
    ELNOTA_KAFKA_TOPIC_PREFIX: prefix,
    ELNOTA_KAFKA_GROUP: `${prefix}group`,
    ELNOTA_LOG_LEVEL: 'error',
  };
  const args = [PROGRAM, 'serve', '--store', path('kafka.db'), '--port', '0', '--roles', 'ingest,project,publish'];
  const service = spawn(process.execPath, args, { env, stdio: ['ignore', 'ignore', 'inherit'] });
  const [watcher, floor] = [new Watcher(path('kafka.db')), new Floor(path('floor.db'))];
  const recordsOf = (day: string): Record[] =>
    forPoints(points, (point) => ({ key: pointId(point), value: dayMessage(point, day) }));
  const send = async (records: readonly Record[]): Promise<void> => {
    for (const messages of chunks(records, 2000)) await producer.send({ topic, messages });
  };
  try {
    for (let tries = 0; tries < 300 && !(await admin.listTopics()).includes(topic); tries++) await sleep(100);
    await send(recordsOf('2024-12-31').slice(0, 100));
    await watcher.until(100);

    let spent = 0;
    for (const day of daysFrom(FIRST_DAY, days)) {
      note(`${points} points, ${day}`);
      const records = recordsOf(day);
      // The service waits while the day is put on the topic: a head-end does not share its cores.
      service.kill('SIGSTOP');
      await floor.take(records.map(({ value }) => value));
      await send(records);
      service.kill('SIGCONT');
      spent += await seconds(() => watcher.until(points));
    }
    const top = (points * days) / spent;

    note('latency');
    const count = Math.ceil((top / 2) * latencySeconds);
    const waited = await latencies(
      daysFrom('2025-02-01', Math.ceil(count / points))
        .flatMap(recordsOf)
        .slice(0, count),
      top / 2,
      send,
      watcher,
    );
    return [
      {
        what: 'Ingest from Kafka into SQLite',
        figure: top,
        unit: 'messages/s',
        beside: floor.finish(),
        atLeast: 1 / 6,
      },
      { what: 'From a record to its peak at half that rate, p50', figure: quantile(waited, 0.5), unit: 'ms' },
      { what: 'The same, p99', figure: quantile(waited, 0.99), unit: 'ms' },
      memoryRow(
        'serve',
        Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${String(service.pid)}/status`, 'utf8'))?.[1]),
      ),
    ];
  } finally {
    if (service.kill('SIGKILL')) await once(service, 'exit');
    watcher.close();
    await admin.deleteTopics({ topics: (await admin.listTopics()).filter((name) => name.startsWith(prefix)) });
    await Promise.all([admin.disconnect(), producer.disconnect()]);
  }
}

export async function kafka(rig: Rig, brokers: string): Promise<Row[]> {
  return (await measure(rig, brokers)).slice(0, -1);
}

/** The same work on the large store, for the service's peak memory. */
export async function serve(rig: Rig, brokers: string): Promise<Row[]> {
  const sizes = { ...rig.sizes, points: rig.sizes.manyPoints, days: 3, latencySeconds: 1 };
  return (await measure({ ...rig, sizes }, brokers)).slice(-1);
}
