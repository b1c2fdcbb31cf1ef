import fc from 'fast-check';
import { DateTime } from 'luxon';
import { read, workbookParts, zipOf } from '../../../../test/support/reading-files';

/** 1 234.5 and 2 kWh, in the hours from 06:00 normal time on 13 January 2025. */
const TWO_HOURS = ['activeImport 2025-01-13T05:00/60 1234500', 'activeImport 2025-01-13T06:00/60 2000'];
const lines = (text: string) => text.replaceAll('|', '\n');
const swedish = 'Datum;Förbrukning (kWh)\n2025-01-13 06:00;1234,5\n2025-01-13 07:00;2\n';

describe('the same two hours', () => {
  test.each([
    ['the plain table', 'start,activeImport|2025-01-13T06:00:00+01:00,1234.5|2025-01-13T06:00:00Z,2'],
    ['tabs and spaces between thousands', 'Tid\tUttag kWh|2025-01-13 06:00\t1\u00a0234,5|2025-01-13 07:00\t2'],
    ['quotes', '"Time","Usage, ""net"" [kWh]"|"2025-01-13 06:00","1,234.5"|"2025-01-13 07:00","2"'],
    [
      'titles, empty rows and a sum',
      'Rapport;|Period;2025-01-01|;|Datum;Uttag kWh|2025-01-13 06:00;1234,5||2025-01-13 07:00;2|Summa;1236,5|Slut på rapporten',
    ],
    ['a sum without a word', 'Datum;Uttag kWh|2025-01-13 06:00;1234,5|2025-01-13 07:00;2|;1236,5'],
    ['a unit in a title', 'Enhet:;MWh|Datum;Förbrukning|2025-01-13 06:00;1,2345|2025-01-13 07:00;0,002'],
    ['a row of units', 'Datum;Förbrukning|;Wh|2025-01-13 06:00;1234500|2025-01-13 07:00;2000'],
    [
      'prices and other columns',
      'Datum;Dag;Pris öre/kWh;Förbrukning kWh;Kostnad förbrukning;Maxeffekt kW|2025-01-13 06:00;Mån;9;1234,5;9;9|2025-01-13 07:00;Mån;9;2;9;9',
    ],
    ['date and time apart', 'Datum;Klockslag;Uttag kWh|2025-01-13;06:00;1234,5|2025-01-13;07:00;2'],
    ['an hour by its number', 'Datum;Timme;Uttag kWh|20250113;6;1234,5|20250113;7;2'],
    ['a range', 'Dato;Tid;Forbrug kWh|13-01-2025;06:00-07:00;1234,5|13-01-2025;07:00 - 08:00;2'],
    ['a range of hours', 'Datum;Timme;Uttag kWh|2025-01-13;06-07;1234,5|2025-01-13;07-08;2'],
    ['from and to', 'Datum;Från;Till;Uttag kWh|2025-01-13;06:00;06:59;1234,5|2025-01-13;07:00;08:00;2'],
    ['ends, by the header', 'Sluttid;Uttag kWh|2025-01-13 07:00;1234,5|2025-01-13 08:00;2'],
    ['hour ending', 'Hour Ending,Consumption (kWh)|1/13/2025 7:00 AM,1234.5|1/13/2025 8:00 AM,2'],
    ['UTC, by the header', 'start_utc,import_kwh|2025-01-13 05:00,1234.5|2025-01-13 06:00,2'],
    ['a suffix', 'Aika;Kulutus (kWh)|13.1.2025 07.00 (EET);1234,5|13.1.2025 08.00 (EET);2'],
    ['a month by name', 'Tidpunkt;Uttag kWh|13 januari 2025 kl. 06:00;1234,5|13 jan. 2025 07:00;2'],
    ['UTC, by a title', 'Alla tider i UTC|Tid;Uttag kWh|2025-01-13 05:00;1234,5|2025-01-13 06:00;2'],
    ['ends, by a longer header', 'Mätperiodens slut;Uttag kWh|2025-01-13 07:00;1234,5|2025-01-13 08:00;2'],
    [
      'columns that only sound like readings',
      'Tid;Produkt;Exportdatum;Förbrukningsställe;Egenanvändning kWh;Köpt kWh|2025-01-13 06:00;8;2025-02-01;Hem;1;1234,5|2025-01-13 07:00;8;2025-02-01;Hem;1;2',
    ],
    [
      'units in the cells',
      'Datum;Förbrukning|2025-01-13 05:00;unavailable|2025-01-13 06:00;1 234,5 kWh|2025-01-13 07:00;2000Wh',
    ],
    ['a unit in a column without a header', 'Datum;Förbrukning;|2025-01-13 06:00;1,2345;MWh|2025-01-13 07:00;2;kWh'],
    ['weekdays before', 'Tid;Uttag kWh|Mån 2025-01-13 06:00;1234,5|måndag den 13 januari 2025 kl. 07:00;2'],
    ['weekdays after', 'Time;Usage kWh|2025-01-13 (Mon) 06:00;1234,5|Mon, Jan 13 2025 07:00:00;2'],
    ['times that are seconds off', 'Tid;Uttag kWh|2025-01-13 06:00:03;1234,5|2025-01-13 06:59:48;2'],
    [
      'two rates',
      'time;Import T1 kWh;Import T2 Wh|2025-01-13 06:00;1234;500|2025-01-13 07:00;0;2000|2025-01-13 08:00;1;',
    ],
    [
      'rates that take turns',
      'Tid;Uttag höglast kWh;Uttag låglast kWh|2025-01-13 06:00;;1234,5|2025-01-13 07:00;2;|2025-01-13 08:00;;',
    ],
    ['peak and off-peak', 'Time;Peak usage kWh;Off-peak usage kWh|2025-01-13 06:00;1000;234,5|2025-01-13 07:00;2;0'],
    [
      'rates beside their total',
      'Tid;Uttag dag kWh;Uttag natt kWh;Uttag totalt kWh|2025-01-13 06:00;1;1;1234,5|2025-01-13 07:00;1;1;2',
    ],
    [
      'three rates, with a dash outside their hours',
      'Tid;Uttag högpris kWh;Uttag lågpris kWh;Uttag helg kWh|2025-01-13 06:00;-;1234,5;-|2025-01-13 07:00;-;-;2',
    ],
    ['rates beside a plain header', 'Tid;Uttag kWh;Uttag natt Wh|2025-01-13 06:00;1234,5;900000|2025-01-13 07:00;2;0'],
    [
      'rates beside a total that is left empty',
      'Tid;Uttag T1 kWh;Uttag T2 kWh;Uttag totalt kWh|2025-01-13 06:00;1234;0,5;|2025-01-13 07:00;0;2;',
    ],
    [
      'registers by rate',
      'Tid;1.8.1 kWh;1.8.2 kWh|2025-01-13 06:00;10;20|2025-01-13 07:00;1244,5;20|2025-01-13 08:00;1244,5;22',
    ],
    ['newest first', 'Datum;Uttag kWh|2025-01-13 07:00;2|2025-01-13 06:00;1234,5'],
    ['a row given twice', 'Datum;Uttag kWh|2025-01-13 06:00;1234,5|2025-01-13 06:00;1234,5|2025-01-13 07:00;2'],
    ['energy beside mean power', 'Tid;Uttag kW;Uttag kWh|2025-01-13 06:00;7;1234,5|2025-01-13 07:00;7;2'],
    [
      'channel and unit in cells',
      'Fra;Målenavn;Volum;Enhet|2025-01-13 06:00;KWH 60 Forbruk;1,2345;MWh|2025-01-13 07:00;KWH 60 Forbruk;2;kWh',
    ],
    [
      'a register',
      'Tid;Mätarställning uttag kWh;Konstant|2025-01-13 06:00;100;10|2025-01-13 07:00;223,45;10|2025-01-13 08:00;223,65;10',
    ],
  ])('%s', async (_, text) => expect((await read(lines(text))).values).toEqual(TWO_HOURS));

  test.each([
    ['a mark', Buffer.from(`\ufeff${swedish}`)],
    ['UTF-16', Buffer.from(`\ufeff${swedish}`, 'utf16le')],
    ['UTF-16, big end first and unmarked', Buffer.from(swedish, 'utf16le').swap16()],
    ['Windows-1252', Buffer.from(swedish.replaceAll('\n', '\r\n'), 'latin1')],
    ['old line ends', Buffer.from(swedish.replaceAll('\n', '\r'))],
  ])('%s', async (_, bytes) => expect((await read(bytes)).values).toEqual(TWO_HOURS));

  const rows = (days: number) => [
    ['Tid', 'Uttag kWh'],
    [{ days: days + 6 / 24 }, 1234.5],
    [{ days: days + 0.2916666 }, '2'],
  ];

  test('a workbook, behind a sheet of notes', async () => {
    const { values, interpretation } = await read(zipOf(workbookParts({ Info: [['Läs mig']], Data: rows(45670) })));
    expect(values).toEqual(TWO_HOURS);
    expect(interpretation.leftOut).toEqual(['the sheet "Info"']);
  });

  test('a workbook that counts from 1904', async () => {
    expect((await read(zipOf(workbookParts({ Data: rows(44208) }, 'date1904="1"')))).values).toEqual(TWO_HOURS);
  });

  test('one of two sheets, only when told which', async () => {
    const book = zipOf(workbookParts({ A: rows(45600), B: rows(45670) }));
    await expect(read(book)).rejects.toThrow('"A", "B": choose one with --sheet');
    expect((await read(book, { sheet: 'b' })).values).toEqual(TWO_HOURS);
  });
});

