import { commandLine } from './support/command-line';
import { scratchFile } from './support/scratch';

const POINT = '735999100000000010';
const HOUR_MS = 3_600_000;
const START_MS = Date.parse('2025-01-01T00:00:00+01:00');

/** A plain table of hours from 1 January 2025. */
function hours(count: number, kwhAt: (hour: number) => number | undefined, header = 'activeImport') {
  const rows = Array.from(
    { length: count },
    (_, hour) => `${new Date(START_MS + hour * HOUR_MS).toISOString()},${kwhAt(hour) ?? ''}`,
  );
  return scratchFile('hours.csv', [`start,${header}`, ...rows].join('\n'));
}

async function withContract(fields = {}) {
  const elnota = commandLine();
  const customer = { id: 'K-1', name: 'Exempel Stål AB', business: true };
  const contract = { id: 'C-1', meteringPoint: POINT, tariff: 'gotene/16a', customer, from: '2025-01-01', ...fields };
  await elnota.json('contracts', 'import', scratchFile('contracts.json', [contract]));
  const transfers = async () => {
    await elnota.json('settle', '--through', '2025-01');
    const documents = await elnota.json('invoices', 'list');
    return documents.map(({ lines }: any) => lines.find(({ code }: any) => code === 'transfer').amount);
  };
  return { ...elnota, transfers, load: (path: string) => elnota.json('readings', 'import', path, '--point', POINT) };
}

test('a gap holds an invoice, an estimate frees it, and the measured values correct it', async () => {
  const { json, run, load, transfers } = await withContract();
  const isLost = (hour: number) => hour >= 336 && hour < 346;
  await load(hours(744, (hour) => (isLost(hour) ? undefined : 10)));
  expect(await transfers()).toEqual([]);
  const gap = {
    point: POINT,
    channel: 'activeImport',
    from: '2025-01-14T23:00:00Z',
    until: '2025-01-15T09:00:00Z',
    hours: 10,
    holds: [{ contract: 'C-1', period: '2025-01' }],
  };
  const through = ['--through', '2025-01-31'];
  expect(await json('readings', 'gaps', ...through)).toEqual([{ ...gap, energy: null }]);

  expect((await run('readings', 'estimate', ...through, '--dry-run')).stdout).toContain(
    'Would fill 1 gap with 10 estimated values',
  );
  expect((await json('readings', 'estimate', ...through)).filled).toEqual([
    { ...gap, methods: ['like-days'], energy: '100.000' },
  ]);
  expect((await run('readings', 'estimate', ...through)).stdout).toBe('Nothing is missing.\n');
  expect(await transfers()).toEqual(['1093.68']); // 7 440 kWh at 0.147

  await load(hours(744, (hour) => (isLost(hour) ? 20 : undefined)));
  expect(await transfers()).toEqual(['1093.68', '-1093.68', '1108.38']);
});

test('registers give a gap its total, over the end of a month', async () => {
  const { json, load } = await withContract();
  await load(
    hours(
      1000,
      (hour) => (hour > 740 && hour < 750 ? undefined : hour * 10 + (hour >= 750 ? 50 : 0)),
      'Mätarställning uttag kWh',
    ),
  );
  const through = ['--through', '2025-02-05'];
  expect(await json('readings', 'gaps', ...through)).toMatchObject([
    { hours: 10, energy: '150.000', holds: [{ period: '2025-01' }, { period: '2025-02' }] },
  ]);
  expect((await json('readings', 'estimate', ...through)).filled).toMatchObject([
    { methods: ['like-days+registers'], energy: '150.000' },
  ]);
  expect((await json('readings', 'summary', '--point', POINT)).activeImport).toMatchObject({
    hours: 999,
    estimatedHours: 10,
    energy: '10040.000',
  });
});

test("a gap holds the year's last invoice too, in each channel that the tariff needs", async () => {
  const { json, load } = await withContract({
    tariff: 'gotene/nd10',
    subscribedKw: 500,
    billFrom: '2025-02-01',
    through: '2025-06-15',
  });
  await load(hours(1416, (hour) => (hour === 5 ? undefined : 10)));
  const gaps = await json('readings', 'gaps', '--through', '2025-02-28');
  expect(
    gaps.map(({ channel, hours, holds }: any) => [channel, hours, holds.map(({ period }: any) => period)]),
  ).toEqual([
    ['activeImport', 1, ['2025-06']],
    ['reactiveImport', 1416, ['2025-02', '2025-06']],
  ]);
});

test('what cannot be estimated is left, with the cause', async () => {
  const { run } = await withContract();
  expect(await run('readings', 'estimate', '--through', '2025-03-31')).toMatchObject({
    status: 3,
    stdout: expect.stringContaining('longer than 31 days'),
  });
  expect(await run('readings', 'estimate', '--through', '2025-01-02')).toMatchObject({
    status: 3,
    stdout: expect.stringContaining('no measured like day'),
  });
  expect(await run('readings', 'gaps', '--point', 'nobody')).toMatchObject({ status: 2 });
});

test('all points are gone through, a page at a time', async () => {
  const { json } = commandLine();
  const messages = Array.from({ length: 450 }, (_, point) =>
    JSON.stringify({
      meteringPoint: `P${point}`,
      start: '2025-01-01T00:00:00Z',
      resolution: 'PT1H',
      channels: { activeExport: [1, null, 3] },
    }),
  );
  await json('readings', 'import', scratchFile('points.jsonl', messages.join('\n')));
  expect(new Set((await json('readings', 'gaps')).map(({ point }: any) => point)).size).toBe(450);
  expect(await json('readings', 'estimate', '--older-than-days', '5')).toMatchObject({ filledGaps: 450, values: 450 });
  expect(await json('readings', 'gaps')).toEqual([]);
});

test('after a retraction the next best values count, and the invoice is corrected', async () => {
  const { json, run, load, transfers } = await withContract();
  await load(hours(744, () => 10));
  const { files } = await load(hours(24, () => 110));
  expect(await transfers()).toEqual(['1446.48']); // 9 840 kWh

  const retract = [
    'readings',
    'retract',
    '--point',
    POINT,
    '--from',
    '2025-01-01',
    '--through',
    '2025-01-31',
    '--reason',
    'Wrong point',
    '--delivery',
    files[0].delivery,
  ];
  const expected = { retracted: [{ values: 24, energy: '2640.000' }], counting: [{ values: 744, energy: '7440.000' }] };
  expect(await json(...retract, '--dry-run')).toMatchObject(expected);
  expect(await json(...retract)).toMatchObject(expected);
  expect(await run(...retract)).toMatchObject({ status: 2, stderr: expect.stringContaining('has no such values') });
  expect(await transfers()).toEqual(['1446.48', '-1446.48', '1093.68']);
});
