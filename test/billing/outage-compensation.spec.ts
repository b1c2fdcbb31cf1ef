import { AuditModule, Explain, Verify } from '#audit';
import { HOUR_MS, instantText } from '#calendar';
import { startElnota } from '#elnota';
import { AddManualLine, Decline, ImportCompanies } from '#invoicing';
import { ImportOutages, MasterDataModule } from '#master-data';
import { CheckNotices, ListNotices, NoticesModule } from '#notices';
import { compensationFor } from '#rating';
import { PriceList, SetBaseAmount } from '#tariffs';
import { clerk, consumer, contract, grid } from '../support/grid';

const MARCH = Date.parse('2025-03-10T00:00+01:00');

// The least step of 2025 is 2 % of 58 800, rounded up to 1 200.
test.each([
  [12, '6000', '1200'],
  [24, '6000', '1200'],
  [24.01, '6000', '2700'],
  [49, '20000.04', '12500.03'],
  [144, '1000', '3000'],
])('%d hours at an annual cost of %s give %s', (hours, annualCost, amount) => {
  const claim = { fromMs: MARCH, untilMs: MARCH + hours * HOUR_MS, annualCost };
  expect(compensationFor(claim, new PriceList([]))!.amount.toString()).toBe(amount);
});

/** From and until so many hours after the start of 10 March. */
const outage = (id: string, from: number, until: number, terms = {}) => {
  const [start, end] = [from, until].map((hours) => instantText(MARCH + hours * HOUR_MS));
  return { id, meteringPoints: ['P'], from: start, until: end, ...terms };
};

/** January and February are invoiced, at 457.99 and 413.67 without tax: 871.66 × 365/59 = 5 392.47 a year. */
async function struck(terms: Record<string, unknown> = {}, through = '2025-02') {
  const g = await grid();
  await g.contracts(contract('gotene/16a', terms));
  await g.steady('2025-01', '2025-05', { activeImport: 2 });
  await g.settle(through);
  const { commands, queries } = await startElnota(g.store, [MasterDataModule, AuditModule, NoticesModule]);
  const outages = async (...all: object[]) => {
    const source = { name: 'outages.json', bytes: [Buffer.from(JSON.stringify(all))] };
    return (await commands.execute(new ImportOutages({ source }, clerk))).compensation;
  };
  const paid = async (period: string) => (await g.lines(period))['outage-compensation'];
  return { ...g, outages, paid, others: { commands, queries } };
}

it("pays on the month's invoice, from the annual cost as it was at the first import, and explains it", async () => {
  const g = await struck(consumer);
  const item = { contract: 'C', annualCost: '6740.59', amount: '2885.15', period: '2025-03' };
  expect(await g.outages(outage('O', 3, 29))).toMatchObject({ count: 1, unknown: 0, items: [item] });
  await g.hours('2025-01-05T00', { activeImport: [0] }, 'corrected');
  await g.settle('2025-03');
  expect(await g.outages(outage('O', 3, 29))).toMatchObject({ items: [item] });
  const invoice = (await g.documents()).at(-1)!;
  expect(invoice.lines.at(-1)).toMatchObject({ code: 'outage-compensation', amount: '-2885.15', vatPercent: '0' });
  expect((await g.others.queries.execute(new Explain(invoice.number))).lines.at(-1)!.steps[0]).toBe(
    'min(max(842.57, 1 200.00) + max(1 685.15, 1 200.00), 20 221.77)',
  );
  expect((await g.others.queries.execute(new Explain(invoice.number))).lines.at(-1)!.figures[1]!.meaning).toBe(
    '871.66 × 1.25 × 365/59, from the grid fees of GOTENE-1, GOTENE-2',
  );
  expect((await g.others.queries.execute(new Verify())).findings).toEqual([]);
});

it.each<[string, object[], string[]]>([
  ['two of eight hours', [outage('A', 0, 8), outage('B', 9, 17)], []],
  ['two that touch', [outage('A', 0, 8), outage('B', 8, 16)], ['A B']],
  ['a short one within two hours after', [outage('A', 0, 12), outage('B', 13.9, 25)], ['A B']],
  ['a long one two hours after', [outage('A', 0, 12), outage('B', 14, 26)], ['A', 'B']],
  ['a short one before', [outage('A', 0, 8), outage('B', 9, 21)], ['B']],
  ['one that the law excuses', [outage('A', 0, 30, { compensated: false })], []],
])('finds the outage periods among %s', async (_, all, periods) => {
  const { items } = await (await struck()).outages(...all);
  expect(items.map(({ outages }) => outages.join(' '))).toEqual(periods);
});

it('goes to the first period that is not invoiced, and corrects that one when the outage is amended or cancelled', async () => {
  const g = await struck({}, '2025-03');
  await g.outages(outage('O', 0, 12));
  expect(await g.settle('2025-05')).toMatchObject({ issued: 2 });
  expect(await g.paid('2025-04')).toBe('-1200.00');
  await g.outages(outage('O', 0, 30));
  await g.settle('2025-05');
  // 1 200 + 25 % of 5 392.47.
  expect([await g.paid('2025-04'), (await g.documents()).at(-1)!.reasonSv]).toEqual([
    '-2548.12',
    'Avbrottsersättning för 2025-03-10 har räknats om.',
  ]);
  await g.outages({ id: 'O', cancelled: true });
  expect(await g.settle('2025-05')).toMatchObject({ issued: 2 });
  expect(await g.paid('2025-04')).toBeUndefined();
});

