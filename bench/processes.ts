/** Elnota as its users run it: a command, or a service that reads from a real broker. */
import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import Sqlite from 'better-sqlite3';
import { type Admin, CompressionTypes, Kafka, logLevel, Partitioners, type Producer } from 'kafkajs';
import { chunks } from '#basics';
import { PROGRAM } from './rig';

export const POLL_MS = 10;
const MAX_WAIT_MS = 900_000;

export interface KafkaRecord {
  readonly key: string;
  readonly value: Buffer;
  readonly timestamp?: string;
}

export interface Ran {
  readonly seconds: number;
  readonly peakKb: number;
  readonly json: unknown;
}

/** From /proc, since the peak that getrusage gives starts at the size of the process that forked. */
const REPORT_PEAK = String.raw`data:text/javascript,import fs from 'node:fs'; import { isMainThread } from 'node:worker_threads';
  if (isMainThread) process.on('exit', () => fs.writeSync(3, /VmHWM:\s*(\d+)/.exec(fs.readFileSync('/proc/self/status', 'utf8'))[1]))`;

/** Runs a command on a store. A long answer is not kept. */
export async function elnota(
  store: string,
  words: readonly string[],
  nodeOptions: readonly string[] = [],
): Promise<Ran> {
  const began = performance.now();
  const child = spawn(process.execPath, ['--import', REPORT_PEAK, ...nodeOptions, PROGRAM, ...words, '--json'], {
    env: { ELNOTA_STORE: store },
    stdio: ['ignore', 'pipe', 'ignore', 'pipe'],
  });
  let [answer, peak] = ['', ''];
  child.stdout?.on('data', (text: Buffer) => (answer += answer.length < 1e6 ? text.toString() : ''));
  child.stdio[3]?.on('data', (text: Buffer) => (peak += text.toString()));
  const [status] = (await once(child, 'close')) as [number];
  if (status !== 0 && status !== 3) throw new Error(`elnota ${words.join(' ')} exits ${status}`);
  const json: unknown = answer.length < 1e6 ? JSON.parse(answer) : undefined;
  return { seconds: (performance.now() - began) / 1000, peakKb: Number(peak), json };
}

/** Writes a line for each number below `count`, in pieces, and gives the path. */
export function writeLines(path: string, count: number, lineOf: (index: number) => string | Buffer): string {
  writeFileSync(path, '');
  for (let first = 0; first < count; first += 1000) {
    const lines = Array.from({ length: Math.min(1000, count - first) }, (_, index) => lineOf(first + index));
    appendFileSync(path, `${lines.join('\n')}\n`);
  }
  return path;
}

export function writeList(path: string, count: number, itemOf: (index: number) => unknown): string {
  const lineOf = (index: number): string =>
    `${index === 0 ? '[' : ','}${JSON.stringify(itemOf(index))}${index === count - 1 ? ']' : ''}`;
  return writeLines(path, count, lineOf);
}

export async function until(what: string, holds: () => boolean | Promise<boolean>, pollMs = POLL_MS): Promise<void> {
  const began = performance.now();
  while (!(await holds())) {
    if (performance.now() - began > MAX_WAIT_MS) throw new Error(`the benchmark gave up waiting for ${what}`);
    await sleep(pollMs);
  }
}

async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  server.close();
  return port;
}

/** The processor time of a process on this machine. Linux counts it in hundredths of a second. */
export function cpuSeconds(pid: number | undefined): number {
  const [user, system] = readFileSync(`/proc/${String(pid)}/stat`, 'utf8')
    .replace(/^.*\) /, '')
    .split(' ')
    .slice(11);
  return (Number(user) + Number(system)) / 100;
}

export class Service {
  private constructor(
    readonly process: ChildProcess,
    private readonly port: number,
  ) {}

  static async start(
    store: string,
    roles: string,
    env: NodeJS.ProcessEnv = {},
    nodeOptions: readonly string[] = [],
  ): Promise<Service> {
    const port = await freePort();
    const words = [...nodeOptions, PROGRAM, 'serve', '--store', store, '--port', String(port), '--roles', roles];
    const child = spawn(process.execPath, words, {
      env: { ELNOTA_LOG_LEVEL: 'error', ELNOTA_HTTP_RATE: '1000000', ...env },
      stdio: ['ignore', 'ignore', 'inherit'],
    });
    const service = new Service(child, port);
    const kill = (): boolean => child.kill('SIGKILL');
    process.on('exit', kill);
    child.on('exit', () => process.off('exit', kill));
    const isReady = (): Promise<boolean> =>
      service.get('/health/ready').then(
        ({ ok }) => ok,
        () => false,
      );
    await until('the service', isReady, 200);
    return service;
  }

