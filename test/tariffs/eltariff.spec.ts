/** From an Eltariff response to its invoices. 1 January 2025 is a Wednesday. */
import { PublishTariffs } from '#tariffs';
import { clerk, contract } from '../support/grid';
import { scratchFile } from '../support/scratch';
import { gridWithCommands } from '../support/tariffs';
import { energy, fixed, peak, period, power, priced, read, response, tariff, valid } from './eltariff-responses';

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

  it('are named by `tariffs impact`, which counts them as free', async () => {
    const grid = await imported(tariff(energy(since('03-01'))));
    await grid.steady('2025-01', '2025-12', { activeImport: 1 });
    const draft = scratchFile('draft.yaml', (await grid.run('tariffs', 'show', 'x/villa')).stdout);
    expect((await grid.json('tariffs', 'impact', draft, '--year', '2025')).warnings).toEqual([
      'Contracts with days that have no energy price, which count as free: 1.',
    ]);
  });

  it('cannot be told from a season while another price goes on, so a price that ends gets a note', () => {
    const notesOn = (section: object) => read(tariff(section)).notes.map(({ text }) => text);
    const january = valid('2025-01-01', '2025-02-01');
    expect(notesOn(energy(priced(0.5, january), priced(0.01)))).toEqual([
      'energyPrice "Avgift" ends on 2025-02-01 and nothing follows it, so it is not billed after that',
    ]);
    expect(notesOn(power(peak(50, {}, january)))).toEqual([expect.stringContaining('powerPrice "Avgift" ends')]);
    expect(notesOn(energy(priced(0.5, january), priced(0.01), since('11-01')))).toEqual([]);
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
