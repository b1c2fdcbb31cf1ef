/** The amounts are worked out by hand from the price sheets. 1 January 2025 is a Wednesday. */
import fc from 'fast-check';
import { money, sum } from '#basics';
import { addDays, monthsBetween } from '#calendar';
import { contractOn, inputsOf, type Load } from '../../../test/tariffs/in-memory';
import { type Bill, billPeriod, decidedByEstimates } from './bill';

const amounts = ({ lines }: Bill['fees']) => Object.fromEntries(lines.map(({ code, amount }) => [code, amount]));
const bill = (tariff: string, terms: object, load: Load, period = '2025-01') =>
  billPeriod(inputsOf(contractOn(tariff, terms), load), period);
const yearEnd = (...args: [string, object, Load]) => {
  const { fees, blocked } = bill(...args, '2025-12');
  expect(blocked).toBeUndefined();
  return amounts({ ...fees, lines: fees.lines.filter((line) => line.yearEnd) });
};

describe('a month', () => {
  const N3: Load = {
    activeImport: { every: 500, '2025-01-06T10': 1200, '2025-01-07T10': 1100 },
    reactiveImport: { every: 0, '2025-01-08T03': 400 },
  };

  it("bills Skara's N3, where Epiphany is not high load", () => {
    const { fees, blocked } = bill('skara/n3', { subscribedKw: 1000 }, N3);
    expect(blocked).toBeUndefined();
    expect(amounts(fees)).toEqual({
      fixed: '1688.75', // 20 265 / 12
      subscription: '13583.33', // 163 × 1 000 / 12
      'high-load-power': '114400.00', // 104 × 1 100
      'transfer-high-load': '9812.52', // 0.0582 × (21 × 16 × 500 + 600)
      'transfer-other': '8515.52', // 0.0416 × (408 × 500 + 700)
      overrun: '20800.00', // 104 × 200
      reactive: '10500.00', // 70 × (400 − 250)
      'energy-tax': '163878.70', // 0.439 × 373 300
    });
    expect(fees).toMatchObject({ net: '343178.82', vat: '85794.71', total: '428973.53' });
  });

  it('shares out the fees of a part month, but not its overrun', () => {
    expect(amounts(bill('skara/n3', { subscribedKw: 1000, through: '2025-01-10' }, N3).fees)).toMatchObject({
      fixed: '544.76', // 20 265 / 12 × 10 / 31
      'high-load-power': '36903.23', // 114 400 × 10 / 31
      overrun: '20800.00',
    });
  });

  it('takes 9.6 öre off the northern energy tax', () => {
    expect(amounts(bill('gotene/16a', { energyTax: 'northern' }, { activeImport: { every: 1 } }).fees)).toEqual({
      fixed: '239.25', // 2 817 × 31 / 365
      transfer: '109.37', // 0.147 × 744
      'energy-tax': '255.19', // 0.343 × 744
    });
  });

  it('pays a producer on a side of its own, without VAT unless they are liable', () => {
    const customer = { id: 'K', name: 'Villa', business: false };
    const { fees, compensation } = bill('gotene/prod-micro', { customer }, { activeExport: { every: 10 } });
    expect(fees.lines).toEqual([]);
    expect(compensation).toMatchObject({ net: '178.56', vat: '0.00' }); // 0.024 × 7 440
  });

  it('charges a run of hours over the turn of a month once, in the month in which it starts', () => {
    const load = { activeExport: { every: 0, '2025-01-31T23': 20, '2025-02-01T00': 20, '2025-02-05T12': 20 } };
    const occasions = (period: string) =>
      amounts(bill('skara/prod-under-63a', { subscribedKw: 10 }, load, period).fees)['overrun-occasions'];
    expect(['2025-01', '2025-02'].map(occasions)).toEqual(['30000.00', '30000.00']);
  });

  it('names the lines that an estimated hour decides', () => {
    const decided = (hour: string) =>
      decidedByEstimates(
        billPeriod(inputsOf(contractOn('skara/n3', { subscribedKw: 1000 }), N3, { estimated: [hour] }), '2025-01'),
      );
    expect(['2025-01-06T10', '2025-01-07T10', '2025-01-09T10'].map(decided)).toEqual([
      ['overrun'],
      ['high-load-power'],
      [],
    ]);
  });
});

