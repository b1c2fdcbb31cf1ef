import { instantText } from '#calendar';
import { contentOf } from '#tables/rules';
import { readSpotPrices, type SpotOptions } from './read-spot-prices';

async function read(text: string, options: Partial<SpotOptions> = {}, name?: string) {
  const content = contentOf(Buffer.from(text.replaceAll('|', '\n')));
  const { prices } = await readSpotPrices(content, { area: 'SE3', unit: 'SEK/kWh', ...options }, name);
  return prices.map(
    ({ startMs, minutes, microSek }) => `${instantText(startMs).slice(5, 16)}/${minutes} ${microSek / 1e6}`,
  );
}

const [SIX, SEVEN, EIGHT] = [6, 7, 8].map((hour) => `2025-01-13T0${hour}:00:00+01:00`);
const service = (start = SIX, end = SEVEN, price = 1.25) => ({
  SEK_per_kWh: price,
  EUR_per_kWh: 0.11,
  EXR: 11,
  time_start: start,
  time_end: end,
});

test.each<[string, string, Partial<SpotOptions>?]>([
  ['the plain table', `start,price|${SIX},1.25|${SEVEN},-4E-02`],
  ["a public service's JSON", JSON.stringify([service(), service(SEVEN, EIGHT, -0.04)])],
  ['rows within an object', JSON.stringify({ total: 2, records: [service(), service(SEVEN, EIGHT, -0.04)] })],
  [
    'Swedish headers',
    'Datum;Timme;Spotpris (öre/kWh)|2025-01-13;06-07;125,0|2025-01-13;07-08;−4,0',
    { unit: 'öre/kWh' },
  ],
  [
    'a column for each area',
    'Elspot i SEK/MWh|Tid;SE2;SE3;SE4|13.01.2025 06:00;1;1 250,00;2|13.01.2025 07:00;1;-40;2',
    { unit: 'SEK/MWh' },
  ],
  ['a row for each area', `Tidpunkt;Elområde;Valuta;Pris|${SIX};SE4;SEK;9|${SIX};SE3;SEK;1,25|${SEVEN};SE3;SEK;-0,04`],
  [
    'several units',
    `start;Pris öre/kWh;Pris kr/kWh;Pris kr/kWh inkl. moms|${SIX};125;1,25;1,56|${SEVEN};-4;-0,04;-0,05`,
  ],
  ['units in the cells', 'Tid;Pris|2025-01-13 06:00;1,25 kr/kWh|2025-01-13 07:00;-0,04 kr|Medel;0,6'],
  ['a currency beside öre', `Tid;Pris öre/kWh;Valuta|${SIX};125;SEK|${SEVEN};-4;SEK`, { unit: 'öre/kWh' }],
  ['an area by its older name', `Tid;Elområde;Pris inkl. påslag exkl. moms|${SIX};SN3;1,25|${SEVEN};SN3;-0,04`],
  ['an area as a last header', `Tid;Pris;BZN SE3|${SIX};1,25|${SEVEN};-0,04`],
  [
    'fields beside the rows',
    JSON.stringify({
      area: 'SE3',
      date: '2025-01-13',
      includesVat: false,
      prices: [service(), service(SEVEN, EIGHT, -0.04)],
    }),
  ],
  ['ends', 'Sluttid;Pris|2025-01-13 07:00;1,25|2025-01-13 08:00;-0,04'],
  ['a price that is missing', `start,price|${SIX},1.25|${SEVEN},-0.04|${EIGHT},`],
])('reads %s', async (_, text, options = {}) =>
  expect(await read(text, options)).toEqual(['01-13T05:00/60 1.25', '01-13T06:00/60 -0.04']),
);

test('reads a row for each day', async () => {
  const hours = Array.from({ length: 24 }, (_, hour) => hour);
  expect((await read(`Spotpris SE3|Datum;${hours.join(';')}|2025-01-13;${hours.join(';')}`))[6]).toBe(
    '01-13T05:00/60 6',
  );
});

test('ends a row where the next begins, and tells the two autumn hours apart', async () => {
  const expected = ['10-26T00:00/60 1', '10-26T01:00/60 2', '10-26T02:00/60 3'];
  const [first, second, three, four] = ['02:00+02:00', '02:00+01:00', '03:00+01:00', '04:00+01:00'].map(
    (time) => `2025-10-26T${time}`,
  );
  expect(await read(`time_start,time_end,price|${first},${three},1|${second},${three},2|${three},${four},3`)).toEqual(
    expected,
  );
  expect(await read('Tid;Pris|2025-10-26 02:00;1|2025-10-26 02:00;2|2025-10-26 03:00;3')).toEqual(expected);
});

