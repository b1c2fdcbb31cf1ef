/** An approval is for what would be issued now, whatever has changed since the run that held it. */
import {
  AddManualLine,
  Approve,
  countHoldsThrough,
  HoldContract,
  type HoldFilter,
  InvoiceHeld,
  ListHolds,
  Waive,
} from '#invoicing';
import { RepriceTariffs } from '#tariffs';
import { served } from '../api/served';
import { commandLine } from '../support/command-line';
import { clerk, contract, grid } from '../support/grid';

const JANUARY = { contract: 'C', period: '2025-01' };
const eff04 = (terms = {}) => contract('gotene/eff04', { reactiveMetered: false, ...terms });
const waive = (code: string, of = JANUARY) => new Waive({ ...of, code, reason: 'Agreed' }, clerk);

/** 74 500 kWh, and a peak of 200 kW that was not measured: 764.38 fixed, 11 400 power, 10 951.50 transfer, 32 705.50 tax. */
const HELD = '69776.73';

async function waiting() {
  const g = await grid();
  await g.contracts(eff04());
  await g.steady('2025-01', '2025-01', { activeImport: 100 });
  await g.hours('2025-01-15T10', { activeImport: [200] }, 'corrected');
  expect((await g.settle('2025-01')).held).toMatchObject([{ reason: 'needs-approval', owed: HELD }]);
  return {
    ...g,
    list: (filter?: HoldFilter) => g.queries.execute(new ListHolds(filter)),
    approve: (owed?: string) => g.commands.execute(new Approve([{ ...JANUARY, owed }], undefined, clerk)),
  };
}

type Change = (g: Awaited<ReturnType<typeof waiting>>) => Promise<unknown>;

const visit = { ...JANUARY, description: 'Besök', amount: 100, vatPercent: 25, reason: 'Asked for' };

it.each<[string, string, Change]>([
  // The net of 55 821.38 less 10 951.50, with VAT.
  ['a waiver', '56087.35', (g) => g.commands.execute(waive('transfer'))],
  ['a manual line', '69901.73', (g) => g.commands.execute(new AddManualLine(visit, clerk))],
  // 100 kWh less is 14.70 transfer and 43.90 tax.
  ['a reading', '69703.48', (g) => g.hours('2025-01-20T10', { activeImport: [0] })],
  // 3 kr more for each of 200 kW.
  [
    'a price',
    '70526.73',
    (g) =>
      g.commands.execute(
        new RepriceTariffs({ tariffs: ['gotene/eff04'], from: '2025-01', prices: { power: 60 } }, clerk),
      ),
  ],
  ['an amended contract', '28894.85', (g) => g.contracts(eff04({ energyTax: 'exempt' }))],
])('after %s, it offers, approves and issues %s', async (_, owed, change) => {
  const g = await waiting();
  await change(g);
  expect((await g.list()).items).toMatchObject([{ reason: 'needs-approval', owed }]);
  await expect(g.approve(HELD)).rejects.toThrow(`now comes to ${owed}, not ${HELD}`);
  expect(await g.approve()).toEqual([{ ...JANUARY, owed }]);
  expect(await g.settle('2025-01')).toMatchObject({ issued: 1, held: [] });
  expect(await g.documents()).toMatchObject([{ total: owed }]);
  const holds = InvoiceHeld.among(await g.store.log.read('ledger-gotene', 0, 9));
  expect(holds.map(({ data }) => data.owed)).toEqual([HELD, owed]);
});

it.each<[string, string, Change]>([
  ['a waiver', '56087.35', (g) => g.commands.execute(waive('transfer'))],
  ['a manual line', '69901.73', (g) => g.commands.execute(new AddManualLine(visit, clerk))],
])('lists an approved period again after %s, and approves %s at once', async (_, owed, change) => {
  const g = await waiting();
  const counted = () => g.store.read((sql) => countHoldsThrough(sql, '2025-01', g.time.now.slice(0, 10)));
  await g.approve(HELD);
  expect([(await g.list()).items, await counted()]).toEqual([[], []]);
  await change(g);
  for (const filter of [{}, { reason: 'needs-approval' as const }])
    expect((await g.list(filter)).items).toMatchObject([{ reason: 'needs-approval', owed }]);
  expect(await counted()).toEqual([{ reason: 'needs-approval', count: 1 }]);
  expect(await g.approve(owed)).toEqual([{ ...JANUARY, owed }]);
  expect(await g.settle('2025-01')).toMatchObject({ issued: 1, held: [] });
  expect(await g.documents()).toMatchObject([{ total: owed }]);
});

it.each<[string, Change]>([
  ['the line is waived', (g) => g.commands.execute(waive('power'))],
  ['the peak is measured', (g) => g.hours('2025-01-15T10', { activeImport: [200] })],
  ['the contract is cancelled', (g) => g.contracts(eff04({ cancelled: true }))],
])('offers and approves nothing once %s', async (_, change) => {
  const g = await waiting();
  await change(g);
  expect((await g.list()).items).toEqual([]);
  for (const owed of [HELD, undefined]) await expect(g.approve(owed)).rejects.toThrow('waits for approval any longer');
});

it('offers and approves nothing that is now held for another reason', async () => {
  const g = await waiting();
  await g.commands.execute(new HoldContract({ contract: 'C', held: true, reason: 'Meter test' }, clerk));
  expect((await g.list()).items.map(({ reason, owed }) => [reason, owed])).toEqual([['disputed', undefined]]);
  expect((await g.list({ reason: 'needs-approval' })).items).toEqual([]);
  await expect(g.approve(HELD)).rejects.toThrow('it is held for disputed');
});

it('fills a page past those that no longer wait', async () => {
  const g = await waiting();
  await g.steady('2025-02', '2025-05', { activeImport: 100 }, 'P', 'estimated');
  await g.settle('2025-05');
  for (const period of ['2025-01', '2025-02', '2025-04'])
    await g.commands.execute(waive('power', { ...JANUARY, period }));
  const first = await g.list({ limit: 1 });
  expect(first.items).toMatchObject([{ period: '2025-03' }]);
  expect(await g.list({ limit: 1, after: first.next! })).toMatchObject({ items: [{ period: '2025-05' }], next: null });
});

it('goes by the present amount in the command line', async () => {
  const g = await waiting();
  const { run, json } = commandLine(g.path);
  await g.commands.execute(waive('transfer'));
  expect((await run('invoices', 'held')).stdout).toContain('elnota approve C 2025-01 --owed 56087.35');
  expect(await run('approve', 'C', '2025-01', '--owed', HELD)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('now comes to 56087.35'),
  });
  expect(await run('approve', '--all', '--owed', HELD)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('--owed goes with a single period'),
  });
  expect(await json('approve', '--all')).toEqual([{ ...JANUARY, owed: '56087.35' }]);
});

it('goes by the present amount in the API, and in what the page counts', async () => {
  const g = await waiting();
  const { ok, call } = await served({ cli: commandLine(g.path) });
  const counted = async () => (await ok('GET /v1/month-end?period=2025-01')).held;
  await g.commands.execute(waive('transfer'));
  for (const path of ['holds', 'month-end/holds'])
    expect((await ok(`GET /v1/${path}`)).items).toMatchObject([{ owed: '56087.35' }]);
  expect(await counted()).toEqual([{ reason: 'needs-approval', count: 1 }]);
  expect(await call('POST /v1/approvals', { approvals: [{ ...JANUARY, owed: HELD }] })).toMatchObject({
    body: { detail: expect.stringContaining('now comes to 56087.35') },
  });
  await g.commands.execute(waive('power'));
  expect(await counted()).toEqual([]);
});
