/** Made-up responses in the shapes that real ones have. 1 January 2025 is a Wednesday. */
import { PublishTariffs } from '#tariffs';
import { translate } from '../../libs/tariffs/rules/eltariff/translate';
import { clerk, contract } from '../support/grid';
import { scratchFile } from '../support/scratch';
import { gridWithCommands } from '../support/tariffs';

const valid = (fromIncluding: string, toExcluding: string | null) => ({ validPeriod: { fromIncluding, toExcluding } });
const YEAR = valid('2025-01-01', '2026-01-01');
const priced = (priceExVat: number, more = {}) => ({
  name: 'Avgift',
  ...YEAR,
  price: { priceExVat, currency: 'SEK' },
  ...more,
});
const period = (reference: string, from: string, until: string, include: string[] = [], exclude: string[] = []) => ({
  reference,
  frequency: 'P1D',
  activePeriods: [
    { fromIncluding: `${from}:00`, toExcluding: `${until}:00`, calendarPatternReferences: { include, exclude } },
  ],
});
const peak = (price: number, settings = {}, more = {}) =>
  priced(price, {
    type: 'peak',
    unit: 'kW',
    peakIdentificationSettings: {
      peakFunction: 'peak(main)',
      peakIdentificationPeriod: 'P1D',
      peakDuration: 'PT1H',
      numberOfPeaksForAverageCalculation: 1,
      ...settings,
    },
    ...more,
  });
const fixed = (...components: object[]) => ({ fixedPrice: { costFunction: 'sum(price(c))', components } });
const energy = (...components: object[]) => ({ energyPrice: { costFunction: 'sum(energy(c)*price(c))', components } });
const power = (...components: object[]) => ({ powerPrice: { costFunction: 'sum(peak(c) * price(c))', components } });
const tariff = (more = {}) => ({
  name: 'Villa',
  timeZone: 'Europe/Stockholm',
  ...YEAR,
  ...fixed(priced(1200, { pricedPeriod: 'P1Y' })),
  ...more,
});
const response = (...tariffs: unknown[]) => ({
  tariffs,
  calendarPatterns: [
    { name: 'weekdays', frequency: 'P1W', days: [1, 2, 3, 4, 5] },
    { reference: 'holidays', frequency: 'P1Y', days: null, dates: ['2025-01-01', '2025-01-06'] },
  ],
});
const read = (...tariffs: unknown[]) => translate(response(...tariffs), { company: 'x' });

async function imported(...tariffs: unknown[]) {
  const grid = await gridWithCommands();
  await grid.json('tariffs', 'import', scratchFile('r.json', response(...tariffs)), '--company', 'x', '--area', 'SE3');
  await grid.contracts(contract('x/villa', { energyTax: 'exempt' }));
  return grid;
}

/** January's lines but the fixed fee, at 1 kW and 1 kVAr but for these hours. */
async function billed(more: object, hours: Record<string, object> = {}) {
  const grid = await imported(tariff(more));
  await grid.steady('2025-01', '2025-01', { activeImport: 1, reactiveImport: 1 });
  for (const [from, kw] of Object.entries(hours)) await grid.hours(`2025-01-${from}`, kw);
  await grid.settle('2025-01');
  return (await grid.documents()).flatMap(({ lines }) => lines.map(({ code, amount }) => `${code} ${amount}`));
}

