import { z } from 'zod';
import { adviceSchema, comparisonSchema, forecastSchema, impactSchema } from '#advice';
import { sum } from '#basics';
import { contract } from '../support/grid';
import { rawSql } from '../support/raw-sql';
import { scratchFile } from '../support/scratch';
import { gridWithCommands } from '../support/tariffs';

/** 100 kW all through 2025, and three summer peaks. */
async function plant(tariff: string, terms: object, through = '2025-12') {
  const grid = await gridWithCommands();
  await grid.contracts(contract(tariff, { energyTax: 'exempt', ...terms }));
  await grid.steady('2025-01', through, { activeImport: 100, reactiveImport: 10 });
  await grid.hours('2025-05-10T10', { activeImport: [200] });
  await grid.hours('2025-06-10T10', { activeImport: [300] });
  await grid.hours('2025-07-10T10', { activeImport: [400] });
  return grid;
}

const amounts = (lines: any[], field = 'amount') => Object.fromEntries(lines.map((line) => [line.code, line[field]]));

/** The schema must describe all of the answer, and be fit for the OpenAPI document. */
function expectDescribed(schema: z.ZodType, answer: unknown) {
  expect(schema.parse(answer)).toEqual(answer);
  expect(z.toJSONSchema(schema).type).toBe('object');
}

const tariffs = (rows: any[]) => rows.map(({ tariff }) => tariff);

describe('compare', () => {
  it.each([
    ['skara/n3', { subscribedKw: 150, changes: [{ from: '2025-07-01', subscribedKw: 250 }] }],
    ['kraftringen/hv-up-to-1000', { preliminaryKw: 333, preliminaryWinterKw: 77 }],
    ['gotene/nd10', { subscribedKw: 150, from: '2025-02-11', through: '2025-09-20', energyTax: 'northern' }],
  ])('gives what the invoices came to on %s, and stores nothing', async (tariff, terms) => {
    const grid = await plant(tariff, terms);
    await grid.settle('2025-12');
    const events = () => rawSql(grid.store.db, 'SELECT count(*) FROM events');
    const before = await events();
    const { current } = await grid.json('compare', '--point', 'P');
    expect(current.total).toBe(sum((await grid.documents()).map(({ net }) => net)).toFixed(2));
    expect(await events()).toEqual(before);
  });

  it('shows other terms line by line', async () => {
    const { json, run } = await plant('gotene/nd10', { subscribedKw: 300 });
    const args = ['compare', '--contract', 'C', '--tariff', 'gotene/nd10', '--subscribed-kw', '400'];
    const [other] = (await json(...args)).alternatives;
    expect(other.difference).toBe('-38800.00');
    expect(amounts(other.lines, 'difference')).toEqual({
      fixed: '0.00',
      transfer: '0.00',
      subscription: '38800.00',
      overrun: '-77600.00',
    });
    expect((await run(...args)).stdout).toMatch(/overrun +77 600.00 +0.00 +-77 600.00/);
  });

  it('chooses the terms that the contract lacks, and says why it leaves tariffs out', async () => {
    const { json } = await plant('gotene/nd10', { subscribedKw: 300 });
    const comparison = await json('compare', '--point', 'P');
    expectDescribed(comparisonSchema, comparison);
    const { alternatives, leftOut } = comparison;
    expect(alternatives).toContainEqual(
      expect.objectContaining({
        tariff: 'skanska-energi/hsp',
        otherCompany: true,
        terms: { subscribedKw: '300', subscribedWinterKw: '100' },
      }),
    );
    expect(leftOut).toContainEqual({
      tariff: 'kraftringen/hv-over-1000',
      reason: expect.stringContaining('above 1 000'),
    });
    expect(leftOut).toContainEqual({ tariff: 'gotene/eff04', reason: expect.stringContaining('low-voltage') });
    const [anyway] = (await json('compare', '--point', 'P', '--tariff', 'gotene/eff04', '--anyway')).alternatives;
    expect(anyway.warnings).toEqual([expect.stringContaining('does not qualify')]);
  });

  it('knows what a fuse carries, and takes a point without a contract', async () => {
    const grid = await gridWithCommands();
    await grid.steady('2024-01', '2025-02', { activeImport: 1 });
    await grid.hours('2024-03-01T10', { activeImport: [12] });
    const { from, through, current, alternatives, leftOut } = await grid.json('compare', '--point', 'P');
    expect([from, through, current, alternatives[0].tariff]).toEqual(['2024-01', '2024-12', null, 'gotene/20a']);
    expect(leftOut).toContainEqual({
      tariff: 'gotene/16a',
      reason: expect.stringContaining('11.04 kW, which 2024-03'),
    });
    expect(leftOut).toContainEqual({ tariff: 'gotene/25-bygg', reason: expect.stringContaining('temporary') });
    expect(leftOut).toContainEqual({ tariff: 'skara/n3', reason: expect.stringContaining('starts in 2025-01') });
    expect(tariffs((await grid.json('compare', '--point', 'P', '--prices-of', '2025-01')).alternatives)).toContain(
      'skara/n3',
    );
  });

  it('warns of part of a year and of missing hours', async () => {
    const grid = await plant('gotene/nd10', { subscribedKw: 300 }, '2025-03');
    await grid.steady('2025-08', '2025-08', { activeImport: 100, reactiveImport: 10 });
    expect(await grid.json('compare', '--point', 'P')).toMatchObject({
      through: '2025-08',
      warnings: [
        expect.stringContaining('part of a year'),
        expect.stringContaining('2025-04: activeImport lacks 720 hours'),
      ],
    });
  });

  it.each([
    [[], 'name a contract or a point'],
    [['--point', 'Q'], '"Q" has no readings'],
    [['--contract', 'D'], 'there is no contract "D"'],
    [['--contract', 'C', '--year', '2023'], 'no month of readings in 2023'],
    [['--contract', 'C', '--year', 'soon'], 'year: must be a year'],
    [['--contract', 'C', '--tariff', 'a/b'], 'there is no tariff "a/b"'],
    [['--contract', 'C', '--subscribed-kw', '1,5'], 'subscribedKw: must be a number'],
  ])('refuses %j', async (args, cause) => {
    const { run } = await plant('gotene/nd10', { subscribedKw: 300 }, '2025-01');
    expect(await run('compare', ...args)).toMatchObject({ status: 2, stderr: expect.stringContaining(cause) });
  });
});

