import { Replay, type TimelineEntry } from '#audit';
import { ImportCompanies, Waive } from '#invoicing';
import { RetractReadings } from '#metering';
import { ImportSpotPrices, RepriceTariffs, SetEnergyTax } from '#tariffs';
import { commandLine } from '../support/command-line';
import { clerk, contract, grid } from '../support/grid';
import { onTariff } from '../support/tariffs';
import { auditOf, skara, withSql } from './stores';

const other = { id: 'L', name: 'Annat Exempel AB', business: true };
const later = (day: number) => `2027-07-${String(day).padStart(2, '0')}T12:00:00Z`;

async function opened(...contracts: unknown[]) {
  const desk = await grid();
  await desk.contracts(...contracts);
  return { ...commandLine(desk.path), ...desk };
}

type Desk = Awaited<ReturnType<typeof opened>>;

/** January is billed on 100 kW in every hour, and the clock then moves on. */
async function billed(terms = {}) {
  const desk = await opened(skara(terms));
  await desk.steady('2025-01', '2025-01', { activeImport: 100 });
  await desk.settle('2025-01');
  desk.time.now = later(1);
  return desk;
}

const texts = (entries: TimelineEntry[]) =>
  entries.map(({ text, reason }) => text.replace(/ \(test:\d+\)/, '') + (reason ? ` | ${reason}` : ''));

async function unbilled({ json }: Pick<Desk, 'json'>, kind: string, { customer = 'K', asOf = '' } = {}) {
  const { timeline } = await json('replay', '--customer', customer, ...(asOf ? ['--as-of', asOf] : []));
  return texts(timeline.filter((entry: TimelineEntry) => entry.unbilled && entry.kind === kind));
}

test('a correction is shown from when it is stored, and is marked until it is billed', async () => {
  const desk = await billed();
  await desk.hours('2025-01-14T10', { activeImport: [250] });
  const waiting = [
    'New measured values for 2025-01-14 10:00, 250 kWh of activeImport',
    // 743 hours of 100 kW, and one of 250.
    '2025-01 has 74 550 kWh of activeImport in 744 of 744 hours, at most 250 kW at 2025-01-14 10:00. SKARA-1 was issued on 74 400 kWh',
  ];
  expect(await unbilled(desk, 'readings')).toEqual(waiting);
  expect((await desk.run('replay', '--customer', 'K')).stdout).toContain(`Not billed: ${waiting[0]}`);
  const exported = await desk.json('customers', 'export', 'K');
  expect(texts(exported.timeline.filter((entry: TimelineEntry) => entry.unbilled))).toEqual(
    expect.arrayContaining(waiting),
  );

  desk.time.now = later(3);
  await desk.settle('2025-01');
  expect(await unbilled(desk, 'readings')).toEqual([]);
  expect(await unbilled(desk, 'readings', { asOf: later(2) })).toEqual(waiting);
  expect(await unbilled(desk, 'readings', { asOf: '2027-06-30T12:00:00Z' })).toEqual([]);
});

test('a customer who has never been invoiced has their readings, estimates, retractions and prices', async () => {
  const desk = await opened(skara({ through: '2025-12-31' }));
  await desk.hours('2025-01-01T00', { activeImport: Array(48).fill(10) });
  await desk.hours('2025-01-03T00', { activeImport: [20, 30] }, 'estimated');
  const request = { point: 'P', from: '2025-01-02', through: '2025-01-02', reason: 'Wrong meter' };
  await desk.commands.execute(new RetractReadings(request, clerk));
  expect(await unbilled(desk, 'readings')).toEqual([
    'New estimated values for 2025-01-03 00:00 to 2025-01-03 01:00, 50 kWh of activeImport',
    'Values of 2025-01 retracted | Wrong meter',
    '2025-01 has 290 kWh of activeImport in 26 of 744 hours, 50 kWh estimated, at most 30 kW at 2025-01-03 01:00',
  ]);
  expect(await unbilled(desk, 'price')).toEqual([
    'Tariff skara/n3 from 2025-01',
    'Energy tax of 43.9 öre/kWh from 2025-01',
  ]);
  expect(await unbilled(desk, 'contract')).toHaveLength(1);
});

test('a billed month whose values are all retracted has none, which is not 0 kWh', async () => {
  const desk = await billed();
  const request = { point: 'P', from: '2025-01-01', through: '2025-01-31', reason: 'Wrong point' };
  await desk.commands.execute(new RetractReadings(request, clerk));
  expect(await unbilled(desk, 'readings')).toEqual([
    'Values of 2025-01 retracted | Wrong point',
    '2025-01 has no values. SKARA-1 was issued on 74 400 kWh',
  ]);
});

test('values that are sent again, or that another system billed, are shown without the mark', async () => {
  const desk = await opened(skara({ billFrom: '2025-02-01' }));
  await desk.steady('2025-02', '2025-02', { activeImport: 100 });
  await desk.settle('2025-02');
  desk.time.now = later(1);
  await desk.hours('2025-02-14T10', { activeImport: [100] });
  await desk.hours('2025-01-14T10', { activeImport: [5] });
  expect(await unbilled(desk, 'readings')).toEqual([]);
  expect(texts((await desk.json('replay', '--customer', 'K')).timeline).slice(-2)).toEqual([
    '2025-01 has 5 kWh of activeImport in 1 of 744 hours, at most 5 kW at 2025-01-14 10:00. Another system billed it',
    'New measured values for 2025-02-14 10:00, the same as billed',
  ]);
});