it('corrects the last invoice of a contract that has ended, also if it ends afterwards', async () => {
  const g = await struck({}, '2025-03');
  await g.outages(outage('O', 0, 12));
  await g.contracts(contract('gotene/16a', { through: '2025-03-31' }));
  expect(await g.settle('2025-05')).toMatchObject({ issued: 2 });
  expect(await g.paid('2025-03')).toBe('-1200.00');
});

it('names a contract without an annual cost, warns before the deadline, and pays once the outage has one', async () => {
  const g = await struck({ from: '2025-03-01' });
  expect(await g.outages(outage('O', 0, 12))).toMatchObject({
    unknown: 1,
    items: [{ contract: 'C', annualCost: null }],
  });
  await g.settle('2025-03');
  const due = async (now: string) => {
    g.time.now = now;
    await g.others.commands.execute(new CheckNotices(['calendar'], clerk));
    return (await g.others.queries.execute(new ListNotices({ kind: 'compensation-due' }))).items;
  };
  expect(await due('2025-07-31T12:00Z')).toEqual([]);
  expect(await due('2025-08-01T12:00Z')).toMatchObject([
    { text: expect.stringContaining('must be paid by 2025-09-30') },
  ]);
  await g.outages(outage('O', 0, 12, { annualCost: { C: 16_000 } }));
  await g.settle('2025-04');
  expect([await g.paid('2025-03'), await g.paid('2025-04')]).toEqual([undefined, '-2000.00']);
});

it("holds the invoice until the year's price base amount is known", async () => {
  const g = await struck({ from: '2022-12-01', through: '2022-12-31' }, '2022-01');
  await g.steady('2022-12', '2022-12', { activeImport: 2 });
  const times = { from: '2022-12-10T00:00+01:00', until: '2022-12-10T12:00+01:00', annualCost: { C: 6000 } };
  expect(await g.outages(outage('O', 0, 0, times))).toMatchObject({ unknown: 1 });
  expect(await g.held('2022-12')).toEqual(['2022-12 missing-price']);
  await g.commands.execute(new SetBaseAmount({ year: 2022, amount: 48_300 }, clerk));
  await g.settle('2022-12');
  expect(await g.paid('2022-12')).toBe('-1000.00');
  expect((await g.others.queries.execute(new Verify())).findings).toEqual([]);
});

describe("a consumer's compensation is paid exactly once", () => {
  /** The compensation on each invoice that stands, after a run. */
  async function standing(g: Awaited<ReturnType<typeof struck>>, through: string) {
    await g.settle(through);
    const all = await g.documents();
    return all
      .filter(({ kind, number }) => kind === 'invoice' && !all.some(({ credits }) => credits === number))
      .flatMap(({ period, lines }) => lines.flatMap(({ outage, amount }) => (outage ? `${period} ${amount}` : [])));
  }

  /** Every period of 2025 is too old to be billed more for. */
  async function barred(terms = {}, through?: string) {
    const g = await struck({ ...consumer, ...terms }, through);
    await g.commands.execute(
      new ImportCompanies([{ place: '', value: { id: 'gotene', name: 'Exempel', backBillingMonths: 12 } }], clerk),
    );
    return g;
  }

  it('when the contract turns out to have ended before the invoice that paid it', async () => {
    const g = await barred({}, '2025-03');
    await g.outages(outage('O', 0, 13));
    expect(await standing(g, '2025-04')).toEqual(['2025-04 -1200.00']);
    await g.contracts(contract('gotene/16a', { ...consumer, through: '2025-03-31' }));
    expect(await standing(g, '2025-04')).toEqual(['2025-03 -1200.00']);
  });

  it('when the outage is cancelled, and later registered under another id', async () => {
    const g = await barred();
    await g.outages(outage('O', 0, 13));
    await g.settle('2025-03');
    await g.outages(outage('O', 0, 13, { cancelled: true }));
    await g.settle('2025-03');
    await g.outages(outage('N', 1, 14));
    expect(await standing(g, '2025-04')).toEqual(['2025-03 -1200.00']);
  });

  it('and is not set off against an increase that is barred', async () => {
    const g = await barred({ through: '2025-03-31' }, '2025-03');
    await g.hours('2025-03-20T00', { activeImport: Array(100).fill(10) });
    expect(await g.settle('2025-03')).toMatchObject({ stands: 1 });
    await g.outages(outage('O', 0, 13));
    // 800 kWh at 0.147 and 0.439, with VAT.
    expect((await g.settle('2025-03')).held).toMatchObject([
      { detail: expect.stringContaining('by 586.00, apart from compensation') },
    ]);
    const of = { contract: 'C', period: '2025-03', reason: 'Barred' };
    await expect(g.commands.execute(new Decline(of, clerk))).rejects.toThrow('add a line that offsets it');
    await g.commands.execute(
      new AddManualLine({ ...of, description: 'Efterskänkt', amount: '-468.80', vatPercent: '25' }, clerk),
    );
    expect(await standing(g, '2025-03')).toEqual(['2025-03 -1200.00']);
  });

  it('and a change of billing gives no month away', async () => {
    const g = await barred();
    await g.contracts(contract('gotene/16a', { ...consumer, billing: 'bimonthly' }));
    expect(await g.settle('2025-02')).toMatchObject({
      stands: 0,
      held: [{ period: '2025-02', reason: 'needs-approval' }],
    });
  });
});
