import { startElnota } from '#elnota';
import { ExportsModule, ShowReport } from '#exports';
import { AddManualLine, Approve, Decline, ImportCompanies, ListWaiting } from '#invoicing';
import { clerk, consumer, contract, grid } from '../support/grid';

const JANUARY = { contract: 'C', period: '2025-01', reason: 'Our own fault' };

/** January is invoiced at 2 kW. A kWh more or less is 0.147 + 0.439 kr, or 0.73 with VAT. */
async function invoiced(company: object, terms: Record<string, unknown> = {}) {
  const g = await grid();
  const value = { id: 'gotene', name: 'Exempel', ...company };
  await g.commands.execute(new ImportCompanies([{ place: 'company', value }], clerk));
  await g.contracts(contract('gotene/16a', { through: '2025-01-31', ...terms }));
  await g.steady('2025-01', '2025-01', { activeImport: 2 });
  await g.settle('2025-01');
  const { queries } = await startElnota(g.store, [ExportsModule]);
  return {
    ...g,
    async firstHour(kw: number) {
      g.time.now = new Date(Date.parse(g.time.now) + 1000).toISOString();
      await g.hours('2025-01-01T00', { activeImport: [kw] });
      return g.settle('2025-01');
    },
    stands: async (by: object = { period: '2025-01' }) =>
      (await queries.execute(new ShowReport({ company: 'gotene', ...by })))[0]!.stands,
  };
}

const NONE = { count: 0, difference: '0.00', energyTax: [] };

describe('a small correction', () => {
  it('stands, with its energy tax in the report, until the small ones add up', async () => {
    const g = await invoiced({ minimumCorrection: 10 }, consumer);
    expect(await g.firstHour(7)).toMatchObject({ issued: 0, stands: 1, held: [] });
    expect(await g.firstHour(12)).toMatchObject({ issued: 0, stands: 1, held: [] });
    const stands = {
      count: 1,
      difference: '7.32',
      energyTax: [{ month: '2025-01', kind: 'standard', kwh: '10', amount: '4.39' }],
    };
    expect([await g.stands(), await g.stands({ issued: '2027-06' })]).toEqual([stands, stands]);
    expect(await g.settle('2025-01', { contract: 'C' })).toMatchObject({ stands: 0 });
    expect(await g.firstHour(22)).toMatchObject({ held: [{ reason: 'needs-approval' }] });
    expect(await g.stands()).toEqual(NONE);
  });

  it('is over when the reading goes back', async () => {
    const g = await invoiced({ minimumCorrection: 10 });
    await g.firstHour(7);
    expect(await g.firstHour(2)).toMatchObject({ issued: 0 });
    expect(await g.stands()).toEqual(NONE);
  });

  it.each([
    [1, 0],
    [0, 2],
  ])('down to %i kW, which is a refund, issues %i documents', async (kw, issued) => {
    expect(await (await invoiced({ minimumCorrection: 10 })).firstHour(kw)).toMatchObject({ issued });
  });

  it('is issued if anything but readings has made it, but not for an amendment that changes nothing', async () => {
    const g = await invoiced({ minimumCorrection: 10 });
    await g.contracts(contract('gotene/16a', { through: '2025-01-31', expectedAnnualKwh: 9000 }));
    expect(await g.firstHour(3)).toMatchObject({ issued: 0, stands: 1 });
    await g.commands.execute(new AddManualLine({ ...JANUARY, description: 'Porto', amount: 1, vatPercent: 25 }, clerk));
    expect(await g.settle('2025-01')).toMatchObject({ issued: 2 });
    expect(await g.stands()).toEqual(NONE);
  });

  it('is issued when the customer changes', async () => {
    const g = await invoiced({ minimumCorrection: 10 });
    await g.firstHour(3);
    await g.contracts(
      contract('gotene/16a', { through: '2025-01-31', customer: { id: 'L', name: 'Annan', business: true } }),
    );
    expect(await g.settle('2025-01')).toMatchObject({ issued: 2 });
    expect((await g.documents()).at(-1)!.billedBefore).toBeUndefined();
  });
});

// January 2025 ended 28 months before the clock's 1 June 2027.
it.each([
  [28, consumer, { stands: 1, held: [] }],
  [29, consumer, { stands: 0, held: [{ detail: expect.stringMatching(/for a period that ended 28 months ago$/) }] }],
  [28, {}, { issued: 2 }],
])('with back-billing for %i months, %j gets %j', async (backBillingMonths, terms, outcome) => {
  expect(await (await invoiced({ backBillingMonths }, terms)).firstHour(100)).toMatchObject(outcome);
});

describe('a declined correction', () => {
  it('stands for those lines, until they change or it is withdrawn', async () => {
    const g = await invoiced({}, consumer);
    await g.firstHour(102);
    expect(await g.commands.execute(new Decline(JANUARY, clerk))).toMatchObject({ difference: '73.25' });
    expect(await g.settle('2025-01', { contract: 'C' })).toMatchObject({ issued: 0, held: [] });
    await expect(g.commands.execute(new Decline(JANUARY, clerk))).rejects.toThrow('nothing of C for 2025-01 waits');
    expect(await g.firstHour(103)).toMatchObject({ held: [{ reason: 'needs-approval' }] });

    await g.commands.execute(new Decline(JANUARY, clerk));
    await g.commands.execute(new Decline(JANUARY, clerk, true));
    expect(await g.held('2025-01')).toEqual(['2025-01 needs-approval']);
    await g.commands.execute(new Approve([JANUARY], undefined, clerk));
    expect(await g.settle('2025-01')).toMatchObject({ issued: 2 });
    expect(await g.stands()).toEqual(NONE);
  });

  it('cannot be a first invoice', async () => {
    const g = await grid();
    await g.contracts(contract('gotene/16a'));
    await g.steady('2025-01', '2025-01', { activeImport: 0 }, 'P', 'estimated');
    await g.settle('2025-01');
    await expect(g.commands.execute(new Decline(JANUARY, clerk))).rejects.toThrow('none has been issued');
  });
});

it('counts and sums what waits for approval, for one cause or for all', async () => {
  const g = await invoiced({}, consumer);
  await g.contracts(contract('gotene/16a', { id: 'D', meteringPoint: 'Q', through: '2025-01-31', ...consumer }));
  await g.steady('2025-01', '2025-01', { activeImport: 0 }, 'Q', 'estimated');
  await g.firstHour(102);
  const waiting = (filter: object) => g.queries.execute(new ListWaiting(filter));
  // C stands at 1 389.03 and rises by 73.25. D has only the fixed fee, 239.25 × 1.25.
  expect(await waiting({})).toMatchObject({ count: 2, owed: '1761.34', billedBefore: '1389.03' });
  expect((await waiting({ cause: 'back-billing' })).approvals).toEqual([
    { contract: 'C', period: '2025-01', owed: '1462.28' },
  ]);
  expect(await waiting({ cause: 'suspect' })).toMatchObject({ count: 0 });
});
