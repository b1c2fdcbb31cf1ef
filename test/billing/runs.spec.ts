import { HoldContract, ImportCompanies, ListDocuments } from '#invoicing';
import { clerk, contract, grid } from '../support/grid';

async function street(count: number) {
  const g = await grid();
  const points = Array.from({ length: count }, (_, index) => `P${index}`);
  await g.contracts(...points.map((point) => contract('gotene/16a', { id: point, meteringPoint: point })));
  for (const point of points) await g.steady('2025-01', '2025-01', { activeImport: 1 }, point);
  return g;
}

it('bills nothing twice, and leaves no gap, when three runs go at once', async () => {
  const g = await street(620);
  const runs = await Promise.all([g, await grid(g.path), await grid(g.path)].map((one) => one.settle('2025-01')));
  const documents = await g.documents();
  expect(runs.reduce((total, { issued }) => total + issued, 0)).toBe(620);
  expect(documents.map(({ number }) => number)).toEqual(documents.map((_, index) => `GOTENE-${index + 1}`));
  expect(new Set(documents.map((document) => document.contract)).size).toBe(620);
  expect((await g.settle('2025-01')).issued).toBe(0);
});

it('does not lose a reading that arrives while its month is being settled', async () => {
  const g = await street(1);
  const other = await grid(g.path);
  const append = g.store.log.append.bind(g.store.log);
  jest.spyOn(g.store.log, 'append').mockImplementationOnce(async (events) => {
    await other.steady('2025-01', '2025-01', { activeImport: 2 }, 'P0');
    await other.store.readModels.catchUp();
    await append(events);
  });
  expect((await g.settle('2025-01')).issued).toBe(1);
  expect((await g.settle('2025-01')).issued).toBe(2);
});

it('looks at no contract that nothing has happened to', async () => {
  const g = await street(30);
  await g.settle('2025-01');
  await g.steady('2025-01', '2025-01', { activeImport: 2 }, 'P7');
  const progress = jest.fn();
  await g.settle('2025-01', {}, progress);
  expect(progress.mock.calls.findLast(([what]) => what === 'contracts settled')).toEqual(['contracts settled', 1]);
});

it('looks at no old period after a rebuild, but at what has changed since', async () => {
  const g = await street(30);
  await g.settle('2025-01');
  await g.steady('2025-01', '2025-01', { activeImport: 2 }, 'P7');
  await g.store.readModels.reset();
  const progress = jest.fn();
  expect((await g.settle('2025-01', {}, progress)).issued).toBe(2);
  expect(progress.mock.calls.findLast(([what]) => what === 'contracts settled')).toEqual(['contracts settled', 1]);
});

it('works out only one append again when a person decides on a contract meanwhile, and heeds the decision', async () => {
  const g = await street(900);
  const other = await grid(g.path);
  const append = g.store.log.append.bind(g.store.log);
  const appends = jest.spyOn(g.store.log, 'append');
  appends.mockImplementationOnce(append).mockImplementationOnce(async (events) => {
    await other.commands.execute(new HoldContract({ contract: 'P99', held: true, reason: 'Disputed' }, clerk));
    await append(events);
  });
  expect(await g.settle('2025-01')).toMatchObject({ issued: 899, held: [{ contract: 'P99', reason: 'disputed' }] });
  const [, lost] = appends.mock.calls.map(([events]) => events.length);
  expect(appends.mock.calls.flatMap(([events]) => events)).toHaveLength(900 + lost!);
  expect((await g.documents()).map(({ number }) => number)).toEqual(
    Array.from({ length: 899 }, (_, index) => `GOTENE-${index + 1}`),
  );
});

it('has each company worked out by one of the runs that meet', async () => {
  const g = await street(20);
  await g.contracts(contract('skara/n3', { id: 'S', meteringPoint: 'P-S', subscribedKw: 500 }));
  await g.steady('2025-01', '2025-01', { activeImport: 1, reactiveImport: 0 }, 'P-S');
  const grids = [g, await grid(g.path), await grid(g.path)];
  const appends = grids.map(({ store }) => jest.spyOn(store.log, 'append'));
  await Promise.all(grids.map((one) => one.settle('2025-01')));
  expect(appends.flatMap(({ mock }) => mock.calls.flatMap(([events]) => events))).toHaveLength(21);
  expect(await g.documents()).toHaveLength(21);
});

it('stores nothing in a dry run, and shows the period before beside each amount', async () => {
  const g = await street(1);
  await g.settle('2025-01');
  await g.steady('2025-02', '2025-02', { activeImport: 2 }, 'P0');
  // January: 239.25 + 109.37 + 326.62. February: 216.10 + 197.57 + 590.02. Each with VAT.
  expect(await g.settle('2025-03', { dryRun: true })).toMatchObject({
    issued: 1,
    previews: [{ period: '2025-02', amount: '1254.61', previous: '844.05', lastYear: null, standing: null }],
    held: [{ period: '2025-03', reason: 'missing-readings' }],
  });
  expect(await g.store.log.read('ledger-gotene', 1, 9)).toEqual([]);
  expect((await g.settle('2025-02')).issued).toBe(1);
});

it('pages through documents by a cursor that outlives a rebuild', async () => {
  const g = await street(3);
  await g.settle('2025-01');
  const first = await g.queries.execute(new ListDocuments({ limit: 2 }));
  await g.store.readModels.reset();
  expect(await g.queries.execute(new ListDocuments({ after: first.cursor }))).toMatchObject({
    items: [{ number: 'GOTENE-3' }],
    next: null,
    cursor: 'GOTENE-3',
  });
});

describe("a company's details", () => {
  const details = (...values: object[]) =>
    new ImportCompanies(
      values.map((value) => ({ place: 'item', value })),
      clerk,
    );

  it('are warned of once while they lack', async () => {
    const g = await street(2);
    expect((await g.settle('2025-01')).warnings).toEqual([
      expect.stringContaining('gotene (address, orgNumber, vatNumber, bankgiro)'),
      expect.stringContaining('price list'),
    ]);
  });

  it('give the prefix and the days to pay', async () => {
    const g = await street(1);
    const { warnings } = await g.commands.execute(
      details({ id: 'gotene', name: 'Nät', numberPrefix: 'GE', daysToPay: 10, bankgiro: '5050-1056' }),
    );
    await g.settle('2025-01');
    expect(await g.documents()).toMatchObject([{ number: 'GE1', dueOn: '2027-06-11', seller: { name: 'Nät' } }]);
    expect(warnings).toEqual([expect.stringContaining('fails its check digit')]);
  });

  it("cannot break a series, or take another's", async () => {
    const g = await street(1);
    await g.settle('2025-01');
    const refusal = (id: string, numberPrefix: string) =>
      expect(g.commands.execute(details({ id, name: 'Nät', numberPrefix }))).rejects;
    await refusal('gotene', 'GE').toThrow('has issued documents as GOTENE-');
    await refusal('skara', 'GOTENE-').toThrow('belongs to gotene');
    await refusal('skara', 'S1').toThrow('not end in a digit');
  });
});