describe('what can be read two ways is refused, and a flag settles it', () => {
  test.each([
    ['--channel', 'Tid;Energi kWh|2025-01-13 06:00;1234,5|2025-01-13 07:00;2', { channel: 'activeImport' }],
    ['--unit', 'Tid;Uttag|2025-01-13 06:00;1234500|2025-01-13 07:00;2000', { unit: 'Wh' }],
    ['--column', 'Tid;Uttag kWh;Uttag B kWh|2025-01-13 06:00;1234,5;1|2025-01-13 07:00;2;1', { column: 'uttag kwh' }],
    ['--decimal', 'Time,Usage Wh|2025-01-13 06:00,"1,234,500"|2025-01-13 07:00,"2,000"', { decimal: 'point' }],
  ] as const)('%s', async (flag, text, options) => {
    await expect(read(lines(text))).rejects.toThrow(flag);
    expect((await read(lines(text), options)).values).toEqual(TWO_HOURS);
  });

  test.each([
    ['--date-order', '01/02/2025 06:00;1|01/02/2025 07:00;2', { dateOrder: 'mdy' }, '2025-01-02T05:00/60'],
    ['--time-zone', '2025-07-01 06:00;1|2025-07-01 07:00;2', { timeZone: 'Europe/Helsinki' }, '2025-07-01T03:00/60'],
    ['--stamp', '2025-01-13 23:00;1|2025-01-13 24:00;2', { stamp: 'end' }, '2025-01-13T21:00/60'],
    ['--stamp', '2025-01-13 22:00;1|2025-01-13 23:00;2|2025-01-13 00:00;2', { stamp: 'end' }, '2025-01-13T20:00/60'],
    ['--resolution', '2025-01-13 06:00;1', { resolution: '15' }, '2025-01-13T05:00/15'],
  ] as const)('%s', async (flag, rows, options, first) => {
    await expect(read(lines(`Tid;Uttag kWh|${rows}`))).rejects.toThrow(flag);
    expect((await read(lines(`Tid;Uttag kWh|${rows}`), options)).values[0]).toBe(`activeImport ${first} 1000`);
  });

  test('between commas, 1,234 is a decimal number only under Nordic headers', async () => {
    const rows = '2025-01-13 06:00,"1,234"|2025-01-13 07:00,"2,000"';
    expect((await read(lines(`Tid,Uttag kWh|${rows}`))).values[0]).toBe('activeImport 2025-01-13T05:00/60 1234');
    await expect(read(lines(`Time,Usage kWh|${rows}`))).rejects.toThrow('--decimal');
  });

  test('days that follow one another prove their order', async () => {
    const { values } = await read(lines('Tid;Uttag kWh|01/02/2025 23:00;1|02/02/2025 00:00;2'));
    expect(values[0]).toBe('activeImport 2025-02-01T22:00/60 1000');
  });
});

