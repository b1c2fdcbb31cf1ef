import { Approve, HoldContract, ImportCompanies, SetReviewLimit, Waive } from '#invoicing';
import { SetEnergyTax } from '#tariffs';
import { clerk, consumer, contract, grid } from '../support/grid';
import { onTariff } from '../support/tariffs';

const approve = (period: string, owed?: string) => new Approve([{ contract: 'C', period, owed }], undefined, clerk);

it('holds a month with a missing hour and the year end, and nothing else', async () => {
  const g = await grid();
  await g.contracts(contract('gotene/nd10', { from: '2025-10-01', subscribedKw: 500, reactiveMetered: false }));
  await g.hours('2025-10-01T01', { activeImport: Array(743).fill(100) });
  await g.steady('2025-11', '2025-12', { activeImport: 100 });
  const { issued, held } = await g.settle('2025-12');
  expect(issued).toBe(1);
  expect(held).toMatchObject(
    ['2025-10', '2025-12'].map((period) => ({
      period,
      reason: 'missing-readings',
      detail: 'activeImport lacks 1 hour: 2025-10-01 00:00',
    })),
  );

  await g.hours('2025-10-01T00', { activeImport: [0] });
  expect(await g.settle('2025-12')).toMatchObject({ issued: 2, held: [] });
});

it('records a hold once, however many runs find it', async () => {
  const g = await grid();
  await g.contracts(contract('gotene/16a'));
  for (let run = 0; run < 3; run++) await g.settle('2025-01', { contract: 'C' });
  expect(await g.store.log.read('ledger-gotene', 0, 9)).toMatchObject([{ type: 'InvoiceHeld' }]);
});

it('holds a year that the tax table lacks, unless the contract is exempt', async () => {
  const g = await grid();
  await g.contracts(
    contract('gotene/16a', { from: '2027-01-01', changes: [{ from: '2027-02-01', energyTax: 'exempt' }] }),
  );
  await g.steady('2027-01', '2027-02', { activeImport: 1 });
  expect(await g.held('2027-02')).toEqual(['2027-01 missing-price']);
  await g.commands.execute(new SetEnergyTax({ from: '2027-01', standard: '40' }, clerk));
  expect(await g.held('2027-02')).toEqual([]);
  expect(await g.lines('2027-01')).toMatchObject({ 'energy-tax': '297.60' });
});

it("settles no period before its last day, or the contract's, is over on normal time", async () => {
  const g = await grid();
  await g.contracts(contract('gotene/16a', { from: '2025-06-01', through: '2025-07-10' }));
  await g.steady('2025-06', '2025-07', { activeImport: 1 });
  const issuedAt = async (now: string) => ((g.time.now = now), (await g.settle('2025-12')).issued);
  expect(await issuedAt('2025-06-30T22:59:59Z')).toBe(0);
  expect(await issuedAt('2025-06-30T23:00:00Z')).toBe(1);
  expect(await issuedAt('2025-07-10T22:59:59Z')).toBe(0);
  expect(await issuedAt('2025-07-10T23:00:00Z')).toBe(1);
});