describe('advise', () => {
  it('subscribes the second highest month at Skara, where a kW costs 163 and an overrun 104', async () => {
    const { json, run } = await plant('skara/n3', { subscribedKw: 400 });
    const advice = await json('advise', '--contract', 'C');
    expectDescribed(adviceSchema, advice);
    expect(advice.best).toMatchObject({ terms: { subscribedKw: '300' }, saving: '5900.00', warning: null });
    expect(advice).toMatchObject({ bestWithoutWarning: null, reactive: null });
    const curve = new Map<string, string>(advice.curves[0].points.map(({ kw, total }: any) => [kw, total]));
    // 100 kW less saves 16 300, and costs 104 × 100 in each of two months.
    expect(Number(curve.get('200')) - Number(curve.get('300'))).toBeCloseTo(4500);
    expect((await run('advise', '--contract', 'C')).stdout).toMatch(/Cheapest +300 kW/);
  });

  it('counts from the subscription that holds now, and at the latest prices if asked', async () => {
    const { json } = await plant('skara/n3', {
      subscribedKw: 150,
      changes: [{ from: '2025-07-01', subscribedKw: 450 }],
    });
    await json('tariffs', 'reprice', 'skara/n3', '--from', '2026-01', 'subscription=173');
    const then = await json('advise', '--contract', 'C');
    // 150 kW less at 163, for an overrun of 100 kW at 104.
    expect(then).toMatchObject({
      current: { terms: { subscribedKw: '450' }, warning: null },
      bestWholeKw: { terms: { subscribedKw: '300' }, saving: '14050.00' },
      warnings: [expect.stringContaining('subscription has changed'), expect.stringContaining('from 2026-01')],
    });
    const ahead = await json('advise', '--contract', 'C', '--latest-prices');
    expect(ahead).toMatchObject({ pricesOf: '2026-01', bestWholeKw: { saving: '15550.00' } });
  });

  it('warns where the cheapest means repeated overruns, and gives the cheapest that does not', async () => {
    const { json } = await plant('skara/n3', { subscribedKw: 400 });
    await json('tariffs', 'reprice', 'skara/n3', '--from', '2026-01', 'subscription=250');
    expect(await json('advise', '--contract', 'C', '--prices-of', '2026-01')).toMatchObject({
      best: { terms: { subscribedKw: '200' }, saving: '18800.00', warning: expect.stringContaining('grounds to end') },
      bestWithoutWarning: { terms: { subscribedKw: '300' }, saving: '14600.00', warning: null },
    });
  });

  it('refuses a tariff of the other direction', async () => {
    const { run } = await plant('skara/n3', { subscribedKw: 400 }, '2025-01');
    const result = await run('advise', '--contract', 'C', '--tariff', 'skara/prod-hsp');
    expect(result).toMatchObject({ status: 2, stderr: expect.stringContaining('the other direction') });
  });

  it('finds both subscriptions at Skånska, to the watt', async () => {
    const grid = await plant('skanska-energi/hsp', { subscribedKw: 500, subscribedWinterKw: 500 });
    await grid.hours('2025-02-12T10', { activeImport: [150.25] });
    expect(await grid.json('advise', '--point', 'P')).toMatchObject({
      best: { terms: { subscribedKw: '400', subscribedWinterKw: '150.25' }, saving: '88793.25' },
      bestWholeKw: { terms: { subscribedKw: '400', subscribedWinterKw: '150' } },
      curves: [{ parameter: 'subscribedKw' }, { parameter: 'subscribedWinterKw' }],
    });
  });

  it('prices reactive compensation and shaving, with the energy moved and not lost', async () => {
    const grid = await plant('skara/n3', { subscribedKw: 200 });
    await grid.hours('2025-08-10T10', { reactiveImport: [80.5] });
    const { reactive, shaving } = await grid.json('advise', '--contract', 'C');
    expect(reactive).toEqual({ kvar: '31', saving: '2135.00' }); // 70 × (80.5 − 50)
    expect(shaving[0]).toMatchObject({ hours: 1, per: 'year', cutKw: '100', movedKwh: '100', saving: '10400.00' });
    expect(shaving[3]).toMatchObject({ hours: 1, per: 'month', cutKw: '300', movedKwh: '600', saving: '31200.00' });
    // 100 kW less subscription saves 16 300, and frees 25 kVAr less.
    expect(shaving[3].resubscribed).toMatchObject({ terms: { subscribedKw: '100' }, saving: '45750.00' });
  });
});

