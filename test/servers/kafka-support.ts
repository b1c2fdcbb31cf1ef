/** The built service as a process of its own, on the broker that ELNOTA_TEST_KAFKA_BROKERS names. */
import { type ChildProcess, execFile, spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { type Admin, Kafka, logLevel, type Message, Partitioners } from 'kafkajs';
import { Broker, kafkaSettings, type TopicName } from '#messaging';
import { readAll } from '../../libs/messaging/kafka/read-all';
import { CLOUD_EVENT, documentEvent, noticeEvent, statementEvent } from '../../libs/messaging/rules/topics';

export const ROOT = join(__dirname, '../..');
const MAIN = join(ROOT, 'dist/apps/cli/main.js');

/** Counts the deliveries in a SQLite log from which no live events have been discarded. */
export const COUNT_DELIVERIES = `SELECT total(coalesce(data ->> 'count', 1)) FROM events
  WHERE type = 'ReadingsReceived' OR stream GLOB 'live-*'`;

export function required(variable: string) {
  const value = process.env[variable];
  if (!value) throw new Error(`${variable} is not set: run \`export $(test/services up)\``);
  return value;
}

/** As in `services('restart', 'kafka')`. */
export async function services(...args: string[]) {
  required('ELNOTA_SERVICES_DIR');
  await promisify(execFile)(join(ROOT, 'test/services'), args);
}

/** Tries until nothing is thrown. The limit is generous, since it is reached only by a test that fails. */
export async function eventually<T>(attempt: () => T | Promise<T>, limitMs = 90_000) {
  for (const began = Date.now(); ; await sleep(100)) {
    try {
      return await attempt();
    } catch (error) {
      if (Date.now() - began > limitMs) throw error;
    }
  }
}

/** A command of the built program, in an environment of its own. */
export function elnota(env: Record<string, string>, ...args: string[]) {
  return new Promise<{ status: unknown; stdout: string; stderr: string }>((resolve) =>
    execFile(process.execPath, [MAIN, ...args], { env }, (error, stdout, stderr) =>
      resolve({ status: error?.code ?? 0, stdout, stderr }),
    ),
  );
}

const children = new Set<ChildProcess>();
const brokers: Broker[] = [];
afterEach(async () => {
  for (const child of children) child.kill('SIGKILL');
  await Promise.all(brokers.splice(0).map((broker) => broker.close()));
});

/** Starts `elnota serve` on a free port, and returns once it listens. It is killed when the test ends. */
export async function serve(env: Record<string, string>) {
  const child = spawn(process.execPath, [MAIN, 'serve', '--port', '0'], {
    env: { PATH: process.env.PATH, ...env },
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  children.add(child);
  const closed = once(child, 'close').finally(() => children.delete(child));
  const lines: string[] = [];
  const url = await new Promise<string>((resolve, reject) => {
    createInterface(child.stderr).on('line', (line) => {
      lines.push(line);
      if (line.includes('"listening"')) resolve(JSON.parse(line).url);
    });
    void closed.then(() => reject(new Error(`elnota serve ended:\n${lines.join('\n')}`)));
  });

  async function problems(): Promise<Record<string, string>> {
    const response = await fetch(`${url}/health/ready`);
    const body: any = await response.json();
    expect(response.status).toBe(Object.keys(body.problems).length === 0 ? 200 : 503);
    return body.problems;
  }

  return {
    url,
    lines,
    problems,
    ready: () => eventually(async () => expect(await problems()).toEqual({})),
    async metric(name: string) {
      const text = await (await fetch(`${url}/metrics`)).text();
      return Number(new RegExp(`^elnota_${name} (.*)$`, 'm').exec(text)?.[1]);
    },
    signal: (signal: NodeJS.Signals) => child.kill(signal),
    /** Gives the exit status. */
    async stop(signal: NodeJS.Signals = 'SIGTERM'): Promise<number | null> {
      child.kill(signal);
      return (await closed)[0];
    },
  };
}

/** Topics and a consumer group that no other test uses. `env` points a service at them. */
export function kafkaScene(addresses = required('ELNOTA_TEST_KAFKA_BROKERS')) {
  const env = {
    ELNOTA_KAFKA_BROKERS: addresses,
    ELNOTA_KAFKA_TOPIC_PREFIX: `test-${randomBytes(4).toString('hex')}.`,
    ELNOTA_KAFKA_PARTITIONS: '3',
    ELNOTA_KAFKA_SESSION_TIMEOUT: '6s',
  };
  const broker = new Broker(kafkaSettings(env)!);
  brokers.push(broker);
  const kafka = new Kafka({ brokers: broker.settings.brokers, logLevel: logLevel.NOTHING });

  async function admin<T>(work: (admin: Admin) => Promise<T>) {
    const client = kafka.admin();
    await client.connect();
    return work(client).finally(() => client.disconnect());
  }

  return {
    env,
    broker,
    admin,
    producer: (config = {}) => kafka.producer({ createPartitioner: Partitioners.DefaultPartitioner, ...config }),

    /** Creates a topic with settings of its own, before the service would. */
    async create(topic: TopicName, config: Record<string, string>) {
      const configEntries = Object.entries(config).map(([name, value]) => ({ name, value }));
      const topics = [{ topic: broker.nameOf(topic), numPartitions: broker.settings.partitions, configEntries }];
      await admin((client) => client.createTopics({ topics, waitForLeaders: false }));
    },

    /** Deletes a topic and makes it again. */
    async replace(topic: TopicName) {
      const before = await broker.idOf(topic);
      await admin((client) => client.deleteTopics({ topics: [broker.nameOf(topic)] }));
      await this.create(topic, {});
      await eventually(async () => expect((await broker.ranges(topic))[0]!.topicId).not.toBe(before));
    },

    /** Deletes all of a topic's records, as its retention would. */
    async expire(name: TopicName) {
      const topic = broker.nameOf(name);
      await admin(async (client) => {
        const partitions = await client.fetchTopicOffsets(topic);
        await client.deleteTopicRecords({ topic, partitions });
      });
    },

    async configure(topic: TopicName, config: Record<string, string>) {
      const configEntries = Object.entries(config).map(([name, value]) => ({ name, value }));
      const resources = [{ type: 2, name: broker.nameOf(topic), configEntries }];
      await eventually(() => admin((client) => client.alterConfigs({ resources, validateOnly: false })));
    },

    /** Has the broker compact a topic, and sets it back. `last` is sent to close the segment of its key's partition. */
    async compact(topic: TopicName, last: { key: string; value: string }) {
      await this.configure(topic, { 'cleanup.policy': 'compact', 'segment.ms': '1', 'min.cleanable.dirty.ratio': '0' });
      await sleep(1000);
      await broker.send(topic, [last]);
      const offsets = (await broker.ranges(topic)).reduce((sum, { end }) => sum + end, 0);
      await eventually(async () => expect((await this.read(topic)).length).toBeLessThan(offsets));
      await this.configure(topic, { 'cleanup.policy': 'delete' });
    },

    /** Sends records of readings, at least once. An object is sent as JSON, keyed by its point. */
    async send(records: readonly (Message | { meteringPoint: string })[]) {
      const messages = records.map((record) =>
        'meteringPoint' in record ? { key: record.meteringPoint, value: JSON.stringify(record) } : record,
      );
      await eventually(() => broker.send('readings', messages as any, { compress: false }));
    },

    /** All that a topic holds, partition by partition. */
    async read(topic: TopicName) {
      const found: { partition: number; key?: string; value: Buffer; headers: Record<string, string> }[] = [];
      const ranges = await broker.ranges(topic);
      await readAll(broker, topic, ranges, new AbortController().signal, async ({ partition, records }) => {
        for (const { key, value, headers = {} } of records) {
          const texts = Object.fromEntries(Object.entries(headers).map(([name, text]) => [name, String(text)]));
          found.push({ partition, key: key?.toString(), value: value!, headers: texts });
        }
      });
      return found.sort((a, b) => a.partition - b.partition);
    },

    /** The first copy of each CloudEvent on a topic. Every later copy must be the same to the byte. */
    async events(topic: 'invoices' | 'statements' | 'notices') {
      const first = new Map<string, string>();
      for (const { key, value, headers } of await this.read(topic)) {
        const event = { invoices: documentEvent, statements: statementEvent, notices: noticeEvent }[topic].parse(
          JSON.parse(String(value)),
        );
        expect([key, headers['content-type']]).toEqual([event.subject, CLOUD_EVENT]);
        if (!first.has(event.id)) first.set(event.id, String(value));
        expect(String(value)).toBe(first.get(event.id));
      }
      return [...first.values()].map((value) => JSON.parse(value));
    },
  };
}
