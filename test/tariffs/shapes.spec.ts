/** The shapes that Swedish grid companies bill, each from a file in `examples/tariffs` to its invoice. */
import { join } from 'node:path';
import { PACKAGE_ROOT } from '#basics';
import { HOUR_MS, hoursIn, spanOfMonth } from '#calendar';
import { contract } from '../support/grid';
import { scratchFile } from '../support/scratch';
import { gridWithCommands, onTariff } from '../support/tariffs';

const FILES: Record<string, string> = { exempelby: 'fuses', provdala: 'spot', testvik: 'power' };

async function on(tariff: string, terms: object = {}) {
  const grid = await gridWithCommands();
  await grid.json(
    'tariffs',
    'publish',
    join(PACKAGE_ROOT, 'examples', 'tariffs', `${FILES[tariff.split('/')[0]!]}.yaml`),
  );
  const own = contract(tariff, { energyTax: 'exempt', reactiveMetered: false, ...terms });
  await grid.contracts(own);
  return {
    ...grid,
    own,
    /** A period's latest invoice, once it is settled and the store has been verified. */
    async invoice(period: string) {
      expect(await grid.held(period)).toEqual([]);
      expect(await grid.json('verify')).toMatchObject({ ok: true });
      return (await grid.documents()).findLast((one) => one.period === period && one.kind === 'invoice')!;
    },
    /** Prices in kronor for every quarter of January 2025. */
    spot(priceOf: (quarter: number) => number, quarters = 4 * hoursIn(spanOfMonth('2025-01'))) {
      const start = (at: number) => new Date((spanOfMonth('2025-01').first + at / 4) * HOUR_MS).toISOString();
      const rows = Array.from({ length: quarters }, (_, at) => `${start(at)},${priceOf(at)}`);
      const file = scratchFile('spot.csv', ['start,price', ...rows].join('\n'));
      return grid.json('spot', 'import', file, '--area', 'SE4', '--unit', 'SEK/kWh');
    },
  };
}

const amounts = ({ lines }: { lines: readonly { code: string; amount: string }[] }) =>
  lines.map(({ code, amount }) => `${code} ${amount}`);

describe('spot prices', () => {
  test("8.5 öre and 9 % of the month's mean of 60 öre, on 1 000 kWh, is 139.00 kr whenever it was drawn", async () => {
    const grid = await on('provdala/manadsmedel', { through: '2025-01-10' });
    await grid.steady('2025-01', '2025-01', { activeImport: 0 });
    await grid.hours('2025-01-01T00', { activeImport: Array(100).fill(10) });
    const priceOf = (quarter: number) => (quarter < 1488 ? 0.2 : 1);
    await grid.spot(priceOf, 1488);
    expect((await grid.settle('2025-01')).held).toMatchObject([
      { detail: 'there is no spot price for 2025-01-16 12:00' },
    ]);
    await grid.spot(priceOf);
    const { net, number, lines } = await grid.invoice('2025-01');
    expect([net, lines[1]?.spotMean]).toEqual(['139.00', '0.6']);
    expect((await grid.run('explain', number)).stdout).toContain("the month's mean spot price of SE4");
  });

  test("10 kWh in the last of quarters at 1, 1, 2 and 4 kr costs 5 % of the hour's mean: 1.00 kr", async () => {
    const grid = await on('provdala/timmedel');
    grid.time.now = '2025-02-02T09:00:00Z';
    await grid.steady('2025-01', '2025-01', { activeImport: 0 });
    const quarters = { meteringPoint: 'P', start: '2025-01-01T00:00:00+01:00', resolution: 'PT15M' };
    await grid.json(
      'readings',
      'import',
      scratchFile('q.jsonl', { ...quarters, channels: { activeImport: [0, 0, 0, 10] } }),
    );
    await grid.spot((quarter) => [1, 1, 2, 4][quarter] ?? 9);
    expect(amounts(await grid.invoice('2025-01'))).toEqual(['transfer 0.85', 'losses 1.00']);
  });
});