describe('forecast', () => {
  it('gives the overrun that is already incurred, which December then bills', async () => {
    const grid = await plant('gotene/nd10', { subscribedKw: 300 }, '2025-07');
    const forecast = await grid.json('forecast');
    expectDescribed(forecastSchema, forecast);
    expect(forecast).toMatchObject({ year: 2025, soFar: '77600.00', atYearEnd: '77600.00' });
    expect(forecast.contracts).toMatchObject([
      {
        through: '2025-07',
        billedIn: '2025-12',
        lines: [{ code: 'overrun', quantity: '100', hours: [{ at: '2025-07-10T09:00:00Z' }] }],
      },
    ]);
    expect((await grid.run('forecast', '--point', 'P')).stdout).toContain('2025-07-10 10:00');
    await grid.steady('2025-08', '2025-12', { activeImport: 100, reactiveImport: 10 });
    await grid.settle('2025-12');
    expect(await grid.lines('2025-12')).toMatchObject({ overrun: '77600.00' });
  });

  it('settles instalments for the months so far, and for the whole year', async () => {
    const { json } = await plant(
      'kraftringen/hv-up-to-1000',
      { preliminaryKw: 280, preliminaryWinterKw: 100 },
      '2025-09',
    );
    const [{ lines }] = (await json('forecast', '--contract', 'C')).contracts;
    // 194 × (400 − 280) a year
    expect(lines).toMatchObject([{ code: 'subscription-settlement', soFar: '17460.00', atYearEnd: '23280.00' }]);
  });
});

describe('tariffs impact', () => {
  it('sums revenue by line, and ranks customers in SEK and in per cent', async () => {
    const grid = await gridWithCommands();
    const customer = (id: string) => ({
      id,
      meteringPoint: id,
      customer: { id, name: `Exempel ${id}`, business: true },
    });
    await grid.contracts(...['A', 'B', 'C', 'D'].map((id) => contract('gotene/16a', customer(id))));
    for (const [point, activeImport] of Object.entries({ A: 10, B: 1, C: 0 }))
      await grid.steady('2025-01', '2025-12', { activeImport }, point);
    const shown = (await grid.run('tariffs', 'show', 'gotene/16a')).stdout;
    const draft = scratchFile(
      'draft.yaml',
      shown.replace('from: 2018-01', 'from: 2027-01').replace('0.147', '0.157').replace('2817', '2800'),
    );

    const impact = await grid.json('tariffs', 'impact', draft, '--top', '1');
    expectDescribed(impactSchema, impact);
    // 11 × 8 760 kWh at 1 öre more, and 17 kr less from each of three.
    expect(impact).toMatchObject({
      year: 2025,
      difference: '912.60',
      customers: { payMore: 2, payLess: 1, unchanged: 0 },
    });
    expect(amounts(impact.tariffs[0].lines, 'difference')).toEqual({ fixed: '-51.00', transfer: '963.60' });
    expect(impact.hardestInSek).toMatchObject([{ name: 'Exempel A', difference: '859.00', percent: '5.5' }]);
    expect(impact.warnings).toEqual([expect.stringContaining('no readings that year: 1')]);
    expect((await grid.run('tariffs', 'impact', draft)).stdout).toContain('2 would pay more, 1 less');
    expect((await grid.json('tariffs', 'show', 'gotene/16a')).from).toBe('2018-01');
  });
});
