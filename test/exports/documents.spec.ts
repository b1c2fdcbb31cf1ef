import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { promisify } from 'node:util';
import { fromBuffer, type ZipFile } from 'yauzl';
import { ERASED } from '#parties';
import { lacksOf } from '../../libs/exports/rules/documents/lacks';
import { scratchFile, scratchPath } from '../support/scratch';
import { billedYear, business, COMPANIES, contract, LONG_NAME, office, readings } from './billed-year';
import { pagesOf } from './pdf-text';

let year: Awaited<ReturnType<typeof billedYear>>;
beforeAll(async () => {
  year = await billedYear();
});

const exported = (format: string, id: string, fields?: object) =>
  year.run('invoices', 'export', year.find(id, fields).number, '--format', format);
const ubl = async (id: string, fields?: object) => (await exported('ubl', id, fields)).stdout;
const pdf = async (id: string, fields?: object) => pagesOf((await exported('pdf', id, fields)).bytes).join(' ');
const values = (xml: string, name: string) =>
  Array.from(xml.matchAll(new RegExp(`<cbc:${name}\\b[^>]*>([^<]*)`, 'g')), ([, text]) => text);

async function unzipped(path: string) {
  const zip = (await promisify(fromBuffer)(readFileSync(path))) as ZipFile;
  const files: Promise<[string, Buffer]>[] = [];
  const open = promisify(zip.openReadStream.bind(zip));
  zip.on('entry', (entry) => files.push(open(entry).then(async (content) => [entry.fileName, await buffer(content)])));
  await new Promise((resolve) => zip.on('end', resolve));
  return Object.fromEntries(await Promise.all(files));
}

describe('UBL', () => {
  test('an invoice names the facility, the period and where to pay', async () => {
    const xml = (await ubl('steel')).replace(/>\s+</g, '><');
    expect(xml).toContain('<cbc:ID>735999100000000010</cbc:ID><cbc:DocumentTypeCode>130<');
    expect(xml).toContain('<cbc:StartDate>2025-12-01</cbc:StartDate><cbc:EndDate>2025-12-31<');
    expect(xml).toContain('<cbc:ID>50501055</cbc:ID><cac:FinancialInstitutionBranch><cbc:ID>SE:BANKGIRO<');
    expect(xml).toContain('<cac:InvoiceDocumentReference><cbc:ID>SKARA-12<');
    expect(values(xml, 'PaymentID')).toEqual(['1000001501']);
    expect(values(xml, 'CompanyID').slice(0, 3)).toEqual(['Godkänd för F-skatt', 'SE556000000101', '5560000001']);
    expect(values(xml, 'BuyerReference')).toEqual(['KST 4711']);
    const { net, lines, total } = year.find('steel');
    expect(values(xml, 'LineExtensionAmount')).toEqual([net, ...lines.map(({ amount }: any) => amount)]);
    expect(values(xml, 'PayableAmount')).toEqual([total]);
  });

  test.each(['steel', 'campus'])("%s's credit note states the invoice's own amounts", async (id) => {
    const invoice = await ubl(id, { period: '2025-12', kind: 'invoice', replaces: null });
    const credit = await ubl(id, { kind: 'credit-note' });
    expect(values(credit, 'CreditNoteTypeCode')).toEqual(['381']);
    expect(values(credit, 'CreditedQuantity')).toEqual(values(invoice, 'InvoicedQuantity'));
    for (const name of ['LineExtensionAmount', 'PriceAmount', 'TaxAmount', 'PayableAmount'])
      expect(values(credit, name)).toEqual(values(invoice, name));
  });

  test('a self-billed document has its own profile, and the producer as the seller', async () => {
    const xml = await ubl('wind', { selfBilled: true });
    expect(values(xml, 'ProfileID')).toEqual(['urn:fdc:peppol.eu:2017:poacc:selfbilling:01:1.0']);
    expect(values(xml, 'InvoiceTypeCode')).toEqual(['389']);
    expect(values(xml, 'RegistrationName')).toEqual(['Exempel Stål AB', 'Exempel Skara Elnät AB']);
    expect(values(xml, 'ID')).toContain('9912346');
    expect(values(await ubl('wind', { selfBilled: true, kind: 'credit-note' }), 'CreditNoteTypeCode')).toEqual(['261']);
  });

  test("users' text stays text", async () => {
    expect(values(await ubl('shop'), 'Name')).toContain('=HYPERLINK(&quot;x&quot;) &amp; &lt;b&gt;');
  });
});