test.each([
  ['Tid;Uttag kWh|2025-01-13;1|2025-01-14;2', 'daily or monthly values hold no hours'],
  ['Från;Till;Uttag kWh|2025-01-01;2025-02-01;1', 'row 2: daily or monthly'],
  ['Tid;Uttag kWh|2025-01-13 06:00;1|2025-01-13 06:10;2', 'must be 5, 15, 30 or 60 minutes long, not 10'],
  ['Tid;Uttag kWh|2025-01-13 06:30;1|2025-01-13 07:30;2', 'row 2: 2025-01-13T05:30:00Z is off the grid'],
  ['Tid;Uttag kWh|2025-01-13 06:00;1|2025-01-13 07:00;2|2025-01-13 06:00;3', 'rows 2 and 4: two different values'],
  ['Tid;Uttag kWh|2025-01-13 06:00;-1', 'row 2: "Uttag kWh": must be a number that is not negative, not "-1"'],
  ['Tid;Uttag MWh|2025-01-13 06:00;2001|2025-01-13 07:00;2', 'row 2: activeImport must be at most 2 000 000 kWh'],
  ['Tid;Uttag kWh|2025-02-30 06:00;1', 'row 2: "Tid": must be a date and time'],
  ['Tid;Uttag kWh|2025-01-13 06:00;1|;2|2025-01-13 08:00;3', 'row 3: "Tid" must be a date and time'],
  ['Tid;Uttag kWh|2025-01-13 06:00;1|2025-01-13 07:00;2|x2025-01-13 08:00;3', 'row 4: must be a date and time'],
  ['Tid;Uttag kWh|2025-01-13 06:00;1|Tid;Inmatning kWh|2025-01-13 07:00;3', 'row 3: starts another table'],
  ['Tid,Uttag kWh|2025-01-13 06:00,1,5', 'row 2: has 3 cells under 2 headers'],
  ['Tid;Uttag kWh|2025-01-13 06:00;"1|2025-01-13 07:00;2', 'row 2: a quote is opened and never closed'],
  ['Mätpunkt;Tid;Uttag kWh|7,35999E+17;2025-01-13 06:00;1', '"7,35999E+17" is an id that a spreadsheet has rounded'],
  ['Tid;Uttag kWh;Status|2025-01-13 06:00;1;?', 'row 2: the quality must be'],
  ['Tid;Uttag;Enhet|2025-01-13 06:00;1;m3', '"m3" is not a unit'],
  ['Tid;Uttag kWh;Registrerad|2025-01-13 06:00;1;2027-01-01 00:00', 'more than a day ahead'],
  ['2025-01-13 06:00;1|2025-01-13 07:00;2', 'row 1: needs a header'],
  ['Tid;Uttag kWh|2025-01-13 06:00;|2025-01-13 07:00;null', 'holds no values'],
  ['Tid;Uttag kWh|tis 2025-01-13 06:00;1', 'whose weekday is not that of its date'],
  ['Tid;Uttag|2025-01-13 06:00;1 kWh|2025-01-13 07:00;1 m3', 'row 3: "Uttag": must be a number'],
  ['Tid;Uttag L1 kWh;Uttag L2 kWh|2025-01-13 06:00;1;1', 'add them up in a new column if each has a part'],
  ['', 'is empty'],
])('refuses %s', async (text, cause) => {
  await expect(read(lines(text))).rejects.toThrow(cause);
});

