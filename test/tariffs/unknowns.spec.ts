/** What is unknown, or cannot be worked out, is never billed as 0 or as anything else. */
import { Decimal, money } from '#basics';
import { contract } from '../support/grid';
import { gridWithCommands } from '../support/tariffs';
import { PEAK, sinceNovember, version, withPower } from './versions';

const REACTIVE = 'Q: { take: peak, of: reactiveImport }';
const SPOT = 'V: { take: spot-value, of: activeImport, area: SE3 }';
const FROM_DECEMBER = { changes: [{ from: '2024-12-01', subscribedKw: 400 }] };
const lastYear = (of: string) => `lastYear: { L: { of: '${of}', atFirst: preliminaryKw } }`;

async function noticesOf(grid: Awaited<ReturnType<typeof sinceNovember>>, period: string) {
  const all = await grid.json('notices', 'list');
  return all.filter((one: any) => one.period === period).map(({ kind, text, cost }: any) => [kind, text, cost]);
}

describe('a month that is looked back at', () => {
  it.each([
    ['does not measure it', version('2024-01')],
    [
      'measures it only for a notice',
      version('2024-01', { measures: REACTIVE, more: 'notices: { q: { when: Q > 9, text: Q } }' }),
    ],
  ])('holds for a channel that is absent, where its own version %s', async (_, earlier) => {
    const grid = await sinceNovember();
    await grid.publish(earlier, withPower('2024-12', 'yearMax(Q)', { measures: REACTIVE, line: 'yearEnd: true' }));
    await grid.steady('2024-12', '2024-12', { reactiveImport: 1 });
    expect(await grid.details('2024-12')).toEqual([
      expect.stringContaining('2024-12 missing-readings: reactiveImport lacks 720 hours'),
    ]);
    await grid.amend({ reactiveMetered: false });
    expect(await grid.held('2024-12')).toEqual([]);
  });

  it.each(['previous(P)', 'yearMax(P)'])('holds a monthly line on %s for hours that are missing', async (formula) => {
    const grid = await sinceNovember({ from: '2024-10-01' });
    await grid.publish(withPower('2024-01', formula));
    expect(await grid.held('2024-11')).toEqual(['2024-10 missing-readings', '2024-11 missing-readings']);
  });

  it.each([
    ['anyEarlier(P > 400)', '', '240.00'],
    ['L', lastYear('yearMax(P)'), '120000.00'],
  ])('goes by the hours known under %s', async (formula, more, power) => {
    const grid = await sinceNovember({ from: '2024-10-01', preliminaryKw: 1 }, withPower('2025-01', formula, { more }));
    expect(await grid.held('2025-01')).toEqual(['2024-10 missing-readings']);
    expect(await grid.lines('2025-01')).toMatchObject({ power });
  });

  it.each([
    ['a formula', 'yearMax(excess(P, subscribedKw))', PEAK, '24000.00'],
    ["a measure's limit", 'yearSum(H)', 'H: { take: hours, of: activeImport, above: subscribedKw }', '240.00'],
  ])('holds for a parameter that lacks in %s', async (_, formula, measures, power) => {
    const grid = await sinceNovember(FROM_DECEMBER, withPower('2024-12', formula, { measures }));
    expect(await grid.details('2024-12')).toEqual([
      '2024-12 missing-terms: the contract has no subscribedKw, which its tariff uses in 2024-11',
    ]);
    await grid.amend({ subscribedKw: 400 });
    await grid.settle('2024-12');
    expect(await grid.lines('2024-12')).toMatchObject({ power });
  });

  it('fixes no value of last year until an hour of that year is known', async () => {
    const grid = await gridWithCommands();
    const terms = { from: '2024-12-01', preliminaryKw: 500, preliminaryWinterKw: 500, reactiveMetered: false };
    await grid.contracts(contract('kraftringen/hv-up-to-1000', { subscribedKw: 500, ...terms }));
    await grid.steady('2025-01', '2025-01', { activeImport: 400 });
    expect((await grid.settle('2025-01')).held.at(-1)).toMatchObject({
      period: '2025-01',
      reason: 'missing-readings',
      detail: 'activeImport lacks 744 hours, the first 2024-12-01 00:00',
    });
    await grid.hours('2024-12-10T10', { activeImport: [300] });
    expect(await grid.held('2025-01')).toEqual(['2024-12 missing-readings']);
    // 194 × 300 / 12 and 463 × 300 / 12.
    expect(await grid.lines('2025-01')).toMatchObject({
      'subscription-preliminary': '4850.00',
      'power-preliminary': '11575.00',
    });
  });

  it('fixes no value of last year on a channel that was absent all that year', async () => {
    const later = withPower('2025-01', 'L', { measures: REACTIVE, more: lastYear('yearMax(Q)') });
    const grid = await sinceNovember({ preliminaryKw: 1 }, later);
    await grid.steady('2025-01', '2025-01', { reactiveImport: 1 });
    expect(await grid.details('2025-01')).toEqual([expect.stringContaining('reactiveImport lacks 1 464 hours')]);
  });

  it('fixes no value of last year on spot prices that lack', async () => {
    const later = withPower('2025-01', 'L / 1000', { measures: SPOT, more: lastYear('yearSum(V)') });
    const grid = await sinceNovember({ preliminaryKw: 1 }, later);
    await grid.spot('2024-12', 744);
    await grid.spot('2025-01', 744);
    expect(await grid.details('2025-01')).toEqual([
      expect.stringContaining('2025-01 missing-price: there is no spot price for 2024-11-01'),
    ]);
    await grid.spot('2024-11', 720);
    await grid.settle('2025-01');
    expect(await grid.lines('2025-01')).toMatchObject({ power: '70464.00' }); // 146 800 kWh × 2 kr / 1 000 × 240
    expect(await grid.json('verify')).toMatchObject({ ok: true });
  });

  it('settles no instalment on prices that had ended', async () => {
    const lines = `power: { description: Effekt, quantity: 1, unit: kW, per: year },
      rest: { description: Rest, settles: power, quantity: yearMax(P), unit: kW }`;
    const settled = (from: string, more = '') => version(from, { measures: PEAK, prices: 'power: 12', lines, more });
    const grid = await sinceNovember();
    await grid.publish(settled('2024-01', 'through: 2024-10'), settled('2024-12'));
    expect(await grid.held('2024-12')).toEqual(['2024-11 missing-price', '2024-12 missing-price']);
  });
});

