import { billedTown } from '../exports/billed-town';
import { billedYear } from '../exports/billed-year';
import { peppolFile, validate } from './exports-validator';

const FAULTLESS = { meetsSchema: true, en16931: [], peppol: [] };

const BILLED: [string, string, object][] = [
  ['Skara: a month', 'steel', { period: '2025-01' }],
  ['Skara: a credit note', 'steel', { kind: 'credit-note' }],
  ['Skara: a replacement', 'steel', { kind: 'invoice' }],
  ['Skånska Energi: a year end with overruns', 'hsp', {}],
  ['Kraftringen: a year end with negative lines and total, to a GLN', 'campus', { kind: 'invoice', yearEnd: true }],
  ['Kraftringen: the credit note of such a year end', 'campus', { kind: 'credit-note' }],
  ['Götene: two months and four rates of VAT', 'shop', {}],
  ['Götene: a buyer abroad, without a reference', 'cabin', {}],
];

const SELF_BILLED: [string, string, object][] = [
  ['invoice with VAT', 'wind', { selfBilled: true, kind: 'invoice' }],
  ['credit note', 'wind', { selfBilled: true, kind: 'credit-note' }],
];

let year: Awaited<ReturnType<typeof billedYear>>;
let complete: { number: string; selfBilled: boolean }[];
let faultsOf: Awaited<ReturnType<typeof validate>>;

beforeAll(async () => {
  year = await billedYear();
  const ubl = async (contract: string, fields: object) =>
    (await year.run('invoices', 'export', year.find(contract, fields).number, '--format=ubl')).stdout;
  const documents: Record<string, string> = {};
  for (const [, contract, fields] of [...BILLED, ...SELF_BILLED, ['', 'solar', { selfBilled: true }] as const])
    documents[year.find(contract, fields).number] = await ubl(contract, fields);
  const town = await billedTown(2);
  complete = town.documents;
  for (const { number } of complete)
    documents[`complete-${number}`] = (await town.run('invoices', 'export', number, '--format=ubl')).stdout;
  faultsOf = await validate({
    ...documents,
    example: peppolFile('examples/base-example.xml'),
    broken: (await ubl('wind', { selfBilled: false }))
      .replace('<cbc:PayableAmount currencyID="SEK">8544.00', '<cbc:PayableAmount currencyID="SEK">8544.01')
      .replace('<cbc:PriceAmount currencyID="SEK">900', '<cbc:PriceAmount currencyID="SEK">901')
      .replace(/<cbc:BuyerReference>.*/, '')
      .replaceAll('>5560000001<', '>5560000002<')
      .replace('<cbc:IssueDate>', '<cbc:Colour>red</cbc:Colour>$&'),
  });
}, 600_000);

test.each(BILLED)('%s meets the schema, EN 16931 and Peppol', (_, contract, fields) => {
  expect(faultsOf(year.find(contract, fields).number)).toEqual(FAULTLESS);
});

test("a self-billed invoice without VAT, to a person who has no Peppol address, lacks only the seller's address there", () => {
  expect(faultsOf(year.find('solar', { selfBilled: true }).number, true)).toEqual({
    ...FAULTLESS,
    peppol: ['PEPPOL-EN16931-R020'],
  });
});

test.each(SELF_BILLED)(
  "a self-billed %s meets the schema, EN 16931 and Peppol's self-billing rules",
  (_, contract, fields) => {
    expect(faultsOf(year.find(contract, fields).number, true)).toEqual(FAULTLESS);
  },
);

test('the self-billing rules fail an ordinary invoice', () => {
  expect(faultsOf('example', true).peppol).not.toEqual([]);
});

test("a household's and a landlord's documents, with all that they can say, meet the same", () => {
  expect(complete).toHaveLength(8);
  for (const { number, selfBilled } of complete)
    expect([number, faultsOf(`complete-${number}`, selfBilled)]).toEqual([number, FAULTLESS]);
});

test("the check passes OpenPeppol's own example", () => {
  expect(faultsOf('example')).toEqual(FAULTLESS);
});

test('the check fails on a broken invoice', () => {
  expect(faultsOf('broken')).toEqual({
    meetsSchema: false,
    en16931: ['BR-CO-16'],
    peppol: ['PEPPOL-COMMON-R049', 'PEPPOL-EN16931-R003', 'PEPPOL-EN16931-R120', 'SE-R-013'],
  });
});
