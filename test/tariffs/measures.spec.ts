/** Each shape of tariff, from its file to its invoice. 1 January 2025 is a Wednesday. */
import { scratchFile } from '../support/scratch';
import { onTariff } from '../support/tariffs';

const WEEKDAYS = 'clock: Europe/Stockholm, weekdays: [mon, tue, wed, thu, fri]';

function powerFee(measure: string, windows = '{}', price = 100) {
  return `
    windows: ${windows}
    measures: { P: { take: peak, of: activeImport, ${measure} } }
    prices: { power: ${price} }
    lines: { power: { description: Effekt, quantity: P, unit: kW, per: month } }`;
}

/** The lines of a month at 1 kW, but for these hours. */
async function billed(sections: string, hours: Record<string, number[]>, month = '2025-01', terms = {}) {
  const grid = await onTariff(sections, { from: `${month}-01`, ...terms });
  await grid.steady(month, month, { activeImport: 1 });
  for (const [from, activeImport] of Object.entries(hours)) await grid.hours(`${month}-${from}`, { activeImport });
  expect(await grid.held(month)).toEqual([]);
  return grid.lines(month);
}

function quarters(start: string, activeImport: number[]) {
  return scratchFile('quarters.jsonl', {
    meteringPoint: 'P',
    start,
    resolution: 'PT15M',
    quality: 'corrected',
    registeredAt: '2025-06-01T00:00:00Z',
    channels: { activeImport },
  });
}

describe('published examples', () => {
  it('Kristinehamn: 234 + 2 756 × 0.1513 + 8 × 35 + 5 × 83 is 1 346 kr', async () => {
    const grid = await onTariff(`
      windows: { high: { ${WEEKDAYS}, months: [1, 2, 3, 11, 12], hours: [07-18] } }
      measures:
        E: { take: energy, of: activeImport }
        P: { take: peak, of: activeImport }
        Ph: { take: peak, of: activeImport, within: high }
      prices: { fixed: 234, transfer: 0.1513, power: 35, high-load-power: 83 }
      lines:
        fixed: { description: Fast, per: month }
        transfer: { description: Överföring, quantity: E, unit: kWh }
        power: { description: Effekt, quantity: P, unit: kW, per: month }
        high-load-power: { description: Höglast, quantity: Ph, unit: kW, per: month }`);
    // 741 × 3.7 + 5 + 8 + 1.3 = 2 756
    await grid.steady('2025-01', '2025-01', { activeImport: 3.7 });
    await grid.hours('2025-01-07T17', { activeImport: [5, 8, 1.3] });
    await grid.settle('2025-01');
    expect(await grid.lines('2025-01')).toEqual({
      fixed: '234.00',
      transfer: '416.98',
      power: '280.00',
      'high-load-power': '415.00',
    });
    expect((await grid.documents())[0]?.net).toBe('1345.98');
  });

  it('Falbygden: 1 500 kr a year for 31 days of 365 is 127.40 kr', async () => {
    const sections = `
      yearlyFees: days
      prices: { fixed: 1500 }
      lines: { fixed: { description: Fast, per: year } }`;
    expect(await billed(sections, {})).toEqual({ fixed: '127.40' });
  });

  it('Sollentuna: 5.7 kW × 55.75 is 317.78 kr', async () => {
    const hours = { '07T10': [6], '08T10': [5.7], '09T10': [5.4] };
    expect(await billed(powerFee('top: 3', '{}', 55.75), hours)).toEqual({ power: '317.78' });
  });
});