describe('notices and forecasts', () => {
  it('take no subscription that lacks for 0 kW', async () => {
    const more = `notices: { over: { when: P > subscribedKw, text: Over }, high: { when: P > 400, text: High, costs: [power] } }`;
    const grid = await sinceNovember();
    await grid.publish(withPower('2024-01', 'yearMax(excess(P, subscribedKw))', { line: 'yearEnd: true', more }));
    expect(await noticesOf(grid, '2024-11')).toEqual([['high', 'High', null]]);
    expect(await grid.json('forecast', '--year', '2024')).toMatchObject({
      atYearEnd: '0.00',
      leftOut: [{ contract: 'C', reason: expect.stringContaining('no subscribedKw') }],
    });
  });

  it("take no channel that is absent for 0 at a month's end", async () => {
    const grid = await sinceNovember();
    await grid.publish(
      version('2024-01', { measures: REACTIVE, more: 'notices: { low: { when: Q < 5, text: Low, at: month-end } }' }),
    );
    await grid.steady('2024-12', '2024-12', { reactiveImport: 1 });
    expect([await noticesOf(grid, '2024-11'), await noticesOf(grid, '2024-12')]).toEqual([[], [['low', 'Low', null]]]);
  });

  it('advice says so when it has no value for instalments that are never settled', async () => {
    const grid = await sinceNovember();
    await grid.publish(withPower('2024-01', 'L', { more: lastYear('yearMax(P)') }));
    expect((await grid.json('advise', '--contract', 'C', '--year', '2024')).warnings).toContainEqual(
      expect.stringContaining('no preliminaryKw'),
    );
  });
});

