/** Inputs that are small on the wire or ordinary in kind, and could take all the memory or keep the service from answering. */
import { writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { monthsBetween } from '#calendar';
import { elnota, HeadEnd, type KafkaRecord, Service, Watcher, writeLines, writeList } from './processes';
import { memoryRow, prepareStore, type Rig, type Row } from './rig';
import { contractsFor, forPoints, monthMessage, pointId, quarterRecord } from './workload';

const METERS = 10_000;
const CUSTOMERS_POINTS = 900;
const YEAR = monthsBetween('2025-01', '2025-12');

async function backlog({ path }: Rig, brokers: string, what: string, batches: Iterable<KafkaRecord[]>): Promise<Row> {
  const store = path(`${what}.db`);
  await prepareStore(store, METERS);
  return HeadEnd.with(brokers, async (headEnd) => {
    const [service, watcher] = [await headEnd.serve(store), new Watcher(store)];
    await headEnd.whilePaused(async () => {
      for (const batch of batches) await headEnd.send(batch, { isPacked: true });
    });
    await watcher.caughtUp(headEnd.sent);
    watcher.close();
    return memoryRow(`serve, with ${what}`, service.peakKb);
  });
}

function* quarters(): Generator<KafkaRecord[]> {
  for (let quarter = 0; quarter < 96; quarter++)
    yield forPoints(METERS, (point) => quarterRecord(point, quarter, false));
}

/** The batches take turns to be within both limits, past that of a record, and past that of a batch. */
function* padded(): Generator<KafkaRecord[]> {
  let point = 0;
  const record = (mib: number): KafkaRecord => {
    const { key, value } = quarterRecord(point++, 0, false);
    return { key, value: Buffer.concat([value, Buffer.alloc(mib << 20, ' ')]) };
  };
  for (let round = 0; round < 12; round++) {
    const first = record(15);
    yield* [[first, first], [record(31)], [record(120)]];
  }
}

/** The longest that a health check waits during the request, and the memory of a service that has done nothing else. */
async function during(store: string, what: string, route: string, init?: RequestInit): Promise<Row[]> {
  const service = await Service.start(store, 'api');
  const request = { isDone: false };
  const began = performance.now();
  const answered = (async (): Promise<number> => {
    const { status, body } = await service.get(`/v1/${route}`, init);
    await body?.pipeTo(new WritableStream());
    if (status !== (what.startsWith('refusing') ? 400 : 200)) throw new Error(`${route} answers ${status}`);
    return (performance.now() - began) / 1000;
  })().finally(() => (request.isDone = true));
  let longest = 0;
  while (!request.isDone) {
    const asked = performance.now();
    await (await service.get('/health/ready')).text();
    longest = Math.max(longest, performance.now() - asked);
    await sleep(10);
  }
  const rows = [
    { what: `Time: ${what}`, figure: await answered, unit: 's' },
    { what: `Longest health check: ${what}`, figure: longest, unit: 'ms', atMost: 200 },
    memoryRow(what, service.peakKb),
  ];
  await service.stop();
  return rows;
}

export async function requests({ path, note }: Rig): Promise<Row[]> {
  const store = path('customer.db');
  const contracts = contractsFor(CUSTOMERS_POINTS, undefined, 0, {
    customer: { id: 'K', name: 'Exempel AB', business: true },
  });
  await elnota(store, [
    'contracts',
    'import',
    writeList(path('contracts.json'), contracts.length, (at) => contracts[at]?.value),
  ]);
  const lineOf = (at: number): Buffer => monthMessage(Math.floor(at / 12), YEAR[at % 12] ?? '');
  await elnota(store, ['readings', 'import', writeLines(path('year.jsonl'), 12 * CUSTOMERS_POINTS, lineOf)]);
  const register = (year: number): string =>
    JSON.stringify({
      meteringPoint: 'P',
      start: `${year}-01-01T00:00Z`,
      resolution: 'PT5M',
      registers: { activeImport: forPoints(13, (step) => 100 * year + step) },
    });
  writeFileSync(path('registers.jsonl'), [2000, 2026].map(register).join('\n'));
  await elnota(store, ['readings', 'import', path('registers.jsonl')]);

  const post = (body: string): RequestInit => ({
    method: 'POST',
    headers: { 'content-type': 'application/json', 'content-encoding': 'gzip' },
    body: gzipSync(body),
  });
  const zeros = (count: number): RequestInit =>
    post(
      `{"meteringPoint":"P","start":"2025-01-01T00:00Z","resolution":"PT5M","channels":{"activeImport":[${'0,'.repeat(count)}0]}}`,
    );
  const more = contractsFor(50_000, undefined, CUSTOMERS_POINTS).map(({ value }) => value);
  const rows: Row[] = [];
  for (const [what, route, init] of [
    ['a dry run of 10 800 invoices', 'settlements/preview?through=2025-12'],
    ['a run of 5 400 invoices', 'settlements', post('{"through":"2025-06"}')],
    ['the replay of a customer with 5 400 documents', 'customers/K/replay'],
    ["the export of that customer's 900 points and a year", 'customers/K/export'],
    ['verification', 'verification'],
    ['advice on two subscriptions', `advice?point=${pointId(19)}&tariff=skanska-energi/hsp`],
    ['a comparison of tariffs', `comparison?point=${pointId(19)}&company=gotene`],
    ['the gaps between registers of 2000 and 2026', 'gaps?point=P'],
    ['refusing 24 million values', 'readings', zeros(24e6)],
    ['refusing 199 000 empty contracts', 'contracts', post(JSON.stringify(Array(199_000).fill({})))],
    ['importing 50 000 contracts', 'contracts', post(JSON.stringify(more))],
  ] as [string, string, RequestInit?][]) {
    note(what);
    rows.push(...(await during(store, what, route, init)));
  }
  note('customers export');
  return [
    ...rows,
    memoryRow('customers export, of 900 points and a year', (await elnota(store, ['customers', 'export', 'K'])).peakKb),
  ];
}

export async function backlogs(rig: Rig, brokers: string): Promise<Row[]> {
  return [
    await backlog(rig, brokers, 'a packed backlog of 960 000 records', quarters()),
    await backlog(rig, brokers, 'packed records that are padded to 15, 31 and 120 MiB', padded()),
  ];
}
