import { openStore, startElnota } from '#elnota';
import { chain, emptyStream, pagesOf, sha256 } from '#event-store';
import { ImportFinished, ImportStarted, importStream, SummarizeReadings, unfinishedImports } from '#metering';
import { scratchFile, scratchPath } from '../../test/support/scratch';
import { FormatsModule } from './formats.module';
import { ImportReadings, KeyReused } from './import-readings';
import { fileSource, requestSource, type Source } from './source';

const message = (kwh: number, point = 'P') =>
  JSON.stringify({
    meteringPoint: point,
    start: '2025-01-01T00:00:00Z',
    resolution: 'PT1H',
    channels: { activeImport: [kwh] },
  });
const body = (kwh: number, key?: string) => requestSource('the request', [Buffer.from(message(kwh))], key);

let nowMs: number;
let elnota: Awaited<ReturnType<typeof startElnota>>;
beforeEach(async () => {
  nowMs = Date.parse('2025-02-01T00:00:00Z');
  elnota = await startElnota(await openStore({ store: scratchPath('elnota.db'), clock: () => nowMs++ }), [
    FormatsModule,
  ]);
});
afterEach(() => elnota.close());

async function outcomes(sources: Source[], options = {}) {
  const { files } = await elnota.commands.execute(new ImportReadings(sources, options, { actor: 'test' }));
  return files.map(({ outcome }) => outcome).join();
}
const energyOf = async (point = 'P') =>
  (await elnota.queries.execute(new SummarizeReadings(point))).activeImport?.energy;

async function eventCount() {
  let count = 0;
  for await (const { events } of pagesOf(elnota.store.log))
    count += events.filter(({ type }) => /^(Import|Readings)/.test(type)).length;
  return count;
}

test('a file counts once, whatever its name, unless it is asked for again', async () => {
  const [a, b, copy] = [1, 2, 1].map((kwh) => scratchFile('readings.jsonl', message(kwh))) as [string, string, string];
  expect(await outcomes([a, b, copy].map((path) => fileSource(path)))).toBe('imported,imported,already-imported');
  const count = await eventCount();
  expect(await outcomes([fileSource(a)])).toBe('already-imported');
  expect([await eventCount(), await energyOf()]).toEqual([count, '2.000']);
  expect(await outcomes([fileSource(a, true)])).toBe('imported');
  expect(await energyOf()).toBe('1.000');
});

test('a dry run, and a fault in the last file, store nothing', async () => {
  const [good, bad] = [
    scratchFile('good.jsonl', message(1)),
    scratchFile('bad.jsonl', `${message(1)}\n${message(-1)}`),
  ];
  expect(await outcomes([fileSource(good)], { dryRun: true })).toBe('dry-run');
  await expect(outcomes([fileSource(good), fileSource(bad)])).rejects.toThrow(
    `${bad}: line 2: channels.activeImport[0]`,
  );
  await expect(outcomes([fileSource(`${good}.gone`)])).rejects.toThrow('there is no such file');
  expect(await eventCount()).toBe(0);
});

test.each([2, 3, 4])('an import cut off at write %i is completed, and ranks as of its start', async (failing) => {
  const path = scratchFile('big.jsonl', Array.from({ length: 2500 }, (_, index) => message(1, `P${index}`)).join('\n'));
  const { log } = elnota.store;
  const append = log.append.bind(log);
  let writes = 0;
  log.append = (events) => (++writes === failing ? Promise.reject(new Error('killed')) : append(events));
  await expect(outcomes([fileSource(path)])).rejects.toThrow('killed');
  expect(await elnota.store.read(unfinishedImports)).toEqual([{ name: 'big.jsonl' }]);

  await outcomes([requestSource('a correction', [Buffer.from(message(5, 'P2499'))])]);
  expect(await outcomes([fileSource(path)])).toBe('resumed');
  expect(await elnota.store.read(unfinishedImports)).toEqual([]);
  expect([await eventCount(), await energyOf('P2498'), await energyOf('P2499')]).toEqual([2503, '1.000', '5.000']);
});

test('requests without a key all count', async () => {
  for (const kwh of [1, 2, 1]) expect(await outcomes([body(kwh)])).toBe('imported');
  expect(await energyOf()).toBe('1.000');
});

test('a key makes a request count once, and is refused with other content', async () => {
  expect(await outcomes([body(1, 'a')])).toBe('imported');
  expect(await outcomes([body(2, 'b')])).toBe('imported');
  expect(await outcomes([body(1, 'a')])).toBe('already-imported');
  await expect(outcomes([body(3, 'a')])).rejects.toThrow(KeyReused);
  expect(await energyOf()).toBe('2.000');
});

test('a file that an earlier version imported is known as imported, also if this one would refuse it', async () => {
  const rows = Array.from({ length: 12 }, (_, hour) => `2025-01-13 ${hour + 10}:00;${52_000 + hour}`);
  const content = ['time;Import kWh', ...rows].join('\n');
  const [path, options] = [scratchFile('counter.csv', content), { point: 'P' }];
  await expect(outcomes([fileSource(path)], options)).rejects.toThrow('--measure');

  const digest = sha256(JSON.stringify(options) + content);
  const drafts = [
    ImportStarted.draft({ name: 'counter.csv', digest, options, registeredAtMs: nowMs }),
    ImportFinished.draft({ values: 12 }),
  ];
  await elnota.store.log.append(
    chain(emptyStream(importStream(digest.slice(0, 32))), drafts, elnota.store.stamp({ actor: 'test' })),
  );
  expect(
    (await elnota.commands.execute(new ImportReadings([fileSource(path)], options, { actor: 'test' }))).files,
  ).toMatchObject([{ outcome: 'already-imported', warnings: [expect.stringContaining('may be a counter')] }]);
});