describe('a price that is set after each month', () => {
  test('1 000 kWh cost 96.70 in January and 110.90 in February, and March waits for its price', async () => {
    const grid = await on('exempelby/16a');
    await grid.steady('2025-01', '2025-04', { activeImport: 0 });
    for (const month of ['01', '02', '03'])
      await grid.hours(`2025-${month}-01T00`, { activeImport: Array(100).fill(10) });
    const { held } = await grid.settle('2025-03');
    expect(held).toMatchObject([
      { period: '2025-03', reason: 'missing-price', detail: 'exempelby/16a has no price transfer for 2025-03' },
    ]);
    expect([await grid.lines('2025-01'), await grid.lines('2025-02')]).toMatchObject([
      { transfer: '96.70' },
      { transfer: '110.90' },
    ]);

    expect(await grid.json('tariffs', 'reprice', 'exempelby/*', '--from', '2025-03', 'transfer=0.12')).toHaveLength(3);
    expect(await grid.held('2025-04')).toEqual(['2025-04 missing-price']);
    expect(await grid.lines('2025-03')).toMatchObject({ transfer: '120.00' });
  });

  test('a price that is known ahead is announced on the invoice', async () => {
    const grid = await on('exempelby/16a');
    grid.time.now = '2025-02-02T09:00:00Z';
    await grid.steady('2025-01', '2025-01', { activeImport: 1 });
    const change = { from: '2025-02-01', code: 'transfer', earlierPrice: '0.0967', price: '0.1109' };
    expect((await grid.invoice('2025-01')).priceChanges).toMatchObject([change]);
  });
});

describe('fees that are billed once', () => {
  async function pricedAllYear(terms: object) {
    const grid = await on('exempelby/16a', terms);
    await grid.json('tariffs', 'reprice', 'exempelby/*', '--from', '2025-03', '--through', '2026-01', 'transfer=0.1');
    await grid.steady('2025-01', '2026-01', { activeImport: 0 });
    await grid.settle('2026-01');
    const lines = (await grid.documents()).flatMap((document) => document.lines);
    return (code: string) => lines.flatMap((line) => (line.code === code ? `${line.month} ${line.amount}` : []));
  }

  test('moving in costs 250.00 kr once, and not again on a change of fuse', async () => {
    const changes = ['2025-01-20', '2025-06-01'].map((from, at) => ({ from, tariff: `exempelby/${at ? 16 : 20}a` }));
    expect((await pricedAllYear({ from: '2025-01-10', changes }))('moving-in')).toEqual(['2025-01 250.00']);
  });

  test('moving in is no part of the annual cost that an outage is compensated on', async () => {
    const grid = await on('exempelby/16a', { from: '2025-01-29' });
    await grid.steady('2025-01', '2025-01', { activeImport: 0 });
    await grid.settle('2025-01');
    const outage = { id: 'O', meteringPoints: ['P'], from: '2025-02-10T00:00+01:00', until: '2025-02-11T02:00+01:00' };
    // 13.03 for three days.
    expect((await grid.json('outages', 'import', scratchFile('o.json', [outage]))).compensation.items).toMatchObject([
      { annualCost: '1585.32' },
    ]);
  });

  test('a contract that is taken over has moved in already', async () => {
    expect((await pricedAllYear({ billFrom: '2025-02-01' }))('moving-in')).toEqual([]);
  });

  test.each([
    [{ changes: [{ from: '2026-01-01', tariff: 'exempelby/20a' }] }, ['2025-12 105.45']],
    [{ changes: [{ from: '2025-12-31', tariff: 'exempelby/20a' }] }, ['2025-12 105.45']],
    [{ through: '2025-12-31' }, ['2025-12 105.45']],
    [{ through: '2025-12-30' }, []],
  ])("the year's authority fees go to whoever holds the point on 31 December: %j", async (terms, expected) => {
    expect((await pricedAllYear({ from: '2025-11-01', ...terms }))('authority-fees')).toEqual(expected);
  });

  test("a fee for the last day follows the contract's end", async () => {
    const grid = await onTariff(
      `
      prices: { leaving: 300 }
      lines: { leaving: { description: Utflyttning, on: last-day } }`,
      { through: '2025-02-10' },
    );
    await grid.steady('2025-01', '2025-02', { activeImport: 1 });
    await grid.settle('2025-02');
    expect(await grid.documents()).toMatchObject([{ period: '2025-02', net: '300.00' }]);
    expect((await grid.run('explain', 'EXEMPEL-1')).stdout).toContain("billed once, for the contract's last day");
  });
});