test('refuses an id that a workbook holds as a number', async () => {
  const rows = [
    ['GSRN', 'Tid', 'Uttag kWh'],
    [735999100000000000, '2025-01-13 06:00', 1],
  ];
  await expect(read(zipOf(workbookParts({ Data: rows })))).rejects.toThrow('a spreadsheet has rounded');
});

test('mean power is multiplied by the length, and rounded half up', async () => {
  const { values } = await read(
    lines('Tid;Inmatning medeleffekt (kW);Reaktivt uttag kVAr|2025-01-13 06:00;4,002;8|2025-01-13 06:15;;4'),
  );
  expect(values).toEqual([
    'activeExport 2025-01-13T05:00/15 1001',
    'reactiveImport 2025-01-13T05:00/15 2000',
    'reactiveImport 2025-01-13T05:15/15 1000',
  ]);
});

test('quality and time of registration rank the rows of one interval', async () => {
  const rows =
    '06:00;1;Målt;2025-01-14|06:00;2;Målt;2025-01-15|06:00;3;Estimert;2025-01-16|07:00;4;Beräknad;|08:00;0;Saknas;';
  const { values } = await read(lines(`Tid;Uttag kWh;Kvalitet;Registrerad|${rows}`).replace(/^\d/gm, '2025-01-13 $&'));
  expect(values).toEqual(['activeImport 2025-01-13T05:00/60 2000', 'activeImport 2025-01-13T06:00/60 4000 estimated']);
});

