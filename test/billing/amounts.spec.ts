import fc from 'fast-check';
import { money, sum } from '#basics';
import { addDays, monthOf, monthsBetween } from '#calendar';
import { contractOf, contractInputSchema } from '#contracts';
import { chain, emptyStream } from '#event-store';
import { billPeriod, contractDeterminants } from '#rating';
import { PriceList, RepriceTariffs } from '#tariffs';
import { shippedPrices } from '../../libs/tariffs/shipped';
import { clerk, consumer, contract, grid } from '../support/grid';

describe('month end', () => {
  it('bills Skara N3 line by line, and a holiday is no high load', async () => {
    const g = await grid();
    await g.contracts(contract('skara/n3', { subscribedKw: 1000 }));
    await g.steady('2025-01', '2025-01', { activeImport: 100, reactiveImport: 10 });
    await g.hours('2025-01-06T10', { activeImport: [1200] }); // Epiphany
    await g.hours('2025-01-07T21', { activeImport: [1100, 1150], reactiveImport: [400] }); // 22:00 is out
    await g.settle('2025-01');

    // 21 high-load days of 16 hours: Eh = 33 600 + 1 000. E = 74 400 + 1 100 + 1 000 + 1 050 = 77 550.
    expect(await g.lines('2025-01')).toEqual({
      fixed: '1688.75',
      subscription: '13583.33',
      'high-load-power': '114400.00',
      'transfer-high-load': '2013.72',
      'transfer-other': '1786.72',
      overrun: '20800.00',
      reactive: '10500.00',
      'energy-tax': '34044.45',
    });
    const [invoice] = await g.documents();
    expect(invoice).toMatchObject({
      number: 'SKARA-1',
      net: '198816.97',
      vat: '49704.24',
      total: '248521.21',
      issuedOn: '2027-06-01',
      dueOn: '2027-07-01',
    });
    expect(invoice?.lines[2]?.hours).toEqual([{ at: '2025-01-07T20:00:00Z', channel: 'activeImport', power: '1100' }]);
  });

  it('prorates a fee per kW and month in a part month, but no penalty, and sees only its own hours', async () => {
    const g = await grid();
    await g.contracts(contract('gotene/eff04', { from: '2025-06-21' }));
    await g.steady('2025-06', '2025-06', { activeImport: 10, reactiveImport: 20 });
    await g.hours('2025-06-20T23', { activeImport: [900] });
    await g.settle('2025-06');

    // 57 × 40 × 10/30; 57 × (20 − 5); 9 000 × 181/365 less 9 000 × 171/365, each rounded.
    expect(await g.lines('2025-06')).toMatchObject({
      power: '760.00',
      reactive: '855.00',
      fixed: '246.57',
      transfer: '352.80',
    });
  });

  it('bills two months on one invoice, and a last odd month on its own', async () => {
    const g = await grid();
    await g.contracts(contract('gotene/16a', { billing: 'bimonthly', through: '2025-03-10', energyTax: 'northern' }));
    await g.steady('2025-01', '2025-03', { activeImport: 1 });
    expect((await g.settle('2025-01')).issued).toBe(0);
    await g.settle('2025-03');

    const [winter, last] = await g.documents();
    // 744 and 672 kWh at 43.9 − 9.6 öre.
    expect(winter?.lines.filter(({ code }) => code === 'energy-tax').map(({ amount }) => amount)).toEqual([
      '255.19',
      '230.50',
    ]);
    expect(winter).toMatchObject({
      period: '2025-02',
      yearEnd: false,
      delivery: { from: '2025-01-01', through: '2025-02-28' },
    });
    expect(last).toMatchObject({
      period: '2025-03',
      yearEnd: true,
      delivery: { from: '2025-03-01', through: '2025-03-10' },
    });
  });

  it("self-bills compensation in each producer's own series, with VAT only if liable", async () => {
    const g = await grid();
    await g.contracts(
      contract('gotene/prod-lv', consumer),
      contract('gotene/prod-lv', {
        id: 'D',
        meteringPoint: 'Q',
        customer: { id: 'L', name: 'Exempel Sol AB', business: true },
      }),
    );
    for (const point of ['P', 'Q']) await g.steady('2025-06', '2025-07', { activeExport: 10 }, point);
    await g.settle('2025-07');

    const selfBilled = (await g.documents()).filter((one) => one.selfBilled);
    // 7 200 and 7 440 kWh at 1.1 öre.
    expect(selfBilled.map(({ number, net, vat, seller }) => [number, net, vat, seller.name])).toEqual([
      ['GOTENE-S1.1', '79.20', '0.00', 'Exempelhushållet'],
      ['GOTENE-S1.2', '81.84', '0.00', 'Exempelhushållet'],
      ['GOTENE-S2.1', '79.20', '19.80', 'Exempel Sol AB'],
      ['GOTENE-S2.2', '81.84', '20.46', 'Exempel Sol AB'],
    ]);
  });

  it('charges a run of hours once, in the month that it starts', async () => {
    const g = await grid();
    await g.contracts(contract('skara/prod-over-63a', { subscribedKw: 50 }));
    await g.steady('2025-01', '2025-02', { activeExport: 50 });
    await g.hours('2025-01-31T22', { activeExport: [51, 52, 53, 50, 51] });
    await g.settle('2025-02');
    expect([await g.lines('2025-01'), await g.lines('2025-02')]).toMatchObject([
      { 'overrun-occasions': '30000.00' },
      { 'overrun-occasions': '30000.00' },
    ]);
  });
});