test('days that a contract gains after its invoice are not billed, though their readings are older', async () => {
  const desk = await billed({ through: '2025-01-10' });
  await desk.contracts(skara({ through: '2025-01-20' }));
  expect(await unbilled(desk, 'contract')).toEqual(['Amended: through 2025-01-10 → 2025-01-20']);
  expect(await unbilled(desk, 'readings')).toEqual([
    '2025-01 has 48 000 kWh of activeImport in 480 of 480 hours, at most 100 kW at 2025-01-01 00:00. SKARA-1 was issued on 24 000 kWh',
  ]);
});

test("prices, the company's details and waivers are marked until a document is issued on them", async () => {
  const desk = await billed({ through: '2025-02-28' });
  const company = (value: object) => desk.commands.execute(new ImportCompanies([{ place: 'item 1', value }], clerk));
  await desk.commands.execute(
    new RepriceTariffs({ tariffs: ['skara/n3'], from: '2025-01', prices: { fixed: 24_000 } }, clerk),
  );
  await desk.commands.execute(
    new RepriceTariffs({ tariffs: ['skara/n3'], from: '2025-03', prices: { fixed: 36_000 } }, clerk),
  );
  await desk.commands.execute(new SetEnergyTax({ from: '2025-02', standard: 40 }, clerk));
  await desk.commands.execute(
    new Waive({ contract: 'C', period: '2025-01', code: 'fixed', reason: 'Goodwill' }, clerk),
  );
  await company({ id: 'gotene', name: 'Annat Nät AB' });
  await company({ id: 'skara', name: 'Exempel Nät AB' });
  await company({ id: 'skara', name: 'Exempel Nät AB', daysToPay: 20 });
  const all = async (asOf = '') => {
    const { timeline } = await desk.json('replay', '--customer', 'K', ...(asOf ? ['--as-of', asOf] : []));
    return texts(timeline.filter((entry: TimelineEntry) => entry.unbilled));
  };
  const waiting = [
    'Details of Exempel Nät AB',
    'New daysToPay for Exempel Nät AB',
    'Waived fixed | Goodwill',
    'Tariff skara/n3 from 2025-01',
    'Energy tax of 40 öre/kWh from 2025-02',
  ];
  expect(await all()).toEqual(waiting);

  desk.time.now = later(3);
  await desk.steady('2025-02', '2025-02', { activeImport: 100 });
  await desk.settle('2025-02');
  desk.time.now = later(4);
  await company({ id: 'skara', name: 'Namn Efter Flytten AB' });
  expect(await all()).toEqual([]);
  expect(await all(later(2))).toEqual(waiting);
});

test("spot prices are shown for the tariff's area and the contract's months", async () => {
  const desk = await onTariff(`
  measures:
    V: { take: spot-value, of: activeImport, area: SE3 }
  prices: { transfer: 1 }
  lines:
    transfer: { description: Överföring, quantity: V, unit: kr }`);
  await desk.contracts(contract('exempel/t', { through: '2025-01-31', energyTax: 'exempt' }));
  for (const [area, day] of [
    ['SE3', '2025-01-05'],
    ['SE4', '2025-01-05'],
    ['SE3', '2025-02-05'],
  ] as const)
    await desk.commands.execute(
      new ImportSpotPrices(area, [{ startMs: Date.parse(day), minutes: 60, microSek: 1 }], clerk),
    );
  expect(await unbilled(desk, 'price')).toEqual(['Tariff exempel/t from 2025-01', 'Spot prices of SE3 for 2025-01']);
});

test("another customer's days and feed-in are left out, and their months are not read", async () => {
  const feeder = { id: 'M', name: 'Exempel Sol AB', business: true };
  const desk = await opened(
    skara({ through: '2025-01-14' }),
    skara({ id: 'D', from: '2025-01-15', customer: other }),
    contract('skara/prod-hsp', { id: 'E', subscribedKw: 2000, customer: feeder }),
  );
  await desk.hours('2025-01-14T23', { activeImport: [7, 999], activeExport: [555, 555] }, 'corrected');
  await desk.steady('2025-02', '2025-03', { activeImport: 999 });
  const request = { point: 'P', from: '2025-01-15', through: '2025-01-15', reason: 'About L' };
  await desk.commands.execute(new RetractReadings(request, clerk));
  expect(await unbilled(desk, 'readings')).toEqual([
    'New corrected values for 2025-01-14 23:00, 7 kWh of activeImport and values of activeExport',
    '2025-01 has 7 kWh of activeImport in 1 of 336 hours, 7 kWh estimated, at most 7 kW at 2025-01-14 23:00; values of activeExport',
  ]);
  await desk.store.readModels.catchUp();
  const read = jest.spyOn(desk.store.log, 'read');
  await (await auditOf(desk.store)).queries.execute(new Replay('K'));
  const streams = read.mock.calls.map(([stream]) => stream).filter((stream) => stream.startsWith('readings'));
  expect(new Set(streams)).toEqual(new Set(['readings-2025-01-P']));
});

test('says so when a damaged event keeps what is unbilled from being listed', async () => {
  const desk = await billed();
  await desk.steady('2025-02', '2025-02', { activeImport: 100 });
  await desk.store.readModels.catchUp();
  withSql(desk.path, "UPDATE events SET data = '{' WHERE stream = 'readings-2025-02-P'");
  const { status, stdout } = await desk.run('replay', '--customer', 'K');
  expect(status).toBe(3);
  expect(stdout).toContain('Invoice SKARA-1');
  expect(stdout).toContain('Unbilled readings and prices are left out, since an event is not JSON.');
});