describe('parameters', () => {
  test('two extra points at 275 kr are 550.00 kr, and a third from February corrects that month alone', async () => {
    const grid = await on('exempelby/16a', { parameters: { extraPoints: 2 } });
    await grid.steady('2025-01', '2025-02', { activeImport: 0 });
    await grid.invoice('2025-02');
    await grid.contracts({ ...grid.own, changes: [{ from: '2025-02-01', parameters: { extraPoints: 3 } }] });
    const { reason, number } = await grid.invoice('2025-02');
    expect([await grid.lines('2025-01'), await grid.lines('2025-02')]).toMatchObject([
      { 'extra-points': '550.00' },
      { 'extra-points': '825.00' },
    ]);
    expect(reason).toBe('Extra mätpunkter changed from 2 to 3 st, as of February 2025.');
    expect((await grid.run('explain', number)).stdout).toContain('Extra mätpunkter, from the contract');
    expect((await grid.run('replay', '--customer', 'K')).stdout).toContain('parameters extraPoints 3 from 2025-02-01');
  });

  test('100 kVAr subscribed and a peak of 650 on 1 000 kW are 17 300.00 kr, and 31 of 152 days 67 302.63', async () => {
    const terms = {
      from: '2024-01-01',
      subscribedKw: 1000,
      parameters: { subscribedKvar: 100 },
      reactiveMetered: true,
    };
    const grid = await on('testvik/hogspanning', terms);
    await grid.steady('2024-01', '2024-04', { activeImport: 900, reactiveImport: 650 });
    const invoice = await grid.invoice('2024-01');
    expect(amounts(invoice)).toEqual(['winter 67302.63', 'reactive-subscription 8000.00', 'reactive 9300.00']);
    expect(invoice.lines[0]).toMatchObject({ quantity: '1000', listPrice: '330', per: 'season', share: '31/152' });
    expect((await grid.invoice('2024-04')).net).toBe('17300.00');
  });

  test('a contract must state those without a default, and no others', async () => {
    await expect(on('testvik/hogspanning', { subscribedKw: 1000 })).rejects.toThrow(
      'parameters.subscribedKvar: is missing, and testvik/hogspanning uses it from 2025-01-01',
    );
    await expect(on('exempelby/16a', { parameters: { extraPoint: 2 } })).rejects.toThrow(
      'parameters.extraPoint: is not a parameter of exempelby/16a, which declares extraPoints',
    );
  });

  test('a table gives them in columns of their own names', async () => {
    const grid = await on('exempelby/16a');
    const table = [
      'Avtal;Anläggning;Tariff;Kundnummer;Namn;Företag;Från;Fakturering;extraPoints;Ändras från',
      'T;Q;exempelby/16a;L;Tabell AB;ja;2025-01-01;kvartalsvis;2;',
      'T;;;;;;;;3;2025-02-01',
    ];
    await grid.json('contracts', 'import', scratchFile('c.csv', table.join('\n')));
    expect(await grid.json('contracts', 'show', 'T')).toMatchObject({
      billing: 'quarterly',
      parameters: { extraPoints: '2' },
      changes: [{ from: '2025-02-01', parameters: { extraPoints: '3' } }],
    });
    expect((await grid.run('contracts', 'show', 'T')).stdout).toContain('from 2025-02-01, extraPoints 3');
  });
});

