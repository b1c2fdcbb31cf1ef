import { ListStatements } from '#invoicing';
import { contract, grid } from '../support/grid';

const of = (id: string, collective = true) => ({ customer: { id, name: 'Exempel AB', business: true, collective } });
const house = (id: string, terms: object) => contract('gotene/16a', { id, meteringPoint: id, ...terms });

async function town(...contracts: ReturnType<typeof house>[]) {
  const g = await grid();
  await g.contracts(...contracts);
  for (const { meteringPoint } of contracts) await g.steady('2025-01', '2025-02', { activeImport: 2 }, meteringPoint);
  const statements = async () =>
    (await g.queries.execute(new ListStatements())).items.map(({ number, customer, documents, total }) =>
      [number, customer, ...documents, total].join(' '),
    );
  return { ...g, statements };
}

// At 2 kW, January comes to 1 389.03 and February to 1 254.61.
it('gives one statement for each company and customer, in a series of its own', async () => {
  const skara = { ...house('D', of('K')), tariff: 'skara/n3', subscribedKw: 10, reactiveMetered: false };
  const g = await town(house('A', of('K')), house('B', of('K')), house('C', of('L', false)), skara);
  expect(await g.settle('2025-01')).toMatchObject({ issued: 4, statements: 2 });
  expect(await g.settle('2025-01')).toMatchObject({ issued: 0, statements: 0 });
  await g.settle('2025-02', { contract: 'A' });
  expect(await g.statements()).toEqual([
    'GOTENE-SF.1 K GOTENE-1 GOTENE-2 2778.06',
    expect.stringMatching(/^SKARA-SF.1 K SKARA-1 /),
    'GOTENE-SF.2 K GOTENE-4 1254.61',
  ]);
});

it('issues none in a dry run, and a negative one for a cancelled contract', async () => {
  const g = await town(house('A', of('K')));
  await g.settle('2025-01', { dryRun: true });
  expect(await g.statements()).toEqual([]);
  await g.settle('2025-01');
  await g.contracts(house('A', { ...of('K'), cancelled: true }));
  await g.settle('2025-01');
  expect((await g.statements()).at(-1)).toBe('GOTENE-SF.2 K GOTENE-2 -1389.03');
});

it('goes by how the customer pays when a document is issued, also for a credit note', async () => {
  const g = await town(house('P', of('K')));
  await g.settle('2025-01');
  await g.contracts(house('P', of('K', false)));
  await g.hours('2025-01-05T00', { activeImport: [1] }, 'corrected');
  expect(await g.settle('2025-01')).toMatchObject({ issued: 2, statements: 0 });
  expect((await g.documents()).map(({ collective }) => collective)).toEqual([true, undefined, undefined]);
});

it('is never dated before its documents', async () => {
  const g = await town(house('A', of('K')));
  await g.settle('2025-01', { invoiceDate: '2025-02-05' });
  await g.contracts(house('A', { ...of('K'), cancelled: true }));
  await g.settle('2025-01', { invoiceDate: '2025-01-31' });
  expect((await g.queries.execute(new ListStatements())).items).toMatchObject([
    { issuedOn: '2025-02-05' },
    { issuedOn: '2025-02-05' },
  ]);
});
