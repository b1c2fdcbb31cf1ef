/** Ingestion into PostgreSQL, beside the usual design of a row per value. */
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { Client } from 'pg';
import { from as copyFrom } from 'pg-copy-streams';
import { chunks } from '#basics';
import { BATCH, ingest, openWithContracts, type Rig, type Row, seconds } from './rig';
import { dayMessage, daysFrom, FIRST_DAY, forPoints, VALUES_A_DAY } from './workload';

/** The peer would take many minutes over a month. Its index stays small so, which is to its advantage. */
const PEER_DAYS = 2;

function rowsOf(bytes: Buffer): string {
  const { meteringPoint, start, channels } = JSON.parse(bytes.toString()) as {
    meteringPoint: string;
    start: string;
    channels: Record<string, number[]>;
  };
  const times = Array.from({ length: 96 }, (_, quarter) =>
    new Date(Date.parse(start) + quarter * 900_000).toISOString(),
  );
  return Object.entries(channels)
    .flatMap(([channel, values]) =>
      values.map((value, quarter) => `${meteringPoint}\t${channel}\t${times[quarter] ?? ''}\t${value}\n`),
    )
    .join('');
}

async function measure(url: string, { sizes: { points, days }, note }: Rig): Promise<Row[]> {
  const peer = new Client(url);
  await peer.connect();
  await peer.query(
    'CREATE TABLE readings (point text, channel text, start timestamptz, kwh numeric, PRIMARY KEY (point, channel, start))',
  );
  const elnota = await openWithContracts(url, points);
  let [spent, peerSpent] = [0, 0];
  for (const [index, day] of daysFrom(FIRST_DAY, days).entries()) {
    note(`${points} points, ${day}`);
    const messages = forPoints(points, (point) => dayMessage(point, day));
    spent += await seconds(() => ingest(elnota, messages));
    for (const batch of index < PEER_DAYS ? chunks(messages, BATCH) : []) {
      const rows = Readable.from(batch).map((bytes: Buffer) => rowsOf(bytes));
      peerSpent += await seconds(() => pipeline(rows, peer.query(copyFrom('COPY readings FROM STDIN'))));
    }
  }
  await Promise.all([peer.end(), elnota.close()]);
  const beside = { what: 'a row per value by COPY', figure: (points * PEER_DAYS * VALUES_A_DAY) / peerSpent };
  return [
    {
      what: 'Ingest into PostgreSQL',
      figure: (points * days * VALUES_A_DAY) / spent,
      unit: 'values/s',
      beside,
      atLeast: 4,
    },
  ];
}

let databases = 0;

/** Gives `work` the URL of a new database, which is empty or a copy of another, and drops it afterwards. */
export async function withDatabase<T>(
  serverUrl: string,
  work: (url: string) => Promise<T>,
  copyOf?: string,
): Promise<T> {
  const [server, name] = [new Client(serverUrl), `elnota_bench_${process.pid}_${++databases}`];
  await server.connect();
  await server.query(`CREATE DATABASE ${name} ${copyOf ? `TEMPLATE ${new URL(copyOf).pathname.slice(1)}` : ''}`);
  try {
    return await work(Object.assign(new URL(serverUrl), { pathname: `/${name}` }).href);
  } finally {
    await server.query(`DROP DATABASE ${name} WITH (FORCE)`);
    await server.end();
  }
}

export function postgres(rig: Rig, serverUrl: string): Promise<Row[]> {
  return withDatabase(serverUrl, (url) => measure(url, rig));
}