  get peakKb(): number {
    return Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${String(this.process.pid)}/status`, 'utf8'))?.[1]);
  }

  get(path: string, init?: RequestInit): Promise<Response> {
    return fetch(`http://127.0.0.1:${this.port}${path}`, init);
  }

  /** Calls the API. With a body, it is a POST. */
  async api<T>(path: string, body?: object): Promise<T> {
    const post = { method: 'POST', headers: { 'content-type': 'application/json' }, body: JSON.stringify(body) };
    const response = await fetch(`http://127.0.0.1:${this.port}/v1${path}`, body && post);
    if (!response.ok) throw new Error(`${path} answers ${await response.text()}`);
    return (await response.json()) as T;
  }

  async metric(name: string): Promise<number> {
    const text = await (await this.get('/metrics')).text();
    return Number(new RegExp(`^${name} (.+)$`, 'm').exec(text)?.[1]);
  }

  async stop(): Promise<void> {
    if (this.process.kill('SIGKILL')) await once(this.process, 'exit');
  }
}

let topics = 0;

/** A readings topic of its own, and the services that read it. */
export class HeadEnd {
  readonly topic: string;
  readonly services: Service[] = [];
  sent = 0;
  private readonly prefix = `bench-${process.pid}-${++topics}.`;
  private readonly admin: Admin;
  private readonly producer: Producer;

  private constructor(readonly brokers: string) {
    this.topic = `${this.prefix}meter.readings.v1`;
    const client = new Kafka({ brokers: brokers.split(','), logLevel: logLevel.NOTHING });
    [this.admin, this.producer] = [
      client.admin(),
      client.producer({ createPartitioner: Partitioners.DefaultPartitioner }),
    ];
  }

  static async with<T>(brokers: string, work: (headEnd: HeadEnd) => Promise<T>): Promise<T> {
    const headEnd = new HeadEnd(brokers);
    const { admin, producer, services, prefix } = headEnd;
    await Promise.all([admin.connect(), producer.connect()]);
    try {
      return await work(headEnd);
    } finally {
      await Promise.all(services.map((service) => service.stop()));
      await admin.deleteTopics({ topics: (await admin.listTopics()).filter((name) => name.startsWith(prefix)) });
      await Promise.all([admin.disconnect(), producer.disconnect()]);
    }
  }

  async serve(store: string, roles = 'ingest,project,publish', nodeOptions: readonly string[] = []): Promise<Service> {
    const env = {
      ELNOTA_KAFKA_BROKERS: this.brokers,
      ELNOTA_KAFKA_TOPIC_PREFIX: this.prefix,
      // A service that is paused for longer than its session would have to join again.
      ELNOTA_KAFKA_SESSION_TIMEOUT: '5m',
    };
    const service = await Service.start(store, roles, env, nodeOptions);
    this.services.push(service);
    return service;
  }

  async send(records: readonly KafkaRecord[], { isPacked = false } = {}): Promise<void> {
    const compression = isPacked ? CompressionTypes.GZIP : CompressionTypes.None;
    for (const messages of chunks(records, 2000))
      await this.producer.send({ topic: this.topic, messages, compression });
    this.sent += records.length;
  }

  /** The services wait meanwhile, since a head-end does not share their cores. */
  async whilePaused(work: () => Promise<unknown>): Promise<void> {
    for (const { process } of this.services) process.kill('SIGSTOP');
    await work();
    for (const { process } of this.services) process.kill('SIGCONT');
  }
}

/** Looks into a SQLite store, to see how far the service has come without asking it. */
export class Watcher {
  private readonly db: Sqlite.Database;

  constructor(path: string) {
    this.db = new Sqlite(path, { readonly: true });
    this.db.prepare('ATTACH ? AS models').run(`${path}-models`);
  }

  /** The position that these projections, or all, have reached. */
  projected(version = '*'): number {
    return this.number('SELECT min(CAST(position AS integer)) FROM checkpoints WHERE version GLOB ?', version);
  }

  /** The streams of the events between two positions. */
  streams(after: number, through: number): string[] {
    const query = this.db.prepare<[number, number], string>(
      'SELECT stream FROM events WHERE position > ? AND position <= ?',
    );
    return query.pluck().all(after, through);
  }

  /** Waits until this many records are in the log, and have been projected. */
  async caughtUp(records: number, version?: string): Promise<void> {
    await until('ingestion', () => this.number("SELECT sum(value) FROM cursors WHERE name GLOB 'offset:*'") >= records);
    const end = this.number('SELECT max(position) FROM events');
    await until('the projections', () => this.projected(version) >= end);
  }

  close(): void {
    this.db.close();
  }

  private number(query: string, ...parameters: string[]): number {
    return Number(this.db.prepare(query).pluck().get(parameters));
  }
}
