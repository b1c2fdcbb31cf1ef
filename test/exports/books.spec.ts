import { scratchPath } from '../support/scratch';
import { billedYear, COMPANIES, contract, office, readings } from './billed-year';

let year: Awaited<ReturnType<typeof billedYear>>;
beforeAll(async () => {
  year = await billedYear();
});

const ore = (amounts: string[]) => amounts.reduce((total, amount) => total + BigInt(amount.replace(/[.,]/, '')), 0n);
const all = (rows: any[], field: string) => ore(rows.map((row) => row[field]));

/** What a company's documents for December come to, worked out apart from the exports. */
function sumsOf(company: string) {
  const documents = year.documents.filter((one) => one.company === company && one.period === '2025-12');
  const [sold, bought] = [false, true].map((selfBilled) => documents.filter((one) => one.selfBilled === selfBilled));
  const taxLines = sold!.flatMap(({ lines }) => lines).filter(({ code }) => code === 'energy-tax');
  const tax = all(taxLines, 'amount');
  return {
    documents,
    sold: { total: all(sold!, 'total'), vat: all(sold!, 'vat'), revenue: all(sold!, 'net') - tax, tax },
    bought: { total: all(bought!, 'total'), vat: all(bought!, 'vat'), net: all(bought!, 'net') },
  };
}