test('a meter that goes from hours to quarters keeps both', async () => {
  const times = [
    '00:00',
    '01:00',
    '02:00',
    '03:00',
    '04:00',
    '05:00',
    '06:00',
    '06:15',
    '06:30',
    '06:45',
    '07:00',
    '08:00',
  ];
  const { values } = await read(`Tid;Uttag kWh\n${times.map((time) => `2025-01-13 ${time};1`).join('\n')}`);
  expect(values.map((value) => /\/(\d+)/.exec(value)![1]).join()).toBe('60,60,60,60,60,60,15,15,15,15,15,15');
});

test('a point comes from a title, but a name is no point', async () => {
  const rows = 'Anläggning;Tid;Uttag kWh|Storgatan 1;2025-01-13 06:00;1|Storgatan 1;2025-01-13 07:00;1';
  expect((await read(lines(`Mätpunkt: Q-1|${rows}`), { point: undefined })).readings[0]!.point).toBe('Q-1');
  await expect(read(lines(rows), { point: undefined })).rejects.toThrow('give --point');
});

test('says how it read the file', async () => {
  const { interpretation, readings } = await read(
    lines(
      'Rapport|Anläggnings-ID;Tid;Uttag MWh;Temp|735 999 100 000 000 010;13/01/2025 06:00;1;3|735999100000000010;13/01/2025 07:00;;3',
    ),
  );
  expect(readings.map(({ point }) => point)).toEqual(['735999100000000010']);
  expect(interpretation).toEqual({
    format: 'table with semicolons',
    columns: ['"Tid": start of the interval, day first', '"Anläggnings-ID": point', '"Uttag MWh": activeImport, MWh'],
    clock: 'normal time (UTC+1), which is also the wall clock in winter',
    leftOut: [
      'the rows above the header, which is row 2',
      'the column "Temp"',
      'values that are empty or marked as missing: 1',
      '--point, where a row names its own',
    ],
    warnings: ['--point has no effect on this file'],
  });
});

describe('clocks', () => {
  const hoursOf = async (day: string, hours: string) => {
    const rows = hours.split(' ').map((hour) => `${day} ${hour}:00;1`);
    return (await read(`Tid;Uttag kWh\n${rows.join('\n')}`)).values.map((value) => value.slice(24, 26)).join(' ');
  };

  test('a skipped hour proves the wall clock', async () =>
    expect(await hoursOf('2025-03-30', '01 03 04')).toBe('00 01 02'));
  test('a present one proves normal time', async () =>
    expect(await hoursOf('2025-03-30', '01 02 03')).toBe('00 01 02'));
  test('an autumn hour given once proves nothing', () =>
    expect(hoursOf('2025-10-26', '01 02 03')).rejects.toThrow('--time-zone'));
  test("Finland's skipped hour proves nothing", () =>
    expect(hoursOf('2025-03-30', '01 02 04 05')).rejects.toThrow('--time-zone'));

  test('on the wall clock, an autumn hour given once is the first', async () => {
    const { values } = await read(lines('Tid;Uttag kWh|2025-10-26 02:00;1|2025-10-26 03:00;2'), {
      timeZone: 'Europe/Stockholm',
    });
    expect(values).toEqual(['activeImport 2025-10-26T00:00/60 1000', 'activeImport 2025-10-26T02:00/60 2000']);
  });

  test('a series over a change of the clock is read back, however it is stamped and ordered', () =>
    fc.assert(
      fc.asyncProperty(
        fc.constantFrom('2025-03-29T12:00Z', '2025-10-25T12:00Z'),
        fc.constantFrom(15, 30, 60),
        fc.constantFrom('start', 'end', 'start plus length', 'both'),
        fc.constantFrom('as it came', 'newest first'),
        async (from, minutes, stamp, order) => {
          const starts = Array.from(
            { length: 1440 / minutes },
            (_, index) => Date.parse(from) + index * minutes * 60_000,
          );
          const wall = (ms: number) =>
            DateTime.fromMillis(ms, { zone: 'Europe/Stockholm' }).setZone('UTC', { keepLocalTime: true });
          const rows = starts.map((ms, index) => {
            const [start, end] = [wall(ms), wall(ms + minutes * 60_000)];
            const times = {
              start: [start],
              end: [end],
              'start plus length': [start.plus({ minutes })],
              both: [start, end],
            }[stamp];
            return `${times.map((time) => time.toFormat('yyyy-MM-dd HH:mm')).join(';')};${index}`;
          });
          const header = { start: 'Tid', both: 'Från;Till' }[stamp as string] ?? 'Slut';
          const { values } = await read(
            [`${header};Uttag Wh`, ...(order === 'newest first' ? rows.reverse() : rows)].join('\n'),
          );
          expect(values).toEqual(
            starts.map((ms, index) => `activeImport ${new Date(ms).toISOString().slice(0, 16)}/${minutes} ${index}`),
          );
        },
      ),
      { seed: 1, numRuns: 200 },
    ));
});