describe('billing', () => {
  it('gives each component a line, and leaves the tax to the national table', async () => {
    const day = period('high', '06:00', '22:00', ['weekdays'], ['holidays']);
    const lines = await billed({
      ...fixed(
        priced(1200, { pricedPeriod: 'P1Y' }),
        priced(7, { pricedPeriod: 'P1M' }),
        priced(30, { pricedPeriod: 'P3M' }),
      ),
      ...energy(priced(0.1 + 0.2), priced(500, { unit: 'MWh', recurringPeriods: [day] }), {
        reference: 'tax',
        price: {},
      }),
    });
    // 744 hours, and 16 on each of 21 working days.
    expect(lines).toEqual(['fixed 100.00', 'fixed 7.00', 'fixed 10.00', 'transfer 223.20', 'transfer 168.00']);
  });

  it('takes the days of every pattern that is included', async () => {
    const rest = period('low', '00:00', '00:00', ['weekends', 'holidays', '2025-01-07']);
    expect(await billed(energy(priced(1, { recurringPeriods: [rest] })))).toContain('transfer 264.00'); // 8 + 3 days
  });

  it('keeps to the days of a component that changes within a month', async () => {
    const halves = energy(priced(1, valid('2024-01-01', '2025-01-11')), priced(2, valid('2025-01-11', null)));
    expect(await billed(halves)).toEqual(['fixed 100.00', 'transfer 240.00', 'transfer 1008.00']);
  });

  it.each([
    ['P1D', 'power 75.00'],
    ['PT1H', 'power 85.00'],
  ])('keeps one peak of each %s', async (peakIdentificationPeriod, line) => {
    const fee = peak(10, {
      peakFunction: 'peak(base)',
      peakIdentificationPeriod,
      numberOfPeaksForAverageCalculation: 2,
    });
    expect(await billed(power(fee), { '07T22': { activeImport: [9, 8, 6] } })).toContain(line);
  });

  it('counts nights at half', async () => {
    const settings = { peakFunction: 'max(peak(high),peak(low)/2)', numberOfPeaksForAverageCalculation: 2 };
    const recurringPeriods = [period('high', '06:00', '22:00'), period('low', '22:00', '06:00')];
    const hours = { '07T21': { activeImport: [7, 12] }, '09T05': { activeImport: [10] } };
    expect(await billed(power(peak(10, settings, { recurringPeriods })), hours)).toContain('power 60.00');
  });

  it('reads reactive power by its unit, whole or above half the active', async () => {
    const fees = power(
      peak(10, {}, { unit: 'kVAr' }),
      peak(100, { peakFunction: 'max(0, peak(reactive)-peak(base)/2)' }, { unit: 'kVAr' }),
    );
    const hours = { '07T10': { activeImport: [10] }, '08T10': { reactiveImport: [8] } };
    expect(await billed(fees, hours)).toEqual(['fixed 100.00', 'reactive 80.00', 'reactive 300.00']);
  });

  it('bills seasons, and a season on top of a fee for the whole year', async () => {
    const grid = await imported(
      tariff({
        fixedPrice: null,
        ...power(
          peak(5),
          peak(70, {}, valid('2024-11-01', '2025-02-01')),
          peak(20, {}, valid('2025-02-01', '2026-01-01')),
        ),
      }),
    );
    await grid.steady('2025-01', '2025-02', { activeImport: 1 });
    await grid.settle('2025-02');
    expect((await grid.documents()).map(({ net }) => net)).toEqual(['75.00', '25.00']);
  });

  it('holds the months after a tariff ends, until it has new prices', async () => {
    const grid = await imported(tariff(valid('2025-01-01', '2025-02-01')));
    await grid.steady('2025-01', '2025-02', { activeImport: 1 });
    expect(await grid.held('2025-02')).toEqual(['2025-02 missing-price']);
    await grid.json('tariffs', 'reprice', 'x/villa', '--from', '2025-02', 'fixed=2400');
    await grid.settle('2025-02');
    expect(await grid.lines('2025-02')).toEqual({ fixed: '200.00' });
  });
});