describe('peaks', () => {
  const hours = { '07T10': [9, 8, 7], '08T23': [6, 4] };

  it('takes the top hours wherever they fall', async () => {
    expect(await billed(powerFee('top: 3'), hours)).toEqual({ power: '800.00' });
  });

  it('takes one a day, and a day ends at midnight', async () => {
    // (9 + 6 + 4) / 3
    expect(await billed(powerFee('top: 3, onePerDay: true'), hours)).toEqual({ power: '633.33' });
  });

  it('takes the mean of the days that a short contract has, for its share of the month', async () => {
    const terms = { from: '2025-01-07', through: '2025-01-08' };
    // (9 + 6) / 2 × 100 × 2 / 31
    expect(await billed(powerFee('top: 3, onePerDay: true'), hours, '2025-01', terms)).toEqual({ power: '48.39' });
  });

  it('weighs hours before it ranks them', async () => {
    const fee = powerFee(
      'top: 2, onePerDay: true, weights: { night: 0.5 }',
      '{ night: { clock: normal, hours: [22-06] } }',
    );
    // The 7th: 7 by day beats 12 at night. The 9th: 10 at night is 5. The 10th: 4.
    expect(await billed(fee, { '07T21': [7, 12], '09T05': [10], '10T06': [4] })).toEqual({ power: '600.00' });
  });

  it('takes quarters of an hour, and an hourly value as four equal ones', async () => {
    const grid = await onTariff(powerFee('top: 2, minutes: 15'));
    grid.time.now = '2025-03-01T00:00:00Z';
    await grid.steady('2025-01', '2025-01', { activeImport: 5 });
    await grid.json('readings', 'import', quarters('2025-01-07T10:00:00+01:00', [0, 0, 3, 0]));
    await grid.settle('2025-01');
    await grid.json('approve', 'C', '2025-01');
    await grid.settle('2025-01');
    expect(await grid.lines('2025-01')).toEqual({ power: '850.00' }); // (12 + 5) / 2
  });

  it('lowers a mean when one of its hours is corrected', async () => {
    const grid = await onTariff(powerFee('top: 2, onePerDay: true'));
    await grid.steady('2025-01', '2025-01', { activeImport: 1 });
    await grid.hours('2025-01-07T10', { activeImport: [9, 5] });
    await grid.settle('2025-01');
    expect(await grid.lines('2025-01')).toEqual({ power: '500.00' });
    await grid.hours('2025-01-07T10', { activeImport: [2] });
    await grid.settle('2025-01');
    expect(await grid.lines('2025-01')).toEqual({ power: '300.00' });
  });
});

describe('windows', () => {
  const within = (window: string) => powerFee('within: w', `{ w: { ${window} } }`);

  it('leaves out holidays by day of the year, by date and by Easter', async () => {
    const fee = within(`${WEEKDAYS}, except: [04-30, 2025-04-02, 2024-04-03, easter-2]`);
    const hours = { '30T10': [9], '02T10': [8], '18T10': [7], '05T10': [6], '03T10': [5] };
    expect(await billed(fee, hours, '2025-04')).toEqual({ power: '500.00' });
  });

  it('takes only the listed days', async () => {
    expect(await billed(within('clock: normal, on: [01-06]'), { '05T23': [9, 3] })).toEqual({ power: '300.00' });
  });

  it.each([
    ['Europe/Stockholm', '400.00'],
    ['normal', '900.00'],
  ])('reads summer hours on the clock %s', async (clock, power) => {
    const hours = { '01T06': [4], '01T19': [9] };
    expect(await billed(within(`clock: ${clock}, hours: [07-20]`), hours, '2025-07')).toEqual({ power });
  });

  it('bills each season at its own price', async () => {
    const seasons = `
      measures: { P: { take: peak, of: activeImport } }
      prices: { winter: 80, summer: 30 }
      lines:
        winter: { description: Vinter, code: power, quantity: P, unit: kW, when: "inMonths(11, 12, 1, 2, 3)" }
        summer: { description: Sommar, code: power, quantity: P, unit: kW, when: "not(inMonths(11, 12, 1, 2, 3))" }`;
    expect(await billed(seasons, {}, '2025-03')).toEqual({ power: '80.00' });
    expect(await billed(seasons, {}, '2025-04')).toEqual({ power: '30.00' });
  });

  it('parts energy within and outside several windows, and counts hours and runs', async () => {
    const sections = `
      windows: { morning: { clock: normal, hours: [07-09] }, evening: { clock: normal, hours: [17-20] } }
      measures:
        A: { take: energy, of: activeImport, within: [morning, evening] }
        B: { take: energy, of: activeImport, outside: [morning, evening] }
        H: { take: hours, of: activeImport, above: 2 }
        R: { take: runs, of: activeImport, above: 2 }
      prices: { a: 1, b: 1, h: 1, r: 1 }
      lines:
        a: { description: A, quantity: A, unit: kWh }
        b: { description: B, quantity: B, unit: kWh }
        h: { description: H, quantity: H, unit: h }
        r: { description: R, quantity: R, unit: st }`;
    // 31 × 5 hours within, and 2 + 2 more; 31 × 19 outside, and 1 + 2 more.
    expect(await billed(sections, { '07T07': [3, 3, 2, 3] })).toEqual({
      a: '159.00',
      b: '592.00',
      h: '3.00',
      r: '2.00',
    });
  });
});