test('a weekday proves the order of its date', async () => {
  const { values } = await read(lines('Tid;Uttag kWh|Thu 01/02/2025 06:00;1|Thu 01/02/2025 07:00;2'));
  expect(values[0]).toBe('activeImport 2025-01-02T05:00/60 1000');
});

test('headers that name their points and channels need only the unit', async () => {
  const [a, b] = ['735999100000000010', '735999100000000027'];
  const table = lines(
    `#Created: 2025-02-01|date;TS_${a}.cons;TS_${a}.prod;TS_${b}.cons;|2025-01-13 06:00;1;2;3;|2025-01-13 07:00;1;2;3;`,
  );
  const { readings } = await read(table, { point: undefined, unit: 'kWh' });
  expect(readings.map(({ point, wh }) => [point, wh])).toEqual([
    [a, { activeImport: [1000, 1000], activeExport: [2000, 2000] }],
    [b, { activeImport: [3000, 3000] }],
  ]);
});

describe('the hour that clocks skip in spring', () => {
  const night = (values: string, options = {}, header = 'Tid') =>
    read(
      [`${header};Uttag kWh`, ...values.split(' ').map((value, hour) => `2025-03-30 0${hour}:00;${value}`)].join('\n'),
      options,
    );
  const hours = ({ values }: { values: string[] }) =>
    values.map((value) => `${value.slice(24, 26)}=${Number(value.slice(33)) / 1000}`).join(' ');
  const wall = { timeZone: 'Europe/Stockholm' };

  test.each(['1 2 0 3 4', '1 2  3 4'])(
    'proves nothing in %j, and is a placeholder on the wall clock',
    async (values) => {
      await expect(night(values)).rejects.toThrow('--time-zone');
      expect(hours(await night(values, wall))).toBe('23=1 00=2 01=3 02=4');
    },
  );

  test.each(['1 2 0 3 4', '1 2 3 0 4'])('may be stamped by either clock where times are ends: %j', async (values) => {
    await expect(night(values, {}, 'Slut')).rejects.toThrow('--time-zone');
    expect(hours(await night(values, wall, 'Slut'))).toBe('22=1 23=2 00=3 01=4');
  });

  test('proves normal time with a warning if its neighbours are 0 too', async () => {
    const result = await night('0 0 0 0 4');
    expect([hours(result), result.interpretation.warnings]).toEqual([
      '23=0 00=0 01=0 02=0 03=4',
      [expect.stringContaining('may be a placeholder')],
    ]);
  });

  test('is not proof because another channel is 0 all night', async () => {
    const table = lines('Tid;Uttag kWh;Inmatning kWh|01:00;1;0|02:00;0;0|03:00;1;0').replace(/^\d/gm, '2025-03-30 $&');
    await expect(read(table)).rejects.toThrow('--time-zone');
  });
});

test.each([
  [
    'Uttag dag kWh;Uttag natt kWh;Uttag bastu kWh',
    '5;0;9',
    '"Uttag bastu kWh" and "Uttag dag kWh" are both activeImport',
  ],
  ['Uttag kWh;Uttag natt kWh', '0;0,66', 'cannot be a total and one of its rates'],
])('no column of %s is taken for the total', (headers, cells, cause) =>
  expect(read(lines(`Tid;${headers}|2025-01-13 06:00;${cells}|2025-01-13 07:00;${cells}`))).rejects.toThrow(cause),
);

