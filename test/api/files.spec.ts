/** What holds for every file that users bring, on the command line and in the API alike. */
import { scratchFile } from '../support/scratch';
import { contract, january, served } from './served';

let api: Awaited<ReturnType<typeof served>>;
beforeAll(async () => (api = await served()));

const CONTRACTS = ['contracts import', 'POST /v1/contracts?'] as const;
const COMPANIES = ['companies import', 'POST /v1/companies?'] as const;
const SPOT = ['spot import --area SE3 --unit SEK/kWh', 'POST /v1/spot-prices/SE3?unit=SEK/kWh&'] as const;
const HEADER = 'Avtalsnr;Anläggnings-ID;Tariff;Från;Kundnr;Namn;Företag';
const row = (id: string, name: string) => `${id};${id};gotene/16a;2025-01-01;K1;${name};nej`;
const withCustomer = (id: string, details: object, customer = 'K-1') => {
  const plain = contract(id, id, customer);
  return { ...plain, customer: { ...plain.customer, ...details } };
};

async function expectRefused([command, line]: readonly string[], content: unknown, cause: string, encoding?: string) {
  const flags = encoding ? ['--encoding', encoding] : [];
  const { status, stderr } = await api.cli.run(...command!.split(' '), scratchFile('file', content), ...flags);
  expect([status, stderr]).toEqual([2, expect.stringContaining(cause)]);
  const { body } = await api.call(line + (encoding ? `encoding=${encoding}` : ''), content);
  expect(body).toMatchObject({ status: 400, detail: expect.stringContaining(cause) });
}

describe('a file that says two things of one id is refused with both places', () => {
  const address = { street: 'Storgatan 1-3', postalCode: '532 30', city: 'Skara' };

  it.each([
    ['name', 'Åsa Öberg', 'Åsa Berg'],
    ['address', address, { ...address, street: 'Storgatan 13' }],
    ['orgNumber', '556000-0001', '556000-0002'],
    ['orgNumber', '556000-0001', null],
    ['bankgiro', '5050-1055', '5050-1056'],
  ])("a customer's %s", async (field, one, other) => {
    const file = [
      withCustomer('A', { [field]: one }),
      contract('B', 'B', 'K-2'),
      withCustomer('C', { [field]: other }),
    ];
    const cause = `item 3, contract "C": customer.${field}: customer "K-1" has another in item 1, contract "A"`;
    await expectRefused(CONTRACTS, file, cause);
    expect(await api.cli.json('contracts', 'list')).toEqual([]);
  });

  const START = '2025-01-01T00:00:00Z';
  const company = { id: 'skara', name: 'Skara Elnät AB' };
  it.each([
    [
      CONTRACTS,
      [HEADER, row('A', 'Åsa Öberg'), row('B', 'Åsa Berg')].join('\n'),
      'row 3, contract "B": customer.name: customer "K1" has another in row 2, contract "A"',
    ],
    [CONTRACTS, [contract('A'), contract('A')], 'item 2, contract "A": id: is given twice, first in item 1'],
    [COMPANIES, [company, company], 'item 2: id: skara is given twice, first in item 1'],
    [SPOT, `start,price\n${START},1\n${START},2`, 'row 3: its time has another price earlier in the file, in row 2'],
    [
      SPOT,
      `start,end,price\n${START},2025-01-01T00:15:00Z,1\n${START},2025-01-01T01:00:00Z,1`,
      'row 3: its time has another end earlier in the file, in row 2',
    ],
  ])('%#', (ways, content, cause) => expectRefused(ways, content, cause));
});

it('takes details that are left out or only spelled otherwise, and counts the customers', async () => {
  const { ok } = await served();
  const file = [
    withCustomer('A', { orgNumber: '556000-0001' }),
    withCustomer('B', { bankgiro: '5050-1055' }),
    withCustomer('C', { orgNumber: '5560000001' }),
    withCustomer('D', { name: 'Åsa Öberg' }, 'K-2'),
  ];
  expect(await ok('POST /v1/contracts', file)).toMatchObject({ added: 4, customers: 2 });
  expect(await ok('POST /v1/contracts', file)).toMatchObject({ unchanged: 4, customers: 0 });
});

describe.each([
  CONTRACTS,
  COMPANIES,
  SPOT,
  ['readings import', 'POST /v1/readings?'],
  ['tariffs publish', 'POST /v1/tariffs?'],
  ['tariffs import --company x', 'POST /v1/tariffs/eltariff?company=x&'],
])('%s', (...ways) => {
  const stray = Buffer.from('\nÅke', 'latin1');

  it('refuses a stray byte', () =>
    expectRefused(
      ways,
      Buffer.concat([Buffer.from('Åsa'), stray]),
      'line 2, column 1: is not UTF-8, though line 1, column 1 is: mend the file, or name its encoding with --encoding',
    ));

  it('holds the file to the encoding that is named', async () => {
    await expectRefused(ways, stray, 'line 2, column 1: is not UTF-8', 'utf-8');
    await expectRefused(ways, stray, 'encoding: must be an encoding such as utf-8', 'runes');
  });
});

it('stores names as the named encoding has them, whatever Content-Type says', async () => {
  const { ok, cli } = await served();
  const file = Buffer.from(JSON.stringify([withCustomer('A', { name: '@sa' })]).replace('@', '\x81'), 'latin1');
  await ok('POST /v1/contracts?encoding=macintosh', file, { headers: { 'content-type': 'text/plain; charset=utf-8' } });
  expect(await cli.json('contracts', 'list')).toMatchObject([{ customerDetails: { name: 'Åsa' } }]);
});

it('knows an imported file again when its encoding is named', async () => {
  const file = scratchFile('january.json', january('Å'));
  const [first] = (await api.cli.json('readings', 'import', file)).files;
  expect((await api.cli.json('readings', 'import', file, '--encoding', 'utf-8')).files).toMatchObject([
    { outcome: 'already-imported', delivery: first.delivery },
  ]);
});
