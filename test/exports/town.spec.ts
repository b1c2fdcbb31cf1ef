import { scratchPath } from '../support/scratch';
import { billedTown, HOME, LOGO } from './billed-town';
import { office } from './billed-year';
import { pagesOf } from './pdf-text';

let town: Awaited<ReturnType<typeof billedTown>>;
beforeAll(async () => void (town = await billedTown(3)), 120_000);

const ofContract = (id: string) => town.documents.filter(({ contract }) => contract === id);
const exported = (number: string, format: string) => town.run('invoices', 'export', number, '--format', format);
const textOf = ({ bytes }: { bytes: Buffer }) => pagesOf(bytes).join(' ');

describe("a household's invoice", () => {
  test('has its particulars in the event', () => {
    const [invoice] = ofContract('home');
    expect(invoice).toMatchObject({
      // Thirty days after 8 January is a Saturday.
      issuedOn: '2026-01-08',
      dueOn: '2026-02-09',
      consumer: true,
      reference: 'Stugan',
      invoiceAddress: { careOf: 'Exempel Gode Man', street: 'Box 7' },
      facilityAddress: { street: 'Hemvägen 4' },
      gridArea: 'GOT',
      meters: [{ meter: 'M-1', constant: '1', firstRegister: '41200', lastRegister: '42688' }],
      // The eleven months before come to 9 624 kWh, and December to 1 488.
      expectedAnnualKwh: '11112',
      earlierEnergy: expect.arrayContaining([{ month: '2025-01', kwh: '1488', estimatedKwh: '0' }]),
      seller: { phone: '0511-100 00', outagePhone: '0511-100 99', logo: expect.stringMatching(/^[0-9a-f]{32}$/) },
      buyer: { email: 'hem@exempel.se', delivery: 'email' },
    });
    expect(invoice.priceChanges.map((one: any) => `${one.from} ${one.code} ${one.earlierPrice} ${one.price}`)).toEqual([
      '2026-01-01 energy-tax 0.439 0.36',
      '2026-03-01 fixed 4772 5100',
      '2026-03-01 transfer 0.147 0.16',
    ]);
    const ore = (amount: string) => Math.round(100 * Number(amount));
    expect(invoice.lines.reduce((all: number, line: any) => all + ore(line.amountWithVat), 0)).toBe(ore(invoice.total));
  });

  test('reads as a person would write it, with VAT', async () => {
    const text = textOf(await exported(ofContract('home')[0].number, 'auto'));
    for (const part of [
      'Exempel Hushållsson c/o Exempel Gode Man Box 7',
      'Anläggningsadress Hemvägen 4, 533 30 Exempelstad',
      'Er referens Stugan',
      // 4 772 × 1.25 a year, and 18/365 of that.
      '18 dagar 5 965,00 kr/år 18/365 år 25 % 294,1',
      '864 kWh 18,375 öre/kWh 25 % 158,76',
      'Mätare M-1: mätarställning 41 200 kWh (2025-12-01) till 42 688 kWh (2026-01-01).',
      'Beräknad årsförbrukning: 11 112 kWh.',
      '1 488 jan 2025',
      'Från och med 2026-01-01 ändras priserna, inklusive moms: Energiskatt från 54,875 öre/kWh till 45,00 öre/kWh.',
      'Klagomål: Vänd dig först till oss',
      'Kundservice 0511-100 00 · Felanmälan 0511-100 99',
    ])
      expect(text).toContain(part);
  });

  test('says the same as an e-invoice', async () => {
    const xml = (await exported(ofContract('home')[0].number, 'ubl')).stdout.replaceAll('\u00a0', ' ');
    for (const part of [
      '<cbc:InvoicedQuantity unitCode="DAY">18<',
      '<cbc:BaseQuantity unitCode="DAY">18<',
      '<cbc:BuyerReference>Stugan<',
      '<cbc:AdditionalStreetName>c/o Exempel Gode Man<',
      '<cbc:Telephone>0511-100 00<',
      'Nätområde GOT.',
      'mätarställning 41 200 kWh',
      'Från och med 2026-03-01',
    ])
      expect(xml).toContain(part);
    expect(xml).toMatch(/<cac:DeliveryLocation>.*Hemvägen 4/s);
  });

  test('that is replaced says what is left to pay', async () => {
    // Seven more kWh cost 7 × (0.147 + 0.439) × 1.25 = 5.13.
    const [first, , second] = ofContract('home');
    expect(second).toMatchObject({ billedBefore: first.total, difference: '5.13' });
    expect(textOf(await exported(second.number, 'pdf'))).toContain(
      `Skillnad: 5,13 kr. Om faktura ${first.number} redan är betald återstår 5,13 kr att betala.`,
    );
  });
});