describe('an energy price that ends before the fixed fee', () => {
  const LONG = valid('2025-01-01', '2026-07-01');
  const villa = (...prices: object[]) =>
    tariff({ ...LONG, ...fixed(priced(100, { pricedPeriod: 'P1M', ...LONG })), ...energy(...prices) });
  const importing = (grid: Awaited<ReturnType<typeof imported>>, one: object) =>
    grid.json('tariffs', 'import', scratchFile('r.json', response(one)), '--company', 'x');

  async function fromDecember(one: object) {
    const grid = await imported(one);
    await grid.contracts(contract('x/villa', { energyTax: 'exempt', from: '2025-12-01' }));
    await grid.steady('2025-12', '2026-01', { activeImport: 1 });
    return grid;
  }

  /** The versions that the first release made of `villa(priced(1))`. That of 2026 has only the fixed fee. */
  async function onceImported() {
    const grid = await fromDecember(villa(priced(1)));
    const [priced2025] = read(villa(priced(1))).versions;
    const [fixedOnly] = read(villa()).versions;
    await grid.commands.execute(new PublishTariffs([priced2025!, { ...fixedOnly!, from: '2026-01' }], clerk));
    return grid;
  }

  it('holds the months after it, until a response prices them', async () => {
    const grid = await fromDecember(villa(priced(1)));
    expect(await grid.held('2026-01')).toEqual(['2026-01 missing-price']);
    await importing(grid, villa(priced(1), priced(2, valid('2026-01-01', null))));
    expect(await grid.held('2026-01')).toEqual([]);
    expect(await grid.lines('2026-01')).toEqual({ fixed: '100.00', transfer: '1488.00' });
  });

  it('holds months that the first release imported without one, until a response extends the price', async () => {
    const grid = await onceImported();
    expect((await grid.settle('2026-01')).held).toMatchObject([
      { period: '2026-01', reason: 'missing-price', detail: 'x/villa has no energy price for 2026-01-01' },
    ]);
    expect((await importing(grid, villa(priced(1)))).published).toMatchObject([{ outcome: 'unchanged' }]);
    await importing(grid, villa(priced(1, LONG)));
    expect(await grid.held('2026-01')).toEqual([]);
    expect(await grid.lines('2026-01')).toEqual({ fixed: '100.00', transfer: '744.00' });
  });

  it('bills the months in which the response says that energy is free', async () => {
    const grid = await onceImported();
    await importing(grid, villa(priced(1), priced(0, valid('2026-01-01', null))));
    expect(await grid.held('2026-01')).toEqual([]);
    expect(await grid.lines('2026-01')).toEqual({ fixed: '100.00' });
  });

  it('holds a year that comes before the first energy price', async () => {
    const grid = await fromDecember(villa(priced(2, valid('2026-01-01', null))));
    expect(await grid.held('2026-01')).toEqual(['2025-12 missing-price']);
  });
});

describe('days without an energy price', () => {
  const during = (price: number, from: string, until: string) => priced(price, valid(`2025-${from}`, `2025-${until}`));
  const since = (from: string) => priced(1, valid(`2025-${from}`, null));

  it.each([
    ['before the first', [since('03-01')], ['01', '02'], 'from 2025-01-01 until 2025-03-01'],
    ['between two', [during(1, '01-01', '02-01'), since('03-01')], ['02'], 'from 2025-02-01 until 2025-03-01'],
    ['within a month', [during(1, '01-01', '02-10'), since('02-20')], ['02'], 'from 2025-02-10 until 2025-02-20'],
    ['of one day', [during(1, '01-01', '02-28'), since('03-01')], ['02'], 'from 2025-02-28 until 2025-03-01'],
  ])('hold their months, and get a note: a gap %s', async (_, prices, months, days) => {
    const gapped = tariff(energy(...prices));
    expect(read(gapped).notes.map(({ text }) => text)).toEqual([expect.stringContaining(days)]);
    const grid = await imported(gapped);
    await grid.steady('2025-01', '2025-03', { activeImport: 1 });
    expect(await grid.held('2025-03')).toEqual(months.map((month) => `2025-${month} missing-price`));
  });

  it.each([
    ['seasons that meet', [during(2, '01-01', '02-10'), since('02-10')], '988.00'], // 100 + 216 × 2 + 456
    ['a season on top of a price for the year', [during(2, '01-01', '02-01'), priced(1)], '772.00'],
    ['a season that is free', [during(0, '01-01', '02-10'), since('02-10')], '556.00'],
    ['no energy price at all', [], '100.00'],
  ])('are not found in a tariff with %s', async (_, prices, february) => {
    const grid = await imported(tariff(energy(...prices)));
    await grid.steady('2025-01', '2025-02', { activeImport: 1 });
    expect(await grid.held('2025-02')).toEqual([]);
    expect((await grid.documents()).at(-1)?.net).toBe(february);
  });
});

