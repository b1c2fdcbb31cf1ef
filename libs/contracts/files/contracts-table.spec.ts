import { Readable } from 'node:stream';
import { contentOf } from '#tables';
import { workbookParts, zipOf } from '../../../test/support/reading-files';
import { readContractEntries as entriesIn } from './contracts-table';

const readContractEntries = (...given: Parameters<typeof entriesIn>) => Readable.from(entriesIn(...given)).toArray();

const HEADER =
  'Avtalsnr;Anläggnings-ID;Tariff;Kundnr;Namn;Företag;Postort;Från;Abonnerad effekt (kW);Ändring från;Anteckning';
const ROW = 'C-1;735999100000000010;Skara/N3;K-1;Exempel Stål AB;ja;Skara;15.01.2025;1 500,5;;ring';
const table = (...rows: string[]) => contentOf(Buffer.from(['Avtal', HEADER, ...rows].join('\r\n'), 'latin1'));

test('gives the contracts that JSON would, and names what it leaves out', async () => {
  const leftOut: string[] = [];
  const rows = table(ROW, 'C-1;;;;;;;;1600;01.07.2025;', 'Summa;;;;;;;;3100,5');
  expect(await readContractEntries(rows, { onLeftOut: (what) => leftOut.push(what) })).toEqual([
    {
      place: 'row 3',
      value: {
        id: 'C-1',
        meteringPoint: '735999100000000010',
        tariff: 'skara/n3',
        customer: { id: 'K-1', name: 'Exempel Stål AB', business: true, address: { city: 'Skara' } },
        from: '2025-01-15',
        subscribedKw: 1500.5,
        changes: [{ from: '2025-07-01', subscribedKw: 1600 }],
      },
    },
  ]);
  expect(leftOut).toEqual(['the column "Anteckning"', 'row 5: "Summa 3100,5"']);
});

test('reads a name in Windows-1252 in which two bytes happen to be UTF-8', async () => {
  const file = Buffer.from('id;tariff;from;name\nC-1;skara/n3;2025-01-01;JOS\xc9\x92S CAF\xc9 AB', 'latin1');
  expect(await readContractEntries(contentOf(file))).toMatchObject([
    { value: { customer: { name: 'JOSÉ’S CAFÉ AB' } } },
  ]);
});

test("reads a workbook's dates and numbers", async () => {
  const book = zipOf(
    workbookParts({
      A: [
        ['id', 'customer.id', 'from', 'subscribedKw'],
        [1001, 7, { days: 45658 }, 43.5],
      ],
    }),
  );
  expect((await readContractEntries(contentOf(book)))[0]!.value).toEqual({
    id: '1001',
    customer: { id: '7' },
    from: '2025-01-01',
    subscribedKw: 43.5,
  });
});

test.each([
  [
    ROW.replace('735999100000000010', '7,35999E+17'),
    'row 3: "Anläggnings-ID": "7,35999E+17" is an id that a spreadsheet has rounded',
  ],
  [ROW.replace('15.01', '01.02'), 'may have the day or the month first'],
  [ROW.replace(';ja;', ';kanske;'), 'row 3: "Företag": must be yes or no'],
  ['C-2;;;;;;;;1600;2025-07-01;', 'changes the contract "C-2", which no other row has'],
  [`${ROW}\nC-1;P-2;;;;;;;;2025-07-01;`, 'row 4: meteringPoint: cannot change'],
])('refuses %s', (row, cause) => expect(readContractEntries(table(row))).rejects.toThrow(cause));

test.each([
  Buffer.from(' [{"id":"Å"}]'),
  Buffer.from('\ufeff[{"id":"Å"}]'),
  Buffer.from('\ufeff[{"id":"Å"}]', 'utf16le'),
])('JSON is no table, in any encoding: %#', async (bytes) => {
  expect(await readContractEntries(contentOf(bytes))).toEqual([{ place: 'item 1', path: [0], value: { id: 'Å' } }]);
});

const valuesOf = async (...rows: string[]) =>
  (await readContractEntries(contentOf(Buffer.from(rows.join('\n'))))).map(({ value }) => value);

test('a row that repeats the tariff in force changes no tariff, and one that names another does', async () => {
  const [contract] = await valuesOf(
    'id;Tariff;Från;Ändring från;Abonnerad effekt',
    'C;gotene/eff04;2025-01-01;;',
    'C;gotene/nd10;;2025-02-16;200',
    'C;gotene/nd10;;2025-07-01;300',
  );
  expect(contract).toMatchObject({ tariff: 'gotene/eff04' });
  expect((contract as any).changes).toEqual([
    { from: '2025-02-16', tariff: 'gotene/nd10', subscribedKw: 200 },
    { from: '2025-07-01', subscribedKw: 300 },
  ]);
});

test("an invoice address is the contract's own only if it has a postal code and city of its own", async () => {
  const header =
    'id;Tariff;E-post;Leveranssätt;Samlingsfaktura;Märkning;c/o;Fakturaadress;Fakturapostnr;Fakturaort;Postnr;Ort';
  const address = { careOf: 'Förvaltaren', street: 'Box 1', postalCode: '53230', city: 'Skara' };
  expect(
    await valuesOf(
      header,
      'A;t;a@exempel.se;E-post;ja;Hus 7;Förvaltaren;Box 1;53230;Skara;;',
      'B;t;;Brev;;;Förvaltaren;Box 1;;;53230;Skara',
    ),
  ).toEqual([
    {
      id: 'A',
      tariff: 't',
      customer: { email: 'a@exempel.se', delivery: 'email', collective: true },
      reference: 'Hus 7',
      invoiceAddress: address,
    },
    { id: 'B', tariff: 't', customer: { delivery: 'post', address } },
  ]);
});

test('a point that may stand between thousands is refused, though no other number casts doubt on it', async () => {
  await expect(valuesOf('id;tariff;Från;Abonnerad effekt', 'C;t;2025-01-01;1.200')).rejects.toThrow('give --decimal');
});
