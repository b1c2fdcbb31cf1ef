import { scratchFile } from '../support/scratch';
import { contract, january, served } from './served';

let api: Awaited<ReturnType<typeof served>>;
let invoice: any;

const address = { street: 'Exempelgatan 1', postalCode: '123 45', city: 'Exempelstad' };
const party = { address, orgNumber: '550000-0103', vatNumber: 'SE550000010301', bankgiro: '0000-0109' };

beforeAll(async () => {
  api = await served();
  const complete = { ...contract('C-1001'), through: '2025-01-31' };
  complete.customer = { ...complete.customer, ...party, reference: 'Drift' } as any;
  await api.ok('POST /v1/companies', [{ id: 'skara', name: 'Exempel Nät AB', ...party }]);
  await api.ok('POST /v1/contracts', [complete, contract('C-1002', 'C-1002', 'K-2')]);
  await api.ok('POST /v1/readings', [january('C-1001', 520), january('C-1002')]);
  await api.ok('POST /v1/settlements', { through: '2025-01' });
  [invoice] = (await api.ok('GET /v1/documents?contract=C-1001')).items;
});

describe('exports', () => {
  it.each([
    ['documents/NUMBER/ubl', 'invoices export NUMBER --format ubl', 'application/xml'],
    ['documents/NUMBER/pdf', 'invoices export NUMBER --format pdf', 'application/pdf'],
    [
      'books?company=skara&period=2025-01&per=day',
      'books --company skara --period 2025-01 --per day',
      'application/octet-stream',
    ],
    ['log', 'log export', 'application/x-ndjson'],
    ['report/csv?period=2025-01', 'report --period 2025-01 --csv', 'text/csv'],
  ])('%s is the same file as the command line writes', async (path, command, type) => {
    const { status, headers, bytes } = await api.call(`GET /v1/${path.replace('NUMBER', invoice.number)}`);
    expect([status, headers['content-type'].split(';')[0]]).toEqual([200, type]);
    expect(headers['content-disposition']).toMatch(/^attachment; filename="[\w.-]+"$/);
    const written = await api.cli.run(...command.replace('NUMBER', invoice.number).split(' '));
    expect(bytes.equals(written.bytes)).toBe(true);
  });

  it('says what a document lacks', async () => {
    const [{ number }] = (await api.ok('GET /v1/documents?contract=C-1002')).items;
    const [ubl, pdf] = [
      await api.call(`GET /v1/documents/${number}/ubl`),
      await api.call(`GET /v1/documents/${number}/pdf`),
    ];
    expect([ubl.status, ubl.body.detail]).toEqual([400, expect.stringMatching(/address/)]);
    expect([pdf.status, pdf.headers['elnota-lacks']]).toEqual([200, expect.stringMatching(/address/)]);
  });

  it("streams a period's documents as a zip, or refuses before the first byte", async () => {
    const { bytes } = await api.call('GET /v1/archive?period=2025-01&company=skara&format=pdf');
    const { items } = await api.ok('GET /v1/documents?period=2025-01&company=skara');
    expect([bytes.toString('latin1', 0, 2), items.length > 0]).toEqual(['PK', true]);
    for (const { number } of items) expect(bytes.includes(`${number}.pdf`)).toBe(true);

    const { status, headers, body } = await api.call('GET /v1/archive?format=pdf');
    expect([status, headers['content-disposition']]).toEqual([400, undefined]);
    expect(body.detail).toMatch(/period/);
  });
});

it.each([
  ['report?period=2025-01', 'report --period 2025-01'],
  ['documents/NUMBER/explanation?code=energy-tax', 'explain NUMBER energy-tax'],
  ['customers/K-1/replay?asOf=2190-06-01T00:00:00%2B01:00', 'replay --customer K-1 --as-of 2190-06-01T00:00:00+01:00'],
  ['verification', 'verify'],
  ['advice?contract=C-1001&year=2025', 'advise --contract C-1001 --year 2025'],
  [
    'comparison?contract=C-1001&tariffs=skara/n3&subscribedKw=550',
    'compare --contract C-1001 --tariff skara/n3 --subscribed-kw 550',
  ],
  ['forecast?year=2025', 'forecast --year 2025'],
])('%s answers as the command line does', async (path, command) => {
  const answer = await api.ok(`GET /v1/${path.replace('NUMBER', invoice.number)}`);
  expect(answer).toEqual(await api.cli.json(...command.replace('NUMBER', invoice.number).split(' ')));
});

it('assesses a draft tariff, and exports a customer whom it may not yet erase', async () => {
  const draft = await api.ok('GET /v1/tariffs/skara/n3/file');
  const expected = await api.cli.json('tariffs', 'impact', scratchFile('draft.yaml', draft), '--year', '2025');
  expect(await api.ok('POST /v1/tariffs/impact?year=2025', draft)).toEqual(expected);

  expect((await api.ok('GET /v1/customers/K-1/export')).details.name).toBe('Exempel Stål AB');
  const { status, body } = await api.call('POST /v1/customers/K-1/erase');
  expect([status, body.detail]).toEqual([400, expect.stringMatching(/20\d\d/)]);
});