describe('fees for a length of time', () => {
  test('ten days at 40 kr are 400.00 kr', async () => {
    const grid = await on('exempelby/tillfallig', { from: '2025-01-10', through: '2025-01-19' });
    await grid.steady('2025-01', '2025-01', { activeImport: 0 });
    const { lines, number } = await grid.invoice('2025-01');
    expect(lines.at(-1)).toMatchObject({ quantity: '10', unit: 'dygn', unitPrice: '40', amount: '400.00' });
    expect((await grid.run('explain', number)).stdout).toContain('40 × 10');
  });

  test('ten days at 100 kr a week are 142.86 kr, and days() counts the same days', async () => {
    const grid = await onTariff(
      `
      prices: { week: 100, year: 365 }
      lines:
        week: { description: Vecka, per: week }
        year: { description: År, quantity: days() / daysInYear(), unit: år }`,
      { through: '2025-01-10' },
    );
    await grid.steady('2025-01', '2025-01', { activeImport: 0 });
    await grid.settle('2025-01');
    expect(await grid.lines('2025-01')).toEqual({ week: '142.86', year: '10.00' });
  });

  test('four invoices a year: 1 585 kr × 90/365 is 390.82 kr, and the last ends with the contract', async () => {
    const grid = await on('exempelby/16a', {
      from: '2024-06-01',
      billFrom: '2025-01-01',
      through: '2025-05-10',
      billing: 'quarterly',
    });
    await grid.json('tariffs', 'reprice', 'exempelby/16a', '--from', '2025-03', '--through', '2025-06', 'transfer=0.1');
    await grid.steady('2025-01', '2025-05', { activeImport: 0 });
    expect((await grid.settle('2025-02')).issued).toBe(0);
    await grid.invoice('2025-05');
    // 1 585 × 130/365 is 564.52.
    expect(await grid.documents()).toMatchObject([
      { period: '2025-03', net: '390.82' },
      { period: '2025-05', net: '173.70' },
    ]);
  });
});

describe('power', () => {
  test("it is rounded to one decimal, priced by its month on one line, and Midsummer Eve's is left out", async () => {
    const grid = await on('testvik/effekt', { from: '2025-06-01' });
    await grid.steady('2025-06', '2025-08', { activeImport: 1 });
    await grid.hours('2025-06-19T10', { activeImport: [4.25] });
    await grid.hours('2025-06-20T10', { activeImport: [9.04] });
    const invoice = await grid.invoice('2025-06');
    expect(invoice.lines).toMatchObject([
      { quantity: '4.3', unitPrice: '30', amount: '129.00', hours: [{ power: '4.25' }] },
      { quantity: '9', unitPrice: '6', amount: '54.00' },
    ]);
    expect((await grid.run('explain', invoice.number)).stdout).toContain('round(P, 1) × power of 2025-06 / 5');
    expect(amounts(await grid.invoice('2025-08'))).toEqual(['power 35.00', 'base 7.00']);
  });

  test('10 kW in February bills the next January, and a term starts when the contract is twelve months old', async () => {
    const grid = await on('testvik/rullande', { from: '2024-02-01' });
    await grid.steady('2024-02', '2025-02', { activeImport: 4 });
    await grid.hours('2024-02-12T10', { activeImport: [10] });
    expect(amounts(await grid.invoice('2025-02'))).toEqual(['power 80.00', 'low-use 100.00']);
    expect(amounts(await grid.invoice('2025-01'))).toEqual(['power 200.00']);

    await grid.hours('2024-02-12T10', { activeImport: [9] });
    expect((await grid.settle('2025-02')).issued).toBe(2 * 12);
    expect(await grid.lines('2025-01')).toEqual({ power: '180.00' });
  });

  test('a gap in any of the twelve months holds the invoice, and the list of gaps says so', async () => {
    const grid = await on('testvik/rullande', { from: '2024-01-01', billFrom: '2025-01-01' });
    await grid.steady('2024-03', '2025-02', { activeImport: 4 });
    expect(await grid.held('2025-02')).toEqual(['2025-01 missing-readings']);
    const gaps = await grid.json('readings', 'gaps', '--through', '2025-02-28');
    expect(gaps).toMatchObject([{ hours: 29 * 24, holds: [{ period: '2025-01' }] }]);
  });
});