test('takes rows as hours until the first quarter', async () => {
  expect(await read(`start,price|${SIX},1|${SEVEN},2|2025-01-13T07:15+01:00,3|${EIGHT},4`)).toEqual([
    '01-13T05:00/60 1',
    '01-13T06:00/15 2',
    '01-13T06:15/15 3',
    '01-13T07:00/15 4',
  ]);
});

test.each([
  [`start,area,price|${SIX},SE4,9`, 'has prices for "SE4", but --area is SE3'],
  [`start,Pris SE4|${SIX},9`, '"Pris SE4" is for SE4, but --area is SE3'],
  [`Elområde 4|start,price|${SIX},9`, 'is for SE4'],
  [`start,SpotPriceEUR|${SIX},9`, '"SpotPriceEUR" is in euros (EUR)'],
  [`Prices in €/MWh|start,SE3|${SIX},9`, 'is in euros'],
  [`start,price,currency|${SIX},9,EUR`, 'row 2: "EUR" is in euros'],
  [`start,price|${SIX},€ 9`, 'is in euros'],
  [`start,NOK_per_kWh|${SIX},9`, 'is in NOK'],
  [`start;Pris (öre/kWh)|${SIX};9`, 'is in öre/kWh, but --unit is SEK/kWh'],
  [`start;Pris inkl. moms|${SIX};9`, 'includes VAT'],
  [`start;Pris inkl. 25 % moms|${SIX};9`, 'includes VAT'],
  [`start;Pris m. moms|${SIX};9`, 'includes VAT'],
  [`start;Pris inkl. påslag och moms|${SIX};9`, 'includes VAT'],
  [`start;Pris (øre/kWh)|${SIX};9`, 'is in øre, and Elnota knows no exchange rate'],
  [`start;Pris FI|${SIX};9`, 'is for FI'],
  [`start;Pris;BZN SE4|${SIX};9`, '"BZN SE4" is for SE4'],
  [JSON.stringify({ currency: 'EUR', prices: [{ start: SIX, price: 9 }] }), '"currency: EUR" is in euros'],
  [JSON.stringify({ includesVat: true, prices: [{ start: SIX, price: 9 }] }), 'includes VAT'],
  [JSON.stringify({ SE4: [{ start: SIX, price: 9 }] }), 'is for SE4'],
  ['', 'is empty'],
  [`start;Pris A;Pris B|${SIX};9;8`, 'choose one with --column'],
  [`start,price|${SIX},2000`, 'is --unit right?'],
  [`start,price|${SIX},1|2025-01-13T05:00Z,2`, 'row 3: its time has another price earlier in the file, in row 2'],
  ['start,price|2025-01-07T00:10Z,1', 'row 2: must start on a quarter'],
  [`start,end,price|${SIX},${EIGHT},1`, 'row 2: must last for a clock hour or a quarter'],
  ['Datum;Pris|2025-01-13;1|2025-01-14;2', 'daily or monthly values'],
  ['Tid;Pris|01/07/2025 06:00;1', /--date-order.*\n.*--time-zone/],
  [`start,price|${SIX},`, 'holds no prices'],
  ['[1, 2]', 'must hold a JSON array with an object for each row'],
])('refuses %s', (text, cause) => expect(read(text)).rejects.toThrow(cause));

test("a file's name gives its area only if nothing in it does", async () => {
  await expect(read(`start,price|${SIX},1`, {}, '01-13_SE4.csv')).rejects.toThrow('"01-13_SE4.csv" is for SE4');
  expect(await read(`start,SE3|${SIX},1`, {}, '01-13_SE4.csv')).toHaveLength(1);
});

test.each([
  [`start;Pris|${SIX};66`, 'the mean price is 66.00 SEK/kWh: is --unit SEK/kWh right?'],
  [
    `start;Pris|${SIX};1|Priserna är inkl. moms`,
    'the footer "Priserna är inkl. moms" includes VAT: get the prices without it',
  ],
])('warns of %s', async (text, warning) => {
  const content = contentOf(Buffer.from(text.replaceAll('|', '\n')));
  expect((await readSpotPrices(content, { area: 'SE3', unit: 'SEK/kWh' })).warnings).toEqual([warning]);
});