describe('year end', () => {
  it("bills Götene ND10's highest overrun, and the reactive excess of the month with the highest Q", async () => {
    const g = await grid();
    await g.contracts(
      contract('gotene/nd10', { subscribedKw: 500, changes: [{ from: '2025-09-01', subscribedKw: 600 }] }),
    );
    await g.steady('2025-01', '2025-12', { activeImport: 100, reactiveImport: 10 });
    await g.hours('2025-01-15T10', { activeImport: [560], reactiveImport: [310] });
    await g.hours('2025-07-15T10', { activeImport: [400], reactiveImport: [300] });
    await g.settle('2025-12');
    expect(await g.lines('2025-12')).toMatchObject({ overrun: '46560.00', reactive: '11640.00' });
    expect(await g.lines('2025-09')).toMatchObject({ 'change-fee': '5000.00' });
    expect(await g.lines('2025-10')).not.toHaveProperty('change-fee');
  });

  it("bills Skånska's two overruns, Christmas Eve included, and reactive power only in its season", async () => {
    const g = await grid();
    await g.contracts(
      contract('skanska-energi/hsp', {
        from: '2020-01-01',
        through: '2020-12-31',
        subscribedKw: 1000,
        subscribedWinterKw: 800,
      }),
    );
    await g.steady('2020-01', '2020-12', { activeImport: 100, reactiveImport: 10 });
    await g.hours('2020-07-15T10', { activeImport: [1100], reactiveImport: [900] });
    await g.hours('2020-12-24T10', { activeImport: [850] });
    await g.hours('2020-04-15T10', { reactiveImport: [560] });
    await g.settle('2020-12');
    expect(await g.lines('2020-12')).toMatchObject({
      overrun: '18800.00',
      'overrun-winter': '22700.00',
      reactive: '9300.00',
    });
  });

  async function kraftringen(terms = {}) {
    const g = await grid();
    await g.contracts(
      contract('kraftringen/hv-over-1000', { subscribedKw: 1500, preliminaryWinterKw: 1400, ...terms }),
    );
    await g.steady('2025-01', '2026-02', { activeImport: 1000, reactiveImport: 100 });
    await g.hours('2025-01-15T10', { activeImport: [1600] });
    await g.hours('2025-02-12T10', { activeImport: [1520] });
    await g.hours('2025-07-15T10', { activeImport: [1650], reactiveImport: [820] });
    return g;
  }
  const settled = {
    'power-settlement': '74080.00',
    overrun: '58200.00',
    'power-overrun': '27780.00',
    reactive: '7000.00',
  };

  it("settles Kraftringen's instalments, and fixes the next year's on the first invoice", async () => {
    const g = await kraftringen();
    await g.settle('2026-01');
    expect(await g.lines('2025-12')).toMatchObject(settled);

    await g.hours('2025-01-15T10', { activeImport: [1000] });
    await g.settle('2026-02');
    // M was 1 560 and is now 1 260. 463 × 1 560 / 12 stands, and 463 × (1 260 − 1 400) is paid back.
    expect(await g.lines('2026-02')).toMatchObject({ 'power-preliminary': '60190.00' });
    expect(await g.lines('2025-12')).toMatchObject({ 'power-settlement': '-64820.00' });
  });

  it('counts the months that another system billed', async () => {
    const g = await kraftringen({ billFrom: '2025-11-01' });
    await g.settle('2025-12');
    expect((await g.documents()).map(({ period }) => period)).toEqual(['2025-11', '2025-12']);
    expect(await g.lines('2025-12')).toMatchObject(settled);
  });

  it("settles each month's instalment at that month's price", async () => {
    const g = await kraftringen();
    await g.commands.execute(
      new RepriceTariffs({ tariffs: ['kraftringen/hv-over-1000'], from: '2025-07', prices: { power: 600 } }, clerk),
    );
    await g.settle('2025-12');
    // 160 kW × (463 + 600) / 2, and the surcharge at December's price.
    expect(await g.lines('2025-12')).toMatchObject({ 'power-settlement': '85040.00', 'power-overrun': '36000.00' });
  });
});

describe('a yearly fee', () => {
  const prices = new PriceList(chain(emptyStream('prices'), shippedPrices(), { actor: '', recordedAt: '' }));

  function subscriptionLines(tariff: string, subscribedKw: string, from: string, through: string) {
    const terms = contractOf(contractInputSchema.parse(contract(tariff, { subscribedKw, from, through })));
    const facts = {
      contract: terms,
      prices,
      determinantsIn: (month: string) => contractDeterminants(terms, prices, { month }),
      counterparts: [],
      instalmentsIn: () => undefined,
    };
    return monthsBetween(monthOf(from), monthOf(through)).flatMap((month) =>
      billPeriod(facts, month).fees.lines.filter(({ code }) => code === 'subscription'),
    );
  }

  it('adds up to the öre however the year is split, and each line multiplies out', () => {
    const tariffs = fc.constantFrom(['skara/n3', 163] as const, ['gotene/nd10', 388] as const);
    fc.assert(
      fc.property(
        tariffs,
        fc.integer({ min: 1, max: 50_000_000 }),
        fc.constantFrom(2025, 2028),
        fc.nat(363),
        ([tariff, price], watts, year, day) => {
          const [kw, lastDay] = [String(watts / 1000), addDays(`${year}-01-01`, day)];
          const lines = [
            ...subscriptionLines(tariff, kw, `${year}-01-01`, lastDay),
            ...subscriptionLines(tariff, kw, addDays(lastDay, 1), `${year}-12-31`),
          ];
          expect(money(sum(lines.map(({ amount }) => amount)))).toBe(money(sum([kw]).times(price)));
          for (const { quantity, unitPrice, amount } of lines)
            expect(money(sum([quantity]).times(unitPrice))).toBe(amount);
        },
      ),
      { seed: 1, numRuns: 150 },
    );
  });
});