describe("the point's other contract", () => {
  test('(1 000 kW in − 400 kW out) × 38 kr is 22 800.00 kr a year, and follows the other contract', async () => {
    const grid = await on('testvik/inmatning', { subscribedKw: 1000 });
    const other = contract('testvik/effekt', { id: 'D', subscribedKw: 400, energyTax: 'exempt' });
    await grid.contracts(other);
    await grid.steady('2025-01', '2025-12', { activeExport: 1, activeImport: 0 });
    const year = async () => {
      await grid.invoice('2025-12');
      const standing = new Map((await grid.documents()).map(({ period, net }) => [period, Number(net)]));
      return [...standing.values()].reduce((total, net) => total + net);
    };
    expect(await year()).toBe(22800);
    expect((await grid.run('explain', 'TESTVIK-1')).stdout).toContain('excess(1 000, 400) × 38');

    await grid.contracts({ ...other, through: '2025-06-30' });
    expect(await year()).toBeCloseTo(11400 + 19000);
    expect((await grid.documents()).at(-1)?.reason).toBe("The point's consumption contract changed.");

    await grid.contracts({ ...other, subscribedKw: undefined });
    expect((await grid.settle('2025-01')).held).toMatchObject([
      {
        reason: 'missing-terms',
        detail: "the point's other contract, D, has no subscribedKw, which this one's tariff uses in 2025-01",
      },
    ]);
  });
});

describe('advice', () => {
  test("compare needs a tariff's own parameters, looks back into last year, and bills no new move-in", async () => {
    const grid = await on('testvik/effekt', { from: '2024-01-01', subscribedKw: 10 });
    await grid.json('tariffs', 'publish', join(PACKAGE_ROOT, 'examples', 'tariffs', 'fuses.yaml'));
    await grid.steady('2024-01', '2025-12', { activeImport: 4 });
    await grid.hours('2024-12-25T10', { activeImport: [10] });
    const compare = (...flags: string[]) =>
      grid.json('compare', '--contract', 'C', '--year', '2025', '--anyway', ...flags);
    const { alternatives, leftOut } = await compare('--company', 'testvik');
    // Eleven months on 10 kW, and December on 4 kW with its fee for low use.
    expect(alternatives).toMatchObject([{ tariff: 'testvik/rullande', total: '2380.00' }]);
    expect(leftOut).toMatchObject([
      { tariff: 'testvik/hogspanning', reason: expect.stringContaining('subscribedKvar=1') },
    ]);
    // 330 × 10 for a winter of 151 days in each of its parts, and 12 × 80 × 2.
    expect(
      (await compare('--tariff', 'testvik/hogspanning', '--parameter', 'subscribedKvar=2')).alternatives,
    ).toMatchObject([{ total: '5220.00' }]);

    expect((await compare('--tariff', 'exempelby/16a')).leftOut).toMatchObject([
      { reason: 'exempelby/16a has no price transfer for 2025-03' },
    ]);
    // 35 040 kWh × 0.1109 is 7 × 330.04 + 4 × 319.39 + 298.10.
    const [atFebruary] = (await compare('--tariff', 'exempelby/16a', '--prices-of', '2025-02')).alternatives;
    expect(atFebruary.lines.filter(({ amount }: { amount: string }) => amount !== '0.00')).toMatchObject([
      { code: 'transfer', amount: '3885.94' },
      { code: 'fixed', amount: '1585.00' },
      { code: 'authority-fees', amount: '105.45' },
    ]);
  });

  test('advise finds the subscription that the other contract makes free', async () => {
    const grid = await onTariff(
      `
      measures: { P: { take: peak, of: activeImport } }
      prices: { subscription: 100 }
      lines:
        subscription: { description: Abonnemang, quantity: 'excess(subscribedKw, otherContract(subscribedKw))', unit: kW, per: year }
        overrun: { description: Överuttag, quantity: 'ceil(excess(P, subscribedKw))', unit: kW, price: subscription / 20 }`,
      { subscribedKw: 700 },
    );
    await grid.contracts(contract('skara/prod-hsp', { id: 'D', subscribedKw: 400 }));
    await grid.steady('2025-01', '2025-12', { activeImport: 500 });
    // Each kW above 400 costs 100 kr a year, and saves 12 × 5.
    expect(await grid.json('advise', '--contract', 'C')).toMatchObject({
      current: { total: '30000.00' },
      bestWholeKw: { terms: { subscribedKw: '400' }, total: '6000.00' },
    });
  });
});