describe('a share of the spot price', () => {
  const SHARE = `
    measures: { V: { take: spot-value, of: activeImport, area: SE3 } }
    prices: { transfer: 0.05 }
    lines: { transfer: { description: Överföring, quantity: V, unit: kr } }`;
  const DAY = { from: '2025-01-07', through: '2025-01-07' };
  const at = (minute: number) => new Date(Date.parse('2025-01-07T00:00:00+01:00') + minute * 60_000).toISOString();
  const prices = (minutes: number, ore: (number | string)[]) => [
    ...['spot', 'import', '--area', 'SE3', '--unit', 'öre/kWh'],
    scratchFile(
      'spot.csv',
      ['start,price', ...ore.map((price, index) => `${at(index * minutes)},${price}`)].join('\n'),
    ),
  ];

  it('holds the invoice while a price is missing, and corrects it when one changes', async () => {
    const grid = await onTariff(SHARE, DAY);
    await grid.steady('2025-01', '2025-01', { activeImport: 10 });
    await grid.json(...prices(60, Array(24).fill(100).with(5, '')));
    expect((await grid.settle('2025-01')).held).toMatchObject([
      { reason: 'missing-price', detail: 'there is no spot price for 2025-01-07 05:00' },
    ]);
    await grid.json(...prices(60, Array(24).fill(100).with(5, -40)));
    await grid.settle('2025-01');
    expect(await grid.lines('2025-01')).toEqual({ transfer: '11.30' }); // 5 % of 10 × (23 − 0.40)

    await grid.json(...prices(60, ['3.0000000000000004E+02']));
    await grid.settle('2025-01');
    expect((await grid.documents()).map(({ net }) => net)).toEqual(['11.30', '-11.30', '12.30']);
    expect(await grid.json(...prices(60, [300]))).toMatchObject([{ changed: false }]);
    expect((await grid.settle('2025-01')).issued).toBe(0);
  });

  it("prices each quarter's own energy, and an hour's evenly", async () => {
    const grid = await onTariff(SHARE, DAY);
    await grid.json('readings', 'import', quarters('2025-01-07T00:00:00+01:00', [10, 0, 0, 30]));
    await grid.hours('2025-01-07T01', { activeImport: [40, ...Array(22).fill(0)] });
    await grid.json(...prices(15, [100, 200, 300, 400, 100, 200, 300, 400, ...Array(87).fill(50)]));
    expect(await grid.held('2025-01')).toEqual(['2025-01 missing-price']);
    await grid.json(...prices(15, [100, 200, 300, 400, 100, 200, 300, 400, ...Array(88).fill(50)]));
    await grid.settle('2025-01');
    expect(await grid.lines('2025-01')).toEqual({ transfer: '11.50' }); // 5 % of 10 + 120 + 40 × 2.50

    const oneQuarter = scratchFile('spot.csv', `start,end,price\n${at(0)},${at(15)},300`);
    await grid.json(...prices(15, []).with(-1, oneQuarter));
    await grid.settle('2025-01');
    expect(await grid.lines('2025-01')).toEqual({ transfer: '12.50' });
  });
});