describe('a counter under a plain header', () => {
  const hourly = (values: (number | string)[], options = {}, header = 'Import kWh') =>
    read(
      [
        `time;${header}`,
        ...values.map((value, hour) => `${new Date(Date.UTC(2025, 0, 13, hour)).toISOString()};${value}`),
      ].join('\n'),
      options,
    );
  const rising = (length: number, from = 52_000, step = (at: number) => 50 * at) =>
    Array.from({ length }, (_, at) => from + step(at));

  test.each([
    ['that rises in every row', rising(12)],
    ['with a day missing', [...rising(6), ...Array(24).fill(''), ...rising(6, 53_500)]],
    ['that reads 0 once', rising(48).with(30, 0)],
    ['of a solar plant', rising(72, 9000, (at) => 5 * Math.floor(at / 24) + Math.min(5, at % 24))],
  ])('%s is refused until --measure says which', async (_, values) => {
    await expect(hourly(values)).rejects.toThrow('give --measure register, or --measure energy');
    expect((await hourly(values, { measure: 'register' })).values[0]).toMatch(/00:00\/60 (50000|1000)$/);
    expect((await hourly(values, { measure: 'energy' })).values[0]).toMatch(/00:00\/60 (52000000|9000000)$/);
  });

  test.each([
    ['four rows', rising(4), 0],
    ['eleven rows', rising(11), 1],
    ['a steady load', Array(48).fill(52_000), 0],
    ['a short ramp from little', rising(12, 4000), 0],
    ['a long ramp from little', rising(24, 4000), 1],
  ])('%s is energy', async (_, values, warnings) =>
    expect((await hourly(values)).interpretation.warnings ?? []).toHaveLength(warnings),
  );

  test('and energy under the header of a counter are both put right by the flag', async () => {
    const values = [5, 1, 4, 1, 3, 1, 2, 1];
    await expect(hourly(values, {}, 'Import meter reading kWh')).rejects.toThrow('give --measure energy');
    expect((await hourly(values, { measure: 'energy' }, 'Import meter reading kWh')).values).toHaveLength(8);
  });

  test('in rows with two times must be told at which it was read', async () => {
    const table = lines(
      'Från;Till;Mätarställning uttag kWh|2025-01-13 05:00;2025-01-13 06:00;1|2025-01-13 06:00;2025-01-13 07:00;3',
    );
    await expect(read(table)).rejects.toThrow('--stamp start or --stamp end');
    expect((await read(table, { stamp: 'end' })).values).toEqual(['activeImport 2025-01-13T05:00/60 2000']);
  });
});

test('one refusal names every flag that the file needs', async () => {
  const rows = Array.from({ length: 12 }, (_, hour) => `01/07/2025 ${hour + 13}:00;${5000 + hour};1`);
  const refusal = await read(['Tid;Värde A;Värde B', ...rows].join('\n'), { point: undefined }).catch((error) => error);
  expect(refusal.problems.map(({ path }: { path: string[] }) => path.at(-1)).sort()).toEqual([
    'channel',
    'column',
    'dateOrder',
    'measure',
    'point',
    'stamp',
    'timeZone',
    'unit',
  ]);
  await expect(read(lines('Tid;Uttag|2025-01-13;1|2025-01-14;2'))).rejects.toThrow(
    /give --unit.*\ndaily or monthly values/,
  );
});

test('a warning names each flag that has no effect, and a column that is only one rate', async () => {
  const table = lines('Mätpunkt;start;Import T1 kWh;Import T2 kWh|Q;2025-01-13T06:00Z;1;2|Q;2025-01-13T07:00Z;1;2');
  const flags = {
    channel: 'activeExport',
    unit: 'Wh',
    timeZone: 'normal',
    constant: 40,
    dateOrder: 'mdy',
    sheet: 'A',
  } as const;
  expect((await read(table, { ...flags, column: 'Import T1 kWh' })).interpretation.warnings).toEqual([
    '"Import T1 kWh" is only one rate, beside "Import T2 kWh": without --column they are summed',
    ...['point', 'channel', 'unit', 'time-zone', 'constant', 'date-order', 'sheet'].map(
      (flag) => `--${flag} has no effect on this file`,
    ),
  ]);
});