describe('a year end', () => {
  it("bills Götene's ND10 on the month with the highest reactive excess", () => {
    const activeImport = { every: 100, '2025-01-07T10': 560, '2025-07-07T10': 400 };
    const reactiveImport = { every: 0, '2025-01-07T10': 310, '2025-07-07T10': 300 };
    expect(yearEnd('gotene/nd10', { subscribedKw: 500 }, { activeImport, reactiveImport })).toEqual({
      overrun: '46560.00', // 2 × 388 × 60
      reactive: '11640.00', // 388 × (310 − 280)
    });
  });

  it("settles Kraftringen's instalments on the mean of two winter months", () => {
    const activeImport = { every: 100, '2025-01-07T10': 1600, '2025-02-04T10': 1520, '2025-07-07T10': 1650 };
    const load = { activeImport, reactiveImport: { every: 0, '2025-05-05T10': 820 } };
    expect(yearEnd('kraftringen/hv-over-1000', { subscribedKw: 1500, preliminaryWinterKw: 1400 }, load)).toEqual({
      'power-settlement': '74080.00', // 463 × (1 560 − 1 400)
      overrun: '58200.00', // 2 × 194 × 150
      'power-overrun': '27780.00', // 463 × 60
      reactive: '7000.00', // 100 × (820 − 750)
    });
  });

  it("counts Christmas Eve as high load at Skånska, and no summer month's reactive power", () => {
    const activeImport = { every: 100, '2025-07-07T10': 1100, '2025-12-24T10': 850 };
    const load = { activeImport, reactiveImport: { every: 0, '2025-04-07T10': 560, '2025-06-07T10': 900 } };
    expect(yearEnd('skanska-energi/hsp', { subscribedKw: 1000, subscribedWinterKw: 800 }, load)).toEqual({
      overrun: '18800.00', // 2 × 94 × 100
      'overrun-winter': '22700.00', // 2 × 227 × 50
      reactive: '9300.00', // 155 × 60
    });
  });

  it.each([
    ['gotene/16a', '2817.00'],
    ['skara/n3', '20265.00'],
  ])('finds that the fixed fee of %s adds up to the öre, on whichever day the customer moves', (tariff, fee) => {
    const fixedFees = (terms: object) =>
      monthsBetween('2025-01', '2025-12').flatMap(
        (month) => amounts(bill(tariff, { subscribedKw: 1, ...terms }, {}, month).fees).fixed ?? [],
      );
    const property = fc.property(fc.nat(363), (days) => {
      const through = addDays('2025-01-01', days);
      expect(money(sum([...fixedFees({ through }), ...fixedFees({ from: addDays(through, 1) })]))).toBe(fee);
    });
    fc.assert(property, { seed: 1, numRuns: 25 });
  });
});

describe('what is unknown holds the bill', () => {
  it('a missing hour', () => {
    expect(bill('gotene/16a', {}, { activeImport: { every: 1, '2025-01-09T04': null } }).blocked).toEqual({
      reason: 'missing-readings',
      detail: 'activeImport lacks 1 hour: 2025-01-09 04:00',
    });
  });

  it('a year without an energy tax, unless the contract is exempt', () => {
    const held = (energyTax: string) =>
      bill('gotene/16a', { energyTax }, { activeImport: { every: 1 } }, '2026-01').blocked?.reason;
    expect(['standard', 'exempt'].map(held)).toEqual(['missing-price', undefined]);
  });

  it('a parameter that the contract lacks', () => {
    expect(bill('skara/n3', {}, {}).blocked?.reason).toBe('missing-terms');
  });

  it('a year before of which no hour is known, though one hour is enough', () => {
    const terms = { from: '2024-12-31', preliminaryKw: 500, preliminaryWinterKw: 500, reactiveMetered: false };
    const unknown = Object.fromEntries(
      Array.from({ length: 24 }, (_, hour) => [`2024-12-31T${String(hour).padStart(2, '0')}`, null]),
    );
    const january = (known = {}) =>
      bill('kraftringen/hv-up-to-1000', terms, { activeImport: { every: 1, ...unknown, ...known } });
    expect(january().blocked?.detail).toBe('activeImport lacks 24 hours, the first 2024-12-31 00:00');
    const { blocked, fees } = january({ '2024-12-31T10': 300 });
    expect([blocked, amounts(fees)['subscription-preliminary']]).toEqual([undefined, '4850.00']); // 194 × 300 / 12
  });
});