describe('approval', () => {
  async function estimatedPeak() {
    const g = await grid();
    await g.contracts(contract('gotene/eff04', { reactiveMetered: false }));
    await g.steady('2025-01', '2025-01', { activeImport: 100 });
    await g.hours('2025-01-15T10', { activeImport: [200] }, 'corrected');
    return g;
  }

  it('is needed when an estimate decides a peak, and not when it only adds energy', async () => {
    const g = await estimatedPeak();
    expect(await g.held('2025-01')).toEqual(['2025-01 needs-approval']);
    await g.hours('2025-01-16T10', { activeImport: [200] });
    expect(await g.held('2025-01')).toEqual([]);
    expect(await g.documents()).toMatchObject([{ estimatedKwh: '200' }]);
  });

  it('is for the lines as they stand', async () => {
    const g = await estimatedPeak();
    await expect(g.commands.execute(approve('2025-01'))).rejects.toThrow('nothing of C for 2025-01 waits');
    await g.settle('2025-01');
    await expect(g.commands.execute(approve('2025-01', '1.00'))).rejects.toThrow('look at it again');
    await g.commands.execute(approve('2025-01'));
    await g.hours('2025-01-20T10', { activeImport: [101] });
    expect(await g.held('2025-01')).toEqual(['2025-01 needs-approval']);
    await g.commands.execute(approve('2025-01'));
    expect(await g.settle('2025-01')).toMatchObject({ issued: 1, held: [] });
  });

  it('is not needed for a line that is waived', async () => {
    const g = await estimatedPeak();
    const waive = (code: string, period = '2025-01') =>
      g.commands.execute(new Waive({ contract: 'C', period, code, reason: 'Agreed' }, clerk));
    await expect(waive('energy-tax')).rejects.toThrow('cannot be waived');
    await expect(waive('powr')).rejects.toThrow('has no line "powr"');
    await expect(waive('power', '2024-12')).rejects.toThrow('has no invoice for 2024-12');
    await waive('power');
    expect(await g.held('2025-01')).toEqual([]);
    expect(await g.lines('2025-01')).not.toHaveProperty('power');
  });

  it('is needed for feed-in without a subscription, until a production contract covers the day', async () => {
    const g = await grid();
    await g.contracts(contract('skara/n3', { subscribedKw: 100, reactiveMetered: false }));
    await g.steady('2025-01', '2025-01', { activeImport: 10, activeExport: 0 });
    await g.hours('2025-01-20T23', { activeExport: [1, 1, 1] });
    await g.contracts(contract('skara/prod-under-63a', { id: 'D', from: '2025-01-21', subscribedKw: 10 }));
    const { previews } = await g.settle('2025-01', { contract: 'C', dryRun: true });
    expect(previews?.[0]).toMatchObject({
      wouldBeHeld: true,
      lines: expect.arrayContaining([expect.objectContaining({ code: 'unsubscribed-feed-in', amount: '10000.00' })]),
    });
    expect(await g.held('2025-01')).toEqual(['2025-01 needs-approval']);
    await g.contracts(contract('skara/prod-under-63a', { id: 'D', from: '2025-01-20', subscribedKw: 10 }));
    expect(await g.held('2025-01')).toEqual([]);
  });

  it("is needed to raise a consumer's bill, and not to lower it", async () => {
    const g = await grid();
    await g.contracts(contract('gotene/16a', consumer));
    await g.steady('2025-01', '2025-01', { activeImport: 2 });
    await g.settle('2025-01');
    await g.hours('2025-01-15T10', { activeImport: [1] });
    expect(await g.settle('2025-01')).toMatchObject({ issued: 2, held: [] });
    await g.hours('2025-01-15T10', { activeImport: [2] });
    expect(await g.settle('2025-01')).toMatchObject({ issued: 0, held: [{ reason: 'needs-approval' }] });
    await g.hours('2025-01-15T10', { activeImport: [1] });
    expect(await g.settle('2025-01')).toMatchObject({ issued: 0, held: [] });
  });

  it('does not cover a later change of VAT alone', async () => {
    const g = await grid();
    const producer = (vatLiable: boolean) =>
      contract('gotene/prod-lv', { customer: { ...consumer.customer, vatLiable } });
    await g.contracts(producer(true));
    await g.steady('2025-01', '2025-01', { activeExport: 100 });
    await g.settle('2025-01');
    await g.hours('2025-01-15T10', { activeExport: [0] });
    await g.settle('2025-01');
    await g.commands.execute(approve('2025-01'));
    expect(await g.held('2025-01')).toEqual([]);
    await g.contracts(producer(false));
    expect(await g.held('2025-01')).toEqual(['2025-01 needs-approval']);
  });

  it("is needed past a company's review limit, unless the same month last year was alike", async () => {
    const g = await grid();
    const limit = (percent: number | null) =>
      g.commands.execute(new SetReviewLimit({ company: 'gotene', percent, reason: 'New meters' }, clerk));
    await g.contracts(contract('gotene/16a'));
    await g.steady('2025-01', '2026-03', { activeImport: 1 });
    for (const month of ['2025-02', '2026-02', '2026-03'])
      await g.steady(month, month, { activeImport: month === '2026-03' ? 20 : 5 });
    await g.settle('2025-12');
    await limit(50);
    expect(await g.held('2026-03')).toEqual(['2026-03 needs-approval']);
    await limit(null);
    expect(await g.held('2026-03')).toEqual([]);
  });
});

it('holds a disputed contract until it is released, while what was issued stands', async () => {
  const g = await grid();
  const hold = (held: boolean) =>
    g.commands.execute(new HoldContract({ contract: 'C', held, reason: 'Meter test' }, clerk));
  await g.contracts(contract('gotene/16a'));
  await g.steady('2025-01', '2025-03', { activeImport: 1 });
  await g.settle('2025-02');
  await expect(hold(false)).rejects.toThrow('not on hold');
  await hold(true);
  await g.hours('2025-01-15T10', { activeImport: [9] });
  expect(await g.held('2025-03')).toEqual(['2025-01 disputed', '2025-03 disputed']);
  await hold(false);
  expect(await g.settle('2025-03')).toMatchObject({ issued: 3, held: [] });
});

it('gives missing details before a failed calculation, as soon as the company asks for them', async () => {
  const g = await onTariff(`
    measures: { E: { take: energy, of: activeImport } }
    prices: { transfer: 1 }
    lines: { transfer: { description: Överföring, quantity: E * 10000000000, unit: kWh } }`);
  await g.steady('2025-01', '2025-01', { activeImport: 1 });
  expect(await g.held('2025-01')).toEqual(['2025-01 calculation-failed']);
  const company = { id: 'exempel', name: 'Nät', holdIncomplete: true };
  await g.commands.execute(new ImportCompanies([{ place: 'item 1', value: company }], clerk));
  expect(await g.held('2025-01')).toEqual(['2025-01 missing-details']);
  await g.commands.execute(new HoldContract({ contract: 'C', held: true, reason: 'Meter test' }, clerk));
  expect(await g.held('2025-01')).toEqual(['2025-01 disputed']);
});

it("holds an invoice for the parties' details where the company asks for that", async () => {
  const g = await grid();
  const address = { street: 'Exempelgatan 1', postalCode: '123 45', city: 'Exempelstad' };
  const company = {
    id: 'gotene',
    name: 'Nät',
    orgNumber: '556000-0001',
    vatNumber: 'SE556000000101',
    bankgiro: '5050-1055',
    address,
    holdIncomplete: true,
  };
  await g.commands.execute(new ImportCompanies([{ place: 'item 1', value: company }], clerk));
  await g.contracts(contract('gotene/16a', consumer));
  await g.steady('2025-01', '2025-01', { activeImport: 1 });
  expect((await g.settle('2025-01')).held).toMatchObject([
    { reason: 'missing-details', detail: 'the customer has no address' },
  ]);
  await g.contracts(contract('gotene/16a', { customer: { ...consumer.customer, address } }));
  expect(await g.settle('2025-01')).toMatchObject({
    issued: 1,
    held: [],
    warnings: [expect.stringContaining('price list')],
  });
});