describe('reading', () => {
  const spans = (...tariffs: unknown[]) =>
    read(...tariffs).versions.map(({ id, from, through }) => [id, from, through]);

  it('makes versions of tariffs of one name', () => {
    const name = ' Småhus & företag, Max 63A (é) ';
    const next = {
      ...valid('2026-01-01', '9999-12-31'),
      ...fixed(priced(1, { pricedPeriod: 'P1M', validPeriod: null })),
    };
    expect(spans(tariff({ name, ...next }), tariff({ name }), tariff({ name }))).toEqual([
      ['x/smahus-foretag-max-63a-e', '2025-01', '2025-12'],
      ['x/smahus-foretag-max-63a-e', '2026-01', undefined],
    ]);
  });

  it('takes an older fixed price without components, and its dates for a tariff that has none', () => {
    const older = tariff({
      validPeriod: null,
      fixedPrice: priced(286, { pricedPeriod: 'P1M' }),
      ...energy(priced(1, valid('2020-01-01', null))),
    });
    expect(read(older).versions).toMatchObject([{ from: '2025-01', through: '2025-12', prices: { fixed: '286' } }]);
  });

  it('cuts a winter at New Year', () => {
    const always = valid('2025-01-01', null);
    const { versions } = read(
      tariff({
        ...always,
        fixedPrice: null,
        ...power(peak(1, {}, always), peak(2, {}, valid('2025-11-01', '2026-04-01'))),
      }),
    );
    expect(versions.map(({ from, lines }) => [from, Object.values(lines).map(({ when }) => when)])).toEqual([
      ['2025-01', [undefined, 'inMonths(11, 12)']],
      ['2026-01', [undefined, 'inMonths(1, 2, 3)']],
      ['2027-01', [undefined]],
    ]);
  });

  it('publishes whole months only, and says so', () => {
    const odd = tariff(valid('2025-01-15', '2025-12-31'));
    expect(spans(odd)).toEqual([['x/villa', '2025-02', '2025-12']]);
    expect(read(odd).notes.map(({ text }) => text)).toEqual([
      'its end, 2025-12-31, is read as its last day',
      'it holds for only part of 2025-01, which is left out',
    ]);
  });

  const spring = valid('2025-01-01', '2025-07-01');

  it.each([
    ['its only energy price ends', energy(priced(1, spring)), '2025-06'],
    ['that ends within a month', energy(priced(1, valid('2025-01-01', '2025-07-15'))), '2025-06'],
    ['only the energy tax goes on', energy(priced(1, spring), priced(1, { reference: 'tax' })), '2025-06'],
    ['one of two energy prices ends', energy(priced(1, spring), priced(1)), '2025-12'],
    ['energy comes to be free', energy(priced(1, spring), priced(0, valid('2025-07-01', null))), '2025-12'],
    ['a power fee has a season', { ...energy(priced(1)), ...power(peak(1, {}, spring)) }, '2025-12'],
  ])('knows where a tariff ends when %s', (_, more, through) => {
    expect(spans(tariff(more))).toEqual([['x/villa', '2025-01', through]]);
  });

  it('says that a tariff ends with its energy price, and leaves out one whose price ended before it', () => {
    expect(read(tariff(energy(priced(1, spring)))).notes).toEqual([
      { name: 'Villa', text: 'its last energy price ends on 2025-07-01, so the tariff ends there too' },
    ]);
    expect(read(tariff(energy(priced(1, valid('2024-01-01', '2025-01-01'))))).leftOut).toEqual([
      { name: 'Villa', text: 'its last energy price ends on 2025-01-01, before the tariff starts' },
    ]);
  });

  it('takes a share of the spot price, given the area', () => {
    const spot = tariff(energy({ type: 'spot', price: {}, spotPriceSettings: { multiplier: 0.05, currency: 'SEK' } }));
    expect(read(spot).leftOut[0]?.text).toContain('--area SE3');
    expect(translate({ tariff: spot }, { company: 'x', area: 'SE4' }).versions).toMatchObject([
      { measures: { V: { take: 'spot-value', area: 'SE4' } }, prices: { transfer: '0.05' } },
    ]);
  });

  it('pays a producer a price below 0', () => {
    expect(read(tariff({ direction: 'production', ...energy(priced(-0.03)) })).versions).toMatchObject([
      {
        measures: { E: { of: 'activeExport' } },
        prices: { transfer: '0.03' },
        lines: { transfer: { compensation: true } },
      },
    ]);
  });

  const during = (...recurringPeriods: object[]) => energy(priced(1, { recurringPeriods }));

  it.each([
    [power(peak(1, { peakFunction: 'process.exit(1)' })), 'peakFunction: "process.exit(1)" is not a known form'],
    [power(peak(1, { peakFunction: 'max(peak(a),peak(b)/2)' })), 'there is no recurring period "b"'],
    [power(peak(1, { peakDuration: 'PT30M' })), 'peakDuration'],
    [
      power(peak(1, { peakIdentificationPeriod: 'P1M', numberOfPeaksForAverageCalculation: 2 })),
      'cannot be billed by the month',
    ],
    [power(peak(1, {}, { type: 'dynamic', price: null })), 'whose prices are not in the file'],
    [power(peak(1, {}, { price: {} })), 'price.priceExVat: is missing'],
    [
      power(peak(1, {}, valid('2025-04-01', '2026-11-01')), peak(2, {}, valid('2025-11-01', '2026-01-01'))),
      'overlap from 2025-11-01 to 2026-01-01',
    ],
    [{ powerPrice: { costFunction: 'max(peak(c)*price(c))', components: [peak(1)] } }, 'costFunction'],
    [{ billingPeriod: 'P1Y', ...power(peak(1)) }, 'billingPeriod'],
    [{ reactivePrice: { components: [priced(1)] } }, '"reactivePrice" is not a kind of price'],
    [during(period('a', '06:30', '22:00')), '"06:30:00" is not a whole hour'],
    [during(period('a', '06:00', '22:00', [], ['feasts'])), 'no calendar pattern "feasts"'],
    [{ timeZone: null, ...during(period('a', '06:00', '22:00')) }, 'no timeZone'],
    [energy(priced(1, { price: { priceExVat: 1, currency: 'EUR' } })), 'not SEK'],
    [fixed(priced(1, { pricedPeriod: 'P1D' })), 'pricedPeriod'],
    [
      { ...fixed(priced(1, { pricedPeriod: 'P1M', ...valid('2025-01-15', null) })), ...energy(priced(1)) },
      'only on the first of a month',
    ],
    [valid('2026-01-01', '2025-01-01'), 'validPeriod'],
    [{ name: 'Annan', ...fixed() }, 'it has no price'],
  ])('leaves out case %#, and spares the rest', (more, cause) => {
    const { versions, leftOut } = read(tariff({ name: 'Annan', ...more }), tariff());
    expect(leftOut).toEqual([{ name: 'Annan', text: expect.stringContaining(cause) }]);
    expect(versions.map(({ id }) => id)).toEqual(['x/villa']);
  });

  it('leaves out two tariffs that would share an id', () => {
    const { versions, leftOut } = read(tariff({ name: '<63 A' }), tariff({ name: '>63 A' }));
    expect([versions, leftOut.map(({ name }) => name)]).toEqual([[], ['<63 A', '>63 A']]);
  });
});

describe('the command', () => {
  it('exits 3 if it leaves one out, changes nothing the second time, and shows an ordinary tariff', async () => {
    const { run, json } = await gridWithCommands();
    const night = period('main', '22:00', '06:00', ['weekdays'], ['holidays']);
    const file = scratchFile('r.json', response(tariff(power(peak(1, {}, { recurringPeriods: [night] }))), null));
    expect(await run('tariffs', 'import', file, '--company', 'x')).toMatchObject({
      status: 3,
      stdout: expect.stringContaining('Left out "tariff 2"'),
    });
    expect((await json('tariffs', 'import', file, '--company', 'x')).published).toMatchObject([
      { outcome: 'unchanged' },
    ]);
    const shown = scratchFile('t.yaml', (await run('tariffs', 'show', 'x/villa')).stdout);
    expect(await json('tariffs', 'publish', shown)).toMatchObject([{ outcome: 'unchanged' }]);
  });

  it.each(['{', '{}', '[]', '7'])('refuses the file %s by name', async (content) => {
    const result = await (
      await gridWithCommands()
    ).run('tariffs', 'import', scratchFile('r.json', content), '--company', 'x');
    expect(result).toMatchObject({ status: 2, stderr: expect.stringContaining('r.json: ') });
  });
});
