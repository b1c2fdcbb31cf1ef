/** What is kept delivery by delivery equals what the whole stream gives. */
import fc from 'fast-check';
import { loadContract } from '#contracts';
import { readStream } from '#event-store';
import {
  hoursOf,
  monthsOfPoint,
  QUALITIES,
  quartersOf,
  type Reading,
  RecordReadings,
  RESOLUTIONS,
  RetractReadings,
} from '#metering';
import { loadPriceList } from '#tariffs';
import { encodeHours } from '../../libs/metering/rules/hours/hours-codec';
import { loadDeterminants } from '../../libs/rating/projections/measuring';
import { determinantsOf } from '../../libs/rating/rules/determinants/determinants';
import { clerk, contract } from '../support/grid';
import { readModelRows } from '../support/raw-sql';
import { JANUARY_MS, rankingFrom } from '../support/reading-events';
import { scratchFile } from '../support/scratch';
import { onTariff } from '../support/tariffs';

const BY_QUARTER = `
  measures:
    V: { take: spot-value, of: activeImport, area: SE3 }
    P: { take: peak, of: activeImport, top: 3, minutes: 15 }
  prices: { transfer: 1, power: 1 }
  lines:
    transfer: { description: Överföring, quantity: V, unit: kr }
    power: { description: Effekt, quantity: P, unit: kW, per: month }`;

const JANUARY = { first: JANUARY_MS / 3_600_000, end: JANUARY_MS / 3_600_000 + 744 };
let deliveries = 0;

async function quarterGrid(microSek = Array.from({ length: 2976 }, (_, at) => (at % 97) * 12_345 - 200_000)) {
  const grid = await onTariff(BY_QUARTER);
  const rows = microSek.map((price, at) => `${new Date(JANUARY_MS + at * 900_000).toISOString()},${price / 1000}`);
  const prices = scratchFile('spot.csv', ['start,price', ...rows].join('\n'));
  await grid.json('spot', 'import', prices, '--area', 'SE3', '--unit', 'SEK/MWh');
  return {
    ...grid,
    microSek,
    async deliver(point: string, hour: number, reading: Pick<Reading, 'minutes' | 'wh'> & Partial<Reading>) {
      const whole = { point, startMs: JANUARY_MS + hour * 3_600_000, quality: 'measured' as const, ...reading };
      const delivery = { id: `kept:${++deliveries}`, receivedAtMs: 1, reading: whole };
      await grid.commands.execute(new RecordReadings([delivery], clerk));
      await grid.store.readModels.catchUp();
    },
    async determinants(id: string) {
      const rows = await grid.store.read(async (sql) =>
        loadDeterminants(sql, await loadPriceList(sql), [{ contract: await loadContract(sql, id), month: '2025-01' }]),
      );
      const [row] = rows.values();
      return row && Object.values<any>(JSON.parse(row.determinants))[0];
    },
    rows: async (table: string) => (await grid.store.read((sql) => readModelRows(sql, [table])))[table],
  };
}

it('holds for deliveries in any order, overlapping or taken back, and a rebuild gives the same rows', async () => {
  const grid = await quarterGrid();
  const values = fc.array(fc.option(fc.oneof(fc.nat(9000), fc.nat(100_000_000))), { minLength: 1, maxLength: 30 });
  const step = fc.record({
    // Around the hours at which a month's two rows are parted, and at its end.
    hour: fc
      .tuple(fc.nat(4), fc.integer({ min: -3, max: 3 }))
      .map(([six, off]) => Math.max(0, six === 4 ? 738 + off : six * 144 + off)),
    minutes: fc.constantFrom(...RESOLUTIONS),
    quality: fc.constantFrom(...QUALITIES),
    wh: fc.oneof(fc.record({ activeImport: values }), fc.record({ reactiveImport: values })),
    retracts: fc.nat(5).map((one) => one === 0),
  });
  const tariff = (await grid.store.read(loadPriceList)).get('exempel/t', '2025-01');
  const spot = [{ area: 'SE3', month: '2025-01', microSek: grid.microSek }];
  for (const [run, steps] of fc
    .sample(fc.array(step, { minLength: 4, maxLength: 10 }), { seed: 1, numRuns: 30 })
    .entries()) {
    const point = `R${run}`;
    await grid.contracts(contract('exempel/t', { id: point, meteringPoint: point }));
    await grid.deliver(point, 20, { minutes: 60, wh: { activeImport: [1] } });
    for (const { hour, retracts, ...reading } of steps) {
      await grid.deliver(point, hour, reading);
      const request = { point, from: '2025-01-01', through: '2025-01-31', reason: 'Wrong point' };
      const isStored = Object.values(reading.wh).some((list) => list.some((value) => value !== null));
      if (retracts && isStored)
        await grid.commands.execute(new RetractReadings({ ...request, delivery: `kept:${deliveries}` }, clerk));

      const events = await readStream(grid.store.log, `readings-2025-01-${point}`);
      const ranking = rankingFrom('2025-01', events, point);
      const [hours, quarters] = [hoursOf(ranking), quartersOf(ranking)];
      const [kept] = await grid.store.read((sql) => monthsOfPoint(sql, point));
      expect(encodeHours(kept!.hours)).toEqual(encodeHours(hours));
      const facts = { tariff, month: '2025-01', span: JANUARY, terms: { business: true }, hours, quarters, spot };
      expect(await grid.determinants(point)).toMatchObject(JSON.parse(JSON.stringify(determinantsOf(facts))));
    }
  }
  const tables = () =>
    Promise.all(['hours', 'recent_hours', 'quarters', 'determinants', 'monthly_energy'].map(grid.rows));
  const before = await tables();
  await grid.store.readModels.reset();
  expect(await tables()).toEqual(before);
}, 60_000);

it('reads no earlier event for new days, and keeps quarters only while a contract goes by them', async () => {
  const grid = await quarterGrid();
  const read = jest.spyOn(grid.store.log, 'read');
  for (let day = 0; day < 8; day++)
    await grid.deliver('P', 24 * day, { minutes: 15, wh: { activeImport: Array(96).fill(1000 + day) } });
  expect(read.mock.calls.filter(([, from, through]) => from < through)).toEqual([]);
  expect((await grid.determinants('C'))!.measures.P).toMatchObject({ value: 3 * 4028 * 1000, divisor: 3_000_000 });

  await grid.deliver('without-contract', 0, { minutes: 15, wh: { activeImport: [1] } });
  expect(await grid.rows('quarters')).toHaveLength(1);
  await grid.contracts(contract('exempel/t', { energyTax: 'exempt', cancelled: true }));
  expect(await grid.rows('quarters')).toEqual([]);
});

it('sums the largest powers at the highest prices exactly', async () => {
  const grid = await quarterGrid([99_999_999, -99_999_997, 99_999_999, 7, ...Array(2972).fill(4_000_001)]);
  await grid.deliver('P', 0, { minutes: 60, wh: { activeImport: Array(744).fill(1_999_999_999) } });
  const sumOfPrices = 100_000_008n + 2972n * 4_000_001n;
  expect((await grid.determinants('C'))!.measures.V!.value).toBe(String(1_999_999_999n * sumOfPrices));
});