describe('PDF', () => {
  test('an invoice says what the law asks, the deciding hour and the months before', async () => {
    const text = await pdf('steel');
    for (const part of [
      'Fakturanummer SKARA-15',
      'Att betala 249 082,90 kr',
      'Bankgiro 5050-1055 OCR-nummer 1000001501',
      'Momsregistreringsnummer SE556000000101',
      'Säte: Exempelstad · Godkänd för F-skatt',
      'Köpare Exempel Stål AB Exempelgatan 1 532 30 Exempelstad',
      'Leveransperiod 2025-12-01 – 2025-12-31',
      'Högbelastningsavgift 600 kW 104,00 kr/kW 25 % 62 400,00 Avgörande timme, normaltid: 2025-12-10 kl. 12:00 (600 kW).',
      'Moms 25 % på 199 266,32 kr 49 816,58',
      'Ersätter faktura SKARA-12',
      // January is 743 hours of 350 kW and one of 560; December 743 of 325 and one of 600.
      '– dec 2024 260 610 jan 2025',
      '242 075 dec',
    ])
      expect(text).toContain(part);
  });

  test('a corrected invoice keeps the chart that it was sent with', async () => {
    expect(await pdf('steel', { number: 'SKARA-12' })).toContain('242 035 dec');
  });

  test('a credit note says what it corrects and why, and asks for no money', async () => {
    const text = await pdf('steel', { kind: 'credit-note' });
    expect(text).toMatch(/Kreditfaktura.*Krediterar faktura SKARA-12 i sin helhet. Orsak: .*från 560 till 600 kW/);
    expect(text).not.toMatch(/Att betala|OCR/);
  });

  test('self-billing, estimates and several rates of VAT are spelt out', async () => {
    expect(await pdf('solar')).toMatch(/Självfakturering.*Vi betalar ut 8,93 kr.*inte skattskyldig för moms/);
    expect(await pdf('shop')).toMatch(
      /Moms 12 % på 100,00 kr 12,00.*november 2025: 1 260 kWh, varav 1 260 kWh beräknade/,
    );
  });

  test('a long name with Polish, Turkish and Sami letters is printed whole', async () => {
    expect(await pdf('campus')).toContain(LONG_NAME);
  });

  test('a document gives the same bytes whatever was made before it', async () => {
    const first = (await exported('pdf', 'campus')).bytes;
    await pdf('cabin');
    expect((await exported('pdf', 'campus')).bytes.equals(first)).toBe(true);
  });

  test('many lines go on over pages, and a sign that the font lacks is reported', async () => {
    const elnota = office();
    await elnota.take('companies', COMPANIES);
    await elnota.take('contracts', [contract('a', 'gotene/16a', { customer: business('K', '北京 AB') })]);
    await elnota.meter([readings('735999-a', '2025-12', 'activeImport', 1)]);
    const names = Array.from({ length: 25 }, (_, index) => `Rad ${index} ${'lång text '.repeat(8)}slut`);
    for (const name of names) await elnota.addLine('a', name, '10', '25');
    await elnota.settle();
    const { bytes, stderr } = await elnota.run('invoices', 'export', 'GOTENE-1', '--format=pdf');
    const pages = pagesOf(bytes);
    expect(pages.length).toBeGreaterThan(1);
    expect(pages[1]).toMatch(/^Faktura GOTENE-1, fortsättning Specifikation.*Sida 2 av/);
    for (const name of [...names, '?? AB']) expect(pages.join(' ')).toContain(name);
    expect(stderr).toContain('signs that the font lacks');
  });
});