async function books(company: string, ...flags: string[]) {
  const text = (await year.run('books', '--company', company, '--period=2025-12', ...flags)).bytes.toString('latin1');
  const vouchers = Array.from(
    text.matchAll(/^#VER "" "" (\d{8}) "(.*)"\r\n\{\r\n([^]*?)^\}/gm),
    ([, date, title, rows]) => ({
      date,
      title,
      postings: Object.fromEntries(Array.from(rows!.matchAll(/#TRANS (\d{4}) \{\} (\S+)/g), ([, a, b]) => [a!, b!])),
    }),
  );
  const on = (accounts: RegExp) =>
    ore(vouchers.flatMap(({ postings }) => Object.entries(postings).flatMap(([a, b]) => (accounts.test(a) ? b : []))));
  return { text, vouchers, on };
}

describe.each(COMPANIES.map(({ id }) => id))('%s', (company) => {
  test.each(['document', 'day'])("vouchers per %s balance, and equal the documents' totals", async (per) => {
    const { documents, sold, bought } = sumsOf(company);
    const { text, vouchers, on } = await books(company, '--per', per);
    expect(vouchers).toHaveLength(new Set(documents.map((one) => (per === 'day' ? one.issuedOn : one.number))).size);
    for (const { postings } of vouchers) {
      expect(ore(Object.values(postings))).toBe(0n);
      for (const account of Object.keys(postings)) expect(text).toContain(`#KONTO ${account} "`);
    }
    expect({ total: on(/1510/), vat: -on(/26[123]1/), revenue: -on(/^3/), tax: -on(/2660/) }).toEqual(sold);
    expect({ total: -on(/2440/), vat: on(/2641/), net: on(/4010/) }).toEqual(bought);
  });

  test("the report and its CSV equal the documents' totals", async () => {
    const { sold, bought } = sumsOf(company);
    const args = ['report', '--company', company, '--period=2025-12'];
    const [{ sales, revenue, energyTax, selfBilled }] = await year.json(...args);
    const tax = all(energyTax, 'amount');
    expect({ total: ore([sales.total]), vat: ore([sales.vat]), revenue: ore([revenue]), tax }).toEqual(sold);
    expect([ore([selfBilled.total]), all(selfBilled.lines, 'amount')]).toEqual([bought.total, bought.net]);

    const { bytes } = await year.run(...args, '--csv');
    expect([...bytes.subarray(0, 3)]).toEqual([0xef, 0xbb, 0xbf]);
    const rows = bytes
      .toString()
      .split('\r\n')
      .map((line) => line.split(';'));
    const section = (name: string) => ore(rows.flatMap((row) => (row[2] === name ? row[8]! : [])));
    expect(
      ['Intäkt', 'Energiskatt', 'Utgående moms', 'Självfakturerad ersättning', 'Ingående moms'].map(section),
    ).toEqual([sold.revenue, sold.tax, sold.vat, bought.net, bought.vat]);
  });
});

test('an SIE file has its head, and a voucher worked out by hand', async () => {
  const { text, vouchers } = await books('gotene');
  expect(text).toMatch(/^#FLAGGA 0\r\n#PROGRAM "Elnota" \S+\r\n#FORMAT PC8\r\n#GEN \d{8}\r\n#SIETYP 4\r\n/);
  expect(text).toContain('#ORGNR 556000-0001\r\n#FNAMN "Exempel G\x94tene Elf\x94rening"');
  const { number, issuedOn } = year.find('home');
  // 744 kWh: the fee 239.25, transfer 109.37 and tax 326.62.
  expect(vouchers).toContainEqual({
    date: issuedOn.replaceAll('-', ''),
    title: `Faktura ${number}, 2025-12, kund K-home, OCR 1000000206`,
    postings: { 1510: '844.05', 2611: '-168.81', 2660: '-326.62', 3001: '-348.62' },
  });
});

test("a company's own accounts go by line code, and by role", async () => {
  await year.take('companies', [{ ...COMPANIES[2], accounts: { transfer: 3011, sales: 3010, receivables: 1511 } }]);
  const { accounts } = await year.json(
    'books',
    '--company=kraftringen',
    '--period=2025-11',
    '--out',
    scratchPath('a.si'),
  );
  await year.take('companies', [{ ...COMPANIES[2], accounts: null }]);
  // 14 480 kWh at 0.055, and tax at 0.343; 1 000 + 34 725 + 14 550 in fees.
  expect(accounts.map(({ account, amount }: any) => `${account} ${amount}`)).toEqual([
    '1511 70047.55',
    '2611 -14009.51',
    '2660 -4966.64',
    '3010 -50275.00',
    '3011 -796.40',
  ]);
});

test('energy tax has its kWh by kind and month of delivery, net of corrections', async () => {
  const reports = await year.json('report', '--period=2025-12');
  expect(reports.flatMap(({ energyTax }: any) => energyTax.map((row: any) => Object.values(row).join(' ')))).toEqual([
    '2025-11 standard 1260 553.14',
    '2025-12 standard 3720 1633.09',
    '2025-12 northern 15703 5386.13',
    '2025-12 exempt 148950 0.00',
    '2025-12 standard 242075 106270.93',
  ]);
  expect((await year.run('report', '--period=2025-12')).stdout).toMatch(/Energy tax, delivered 2025-12 +242 075 +kWh/);
});

test('year-end charges accrue until they are invoiced', async () => {
  const elnota = office();
  const terms = { from: '2025-10-01', subscribedKw: 500 };
  await elnota.take('contracts', [
    contract('a', 'gotene/nd10', terms),
    contract('moved', 'gotene/nd10', { ...terms, through: '2025-10-31' }),
    contract('never', 'gotene/nd10', { ...terms, cancelled: true }),
  ]);
  await elnota.meter([
    readings('735999-a', '2025-10', 'activeImport', 100, 510),
    readings('735999-a', '2025-11', 'activeImport', 100, 560),
    readings('735999-moved', '2025-10', 'activeImport', 100, 501),
  ]);
  const accrued = async (month: string) =>
    (await elnota.json('report', '--company=gotene', '--period', month))[0].accrued;
  // 2 × 388 a kW: 10 and 1 kW too many in October, and 60 in November.
  expect(await accrued('2025-09')).toMatchObject({ amount: '0.00', contracts: 0 });
  expect(await accrued('2025-10')).toMatchObject({ amount: '8536.00', contracts: 2, incomplete: 0 });
  await elnota.settle();
  expect(await accrued('2025-11')).toMatchObject({ amount: '46560.00', lines: [{ code: 'overrun', quantity: '60' }] });
  expect(await accrued('2025-12')).toMatchObject({ amount: '46560.00', contracts: 1, incomplete: 1 });
  await elnota.json('waive', 'a', '2025-12', 'overrun', '--reason=agreed');
  expect(await accrued('2025-11')).toMatchObject({ amount: '0.00' });
  expect((await year.json('report', '--company=skanska-energi', '--period=2025-12'))[0].accrued.amount).toBe('0.00');
});

test.each([
  [['report'], 'name a month'],
  [['report', '--period=2025-12', '--issued=2026-01'], 'not both'],
  [['books', '--company=nobody', '--period=2025-12'], 'there is no company "nobody", only gotene'],
])('%j is refused', async (args, cause) => {
  expect(await year.run(...args)).toMatchObject({ status: 2, stderr: expect.stringContaining(cause) });
});