describe('a document that is paid by statement', () => {
  test('asks for no payment of its own', async () => {
    const [{ number, total }] = ofContract('H-3');
    const [text, { stdout: xml }] = [textOf(await exported(number, 'pdf')), await exported(number, 'ubl')];
    expect(text).toContain('ska inte betalas för sig');
    expect(text).not.toMatch(/Att betala|OCR|Förfallodatum/);
    expect(xml).toMatch(
      new RegExp(`PrepaidAmount currencyID="SEK">${total}<.*PayableAmount currencyID="SEK">0.00<`, 's'),
    );
    expect(xml).not.toMatch(/PaymentMeans|DueDate/);
  });

  test('is listed on the statement, which has the amount and the OCR reference', async () => {
    const [month, correction] = town.statements;
    const text = textOf(await town.run('statements', 'export', month.number));
    expect(text).toMatch(
      /Samlingsfaktura.*OCR-nummer 3000000103.*3 anläggningar.*Storgatan 3 december 2025 Faktura GOTENE-3/,
    );
    expect(text).toContain('Er ersättning för inmatning, 1 st -11,16');
    // Eight more kWh cost 8 × 0.586 × 1.25 = 5.86, and the lines' rounding takes an öre.
    expect(Math.abs(Number(correction.total) - 5.86)).toBeLessThan(0.015);
    const out = scratchPath('statements.zip');
    expect(await town.json('statements', 'export', '--issued', '2026-01', '--out', out)).toMatchObject({ written: 2 });
  });
});

test('the log is whole, and a replay gives the same documents and statements', async () => {
  expect(await town.json('verify')).toMatchObject({ ok: true });
  expect((await town.json('replay', '--customer', 'K-home')).documents).toEqual(ofContract('home'));
  expect((await town.json('replay', '--customer', 'K-landlord')).statements).toEqual(town.statements);
});

test("a year's report has each tariff's customers and energy", async () => {
  const [report] = await town.json('report', '--company', 'gotene', '--year', '2025');
  expect(report).toMatchObject({ month: '2025' });
  expect(report.tariffs.map(({ tariff, customers, kwh }: any) => [tariff, customers, kwh])).toEqual([
    ['gotene/16a', 1, '624'],
    ['gotene/20a', 1, '871'],
    ['gotene/25a', 1, String(744 * 4.5 + 8)],
    ['gotene/prod-micro', 1, '372'],
  ]);
});

test("an accrual books the period's revenue on its last day, and takes it back on the days of issue", async () => {
  const asked = ['--company', 'gotene', '--period', '2025-12'];
  const [{ revenue }] = await town.json('report', ...asked);
  const { accounts, file } = await town.json('books', ...asked, '--accrual');
  expect(accounts).toMatchObject([
    { account: '1790', amount: revenue },
    { account: '2990', amount: '-8.93' },
    { account: '3001' },
    { account: '3004', amount: '2700.00' },
    { account: '4010', amount: '8.93' },
  ]);
  const sie = Buffer.from(file.base64, 'base64').toString('latin1');
  expect(sie.match(/(?<=#VER "" "" )\d+/g)).toEqual(['20251231', '20260108', '20260120']);
  const accrued = sie.match(/(?<=#TRANS 1790 \{\} ).*/g)!.map((amount) => Math.round(100 * Number(amount)));
  expect(accrued.reduce((a, b) => a + b)).toBe(0);
});

test.each([
  ['2025-12-30', 'is before 2025-12-31'],
  ['2199-01-01', 'more than 31 days ahead'],
])('the invoice date %s is refused', async (day, cause) => {
  const { status, stderr } = await town.run('settle', '--through', '2025-12', '--invoice-date', day);
  expect([status, stderr]).toEqual([2, expect.stringContaining(cause)]);
});

test.each([
  ['data:image/png;base64,AAAA', 'must be a PNG image'],
  [LOGO.slice(0, -60), 'is a damaged PNG image'],
  ['absent.png', 'logo "absent.png"'],
])('a logo that is no image is refused: %#', async (logo, cause) => {
  await expect(office().take('companies', [{ id: 'gotene', name: HOME, logo }])).rejects.toThrow(cause);
});