describe('details that are lacking', () => {
  test('stop an e-invoice but not a PDF, until current details are asked for', async () => {
    const elnota = office();
    const customer = { id: 'K', name: 'Exempel AB', business: true };
    await elnota.take('contracts', [contract('a', 'gotene/16a', { customer })]);
    await elnota.meter([readings('735999-a', '2025-12', 'activeImport', 1)]);
    await elnota.settle();
    const run = (...flags: string[]) => elnota.run('invoices', 'export', 'GOTENE-1', ...flags);

    const refused = await run('--format=ubl');
    expect([refused.status, refused.stdout]).toEqual([2, '']);
    expect(refused.stderr).toMatch(/gotene lacks address.*vatNumber.*bankgiro.*K lacks orgNumber or endpoint/s);
    expect(refused.stderr).not.toContain('--current-details');
    expect(await run('--format=pdf')).toMatchObject({ status: 0, stderr: expect.stringContaining('K lacks address') });

    await elnota.take('companies', COMPANIES);
    await elnota.take('contracts', [contract('a', 'gotene/16a', { customer: business('K') })]);
    expect(await run('--format=ubl')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('--current-details'),
    });
    const mended = await run('--format=ubl', '--current-details');
    expect([mended.status, mended.stderr]).toEqual([0, '']);
    expect(mended.stdout).toMatch(/uppdaterats efter fakturadatum.*5560000019.*844\.05/s);

    await elnota.take('contracts', [
      contract('a', 'gotene/16a', { customer: { ...customer, orgNumber: '556000-0018' } }),
    ]);
    expect((await run('--format=ubl', '--current-details')).stderr).toContain('orgNumber that is not ten digits');
  });

  test('an erased customer gets no e-invoice', () => {
    const erased = { ...year.find('steel'), buyer: ERASED };
    expect(lacksOf(erased, 'ubl')).toEqual([{ text: 'customer K-steel has been erased', stops: true }]);
    expect(lacksOf(erased, 'pdf')).toMatchObject([{ stops: false }]);
  });

  test('current details change nothing where nothing has changed', async () => {
    const { stdout } = await year.run('invoices', 'export', 'SKARA-15', '--format=ubl', '--current-details');
    expect(stdout).toBe(await ubl('steel'));
  });
});

describe('a whole month', () => {
  const month = (format: string, out: string, ...flags: string[]) =>
    year.run('invoices', 'export', '--period=2025-12', '--company=gotene', '--format', format, '--out', out, ...flags);
  const numberOf = (id: string) => year.find(id).number;

  test('goes to a zip, which says what was left out', async () => {
    const out = scratchPath('december.zip');
    const { status, stdout, stderr } = await month('ubl', out, '--json');
    expect([status, JSON.parse(stdout)]).toEqual([3, { out, written: 3, lacking: 2, leftOut: 1 }]);
    expect(stderr).toContain(`Left out: ${numberOf('home')}: customer K-home lacks orgNumber or endpoint`);
    const files = await unzipped(out);
    expect(Object.keys(files)).toHaveLength(4);
    expect(String(files[`${numberOf('shop')}.xml`])).toBe(await ubl('shop'));
    expect(String(files['lacks.txt'])).toContain(`${numberOf('home')} (left out): customer K-home lacks`);
  });

  test('goes to a folder, as PDF for those whom Peppol cannot reach', async () => {
    const out = join(scratchPath('new'), 'december');
    expect((await month('auto', out)).status).toBe(0);
    const names = { shop: 'xml', cabin: 'xml', home: 'pdf', solar: 'pdf' };
    expect(readdirSync(out)).toEqual(
      Object.entries(names)
        .map(([id, extension]) => `${numberOf(id)}.${extension}`)
        .sort(),
    );
  });

  test('is all that was issued in a month, if asked so', async () => {
    const issuedIn = (issued: string) =>
      year.json('invoices', 'export', '--issued', issued, '--format=ubl', '--out', scratchPath('all'));
    expect(await issuedIn(year.documents[0].issuedOn.slice(0, 7))).toMatchObject({
      written: year.documents.length - 1,
    });
    expect(await issuedIn('2025-12')).toMatchObject({ written: 0 });
  });

  test('leaves no file behind if it is refused', async () => {
    const out = scratchPath('december.zip');
    expect(await month('ubl', out, '--company=nobody')).toMatchObject({ status: 2 });
    expect([existsSync(out), existsSync(`${out}.part`)]).toEqual([false, false]);
  });
});

test.each([
  [['SKARA-999'], 'there is no document "SKARA-999"'],
  [[], "give a document's number"],
  [['--period=2025-12'], 'needs a folder or a .zip'],
  [['--period=december', '--out=x'], '--period'],
  [['SKARA-1', '--period=2025-12'], 'does not go with'],
  [['SKARA-1', '--out', join(scratchPath('none'), 'a.xml')], 'its folder does not exist'],
  [['--period=2025-12', '--out', scratchFile('taken', '')], 'is a file, not a folder'],
])('%j is refused', async (args, cause) => {
  const { status, stderr } = await year.run('invoices', 'export', ...args, '--format=ubl');
  expect([status, stderr]).toEqual([2, expect.stringContaining(cause)]);
});