describe('a calculation that fails', () => {
  const ABSURD = Array(15).fill('E').join(' * ');
  const broken = (change: object) => ({ ...withPower('2024-12', 'P'), ...change });

  async function besidePlain(later: ReturnType<typeof version>) {
    const grid = await sinceNovember({ preliminaryKw: 1 });
    await grid.publish(later);
    await grid.contracts(contract('gotene/16a', { id: 'D', meteringPoint: 'P2', from: '2024-12-01' }));
    await grid.steady('2024-12', '2024-12', { activeImport: 1 }, 'P2');
    return grid;
  }

  it.each([
    ['1e73', withPower('2024-12', ABSURD), 'the line power of exempel/t in 2024-12 is beyond a thousand billion'],
    [
      'its negative, shared out',
      withPower('2024-12', `0 - ${ABSURD}`, { line: 'per: year' }),
      'beyond a thousand billion',
    ],
    ['a mean of no months', withPower('2024-12', 'yearMeanOfTop(0, P)'), 'less than one month'],
    [
      'a measure that throws',
      broken({
        measures: {
          E: { take: 'energy', of: 'activeImport' },
          P: { take: 'peak', of: 'activeImport', within: 'none' },
        },
      }),
      'the window none is missing',
    ],
  ])('holds the invoice for %s, bills the others, and goes on once the tariff is mended', async (_, later, detail) => {
    const grid = await besidePlain(later);
    const { held, issued } = await grid.settle('2024-12');
    expect(held).toMatchObject([
      { contract: 'C', period: '2024-12', reason: 'calculation-failed', detail: expect.stringContaining(detail) },
    ]);
    expect(issued).toBe(2);
    await grid.store.readModels.reset();
    expect((await grid.run('invoices', 'held')).stdout).toContain('Correct the tariff');
    await grid.publish(withPower('2024-12', 'P'));
    expect(await grid.settle('2024-12')).toMatchObject({ held: [], issued: 1 });
    expect(await grid.json('verify')).toMatchObject({ ok: true });
  });

  it('bills a thousand billion kronor, and not an öre more', async () => {
    const grid = await sinceNovember();
    const at = (quantity: string) =>
      version('2024-12', {
        prices: 'big: 1000',
        lines: `big: { description: Stor, quantity: '${quantity}', unit: st }`,
      });
    await grid.publish(at('1000000000.00001'));
    expect(await grid.held('2024-12')).toEqual(['2024-12 calculation-failed']);
    await grid.publish(at('1000000000'));
    await grid.settle('2024-12');
    expect(await grid.lines('2024-12')).toMatchObject({ big: '1000000000000.00' });
  });

  it('leaves an invoice standing, and fixes no absurd value of last year', async () => {
    const grid = await sinceNovember({ preliminaryKw: 1 });
    await grid.settle('2025-01');
    await grid.publish(withPower('2025-01', '0 * L', { more: lastYear(ABSURD) }));
    expect(await grid.settle('2025-01')).toMatchObject({ issued: 0, held: [{ reason: 'calculation-failed' }] });
  });

  it('is survived by advice, forecasts and notices', async () => {
    const more = `values: { X: ${ABSURD} }\nnotices: { big: { when: X > 1, text: '{X}' }, high: { when: P > 1, text: High, costs: [power] } }`;
    const grid = await besidePlain(withPower('2024-12', 'X', { line: 'yearEnd: true', more }));
    const reason = expect.stringContaining('beyond a thousand billion');
    expect(await grid.json('forecast', '--year', '2024')).toMatchObject({ leftOut: [{ contract: 'C', reason }] });
    expect((await grid.run('forecast', '--year', '2024')).stdout).toContain('Left out C: the line power');
    expect(JSON.stringify(await grid.json('report', '--period', '2024-12', '--company', 'exempel'))).toContain(
      '"incomplete":1',
    );
    await grid.steady('2024-12', '2024-12', { activeImport: 100 }, 'P2');
    expect(await grid.json('compare', '--contract', 'D', '--company', 'exempel')).toMatchObject({
      leftOut: [{ tariff: 'exempel/t', reason }],
    });
    expect(await grid.run('advise', '--contract', 'C', '--year', '2024')).toMatchObject({ status: 2, stderr: reason });
    expect((await noticesOf(grid, '2024-12')).sort()).toEqual([
      ['calculation-failed', reason, null],
      ['high', 'High', null],
    ]);
  });

  it('writes no number in exponent form', () => {
    expect(money(new Decimal('4e59'))).toBe(`4${'0'.repeat(59)}.00`);
    expect(new Decimal('1e-60').toString()).toBe(`0.${'0'.repeat(59)}1`);
  });

  it.each(['1 / 0', '0 / 0', 'E / E'])('refuses to publish %s', (quantity) => {
    expect(() => withPower('2024-12', quantity)).toThrow('only a plain number other than 0 can be divided by');
  });
});
