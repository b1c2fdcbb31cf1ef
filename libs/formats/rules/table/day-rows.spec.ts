import { read, workbookParts, zipOf } from '../../../../test/support/reading-files';

const two = (count: number) => String(count).padStart(2, '0');
const count = (length: number, from = 0) => Array.from({ length }, (_, at) => from + at);
const HOURS = count(24).map((hour) => `${two(hour)}:00-${two((hour + 1) % 24)}:00`);

const table = (headers: unknown[], ...days: [string, unknown[]][]) =>
  [
    'Förbrukning (Wh)',
    ['Datum', ...headers].join(';'),
    ...days.map(([date, values]) => [date, ...values].join(';')),
  ].join('\n');

/** The values 1, 2, 3 and so on, in successive intervals from an instant. */
const run = (start: string, length: number, minutes = 60) =>
  count(length).map(
    (at) =>
      `activeImport ${new Date(Date.parse(start) + at * minutes * 60_000).toISOString().slice(0, 16)}/${minutes} ${at + 1}`,
  );

test.each([
  ['ranges', HOURS],
  ['ranges of hours', count(24).map((hour) => `${two(hour)}-${two(hour + 1)}`)],
  ['starts', count(24).map((hour) => `${two(hour)}:00`)],
  ['ends', count(24, 1).map((hour) => `kl ${two(hour % 24)}:00`)],
  ['numbers from 0', count(24)],
  ['numbers from 1', count(24, 1).map((hour) => `Timme ${hour}`)],
])('hours that are headed by %s', async (_, headers) => {
  const { values } = await read(table(headers, ['2025-01-13', count(24, 1)], ['tis 2025-01-14', count(24, 25)]));
  expect(values).toEqual(run('2025-01-12T23:00Z', 48));
});

test('quarters in a workbook, whose headers are times of day', async () => {
  const rows = [['Uttag Wh'], ['', ...count(96).map((at) => ({ days: at / 96 }))], [{ days: 45670 }, ...count(96, 1)]];
  expect((await read(zipOf(workbookParts({ A: rows })))).values).toEqual(run('2025-01-12T23:00Z', 96, 15));
});

test("a row's point and channel count, and its sum does not", async () => {
  const header = ['Mätpunkt', 'Typ', 'Datum', 'Veckodag', ...count(24, 1).map((hour) => `H${hour} (kWh)`), 'Summa kWh'];
  const rows = [
    ['Q', 'Produktion', '2025-01-13', 'Mån', ...Array(24).fill(1), 24],
    ['Summa', '', '', '', ...Array(24).fill(1), 24],
  ];
  const { readings, interpretation } = await read([header, ...rows].map((cells) => cells.join(';')).join('\n'));
  expect(readings).toMatchObject([{ point: 'Q', wh: { activeExport: Array(24).fill(1000) } }]);
  expect(interpretation.leftOut).toContain('the column "Summa kWh"');
});

describe('on the wall clock', () => {
  const wall = { timeZone: 'Europe/Stockholm' };
  const [SPRING, AUTUMN] = [run('2025-03-29T23:00Z', 23), run('2025-10-25T22:00Z', 25)];

  test.each(['', 0])('a spring day may have %j in the skipped hour', async (placeholder) => {
    expect((await read(table(HOURS, ['2025-03-30', [1, 2, placeholder, ...count(21, 3)]]), wall)).values).toEqual(
      SPRING,
    );
  });

  test('a spring day may be one run of 23, which only a flag or a 25th column can tell from a missing hour', async () => {
    const day: [string, number[]] = ['2025-03-30', count(23, 1)];
    await expect(read(table(count(24, 1), day))).rejects.toThrow('has 23 hours');
    expect((await read(table(count(24, 1), day), wall)).values).toEqual(SPRING);
    expect((await read(table(count(25, 1), day))).values).toEqual(SPRING);
  });

  test('a spring day that is headed by its ends may lack either 02:00 or 03:00', async () => {
    const ends = count(24, 1).map((hour) => `${two(hour)}:00`);
    for (const empty of [1, 2]) {
      const text = table(ends, ['2025-03-30', count(23, 1).map(String).toSpliced(empty, 0, '')]);
      await expect(read(text)).rejects.toThrow('give --time-zone');
      expect((await read(text, wall)).values).toEqual(SPRING);
    }
  });

  test("a 0 past the day's last hour only fills the place", async () => {
    const [winter, spring] = [count(24, 1), count(23, 1)];
    const { values } = await read(
      table(count(25, 1), ['2025-01-13', [...winter, 0]], ['2025-03-30', [...spring, 0, 0]]),
    );
    expect(values).toEqual([...run('2025-01-12T23:00Z', 24), ...SPRING]);
    await expect(read(table(winter, ['2025-03-30', [...spring, 0]]))).rejects.toThrow('has 23 hours');
    expect((await read(table(winter, ['2025-03-30', [...spring, 0]]), wall)).values).toEqual(SPRING);
  });

  test('an autumn day has a hundred quarters', async () =>
    expect((await read(table(count(100, 1), ['2025-10-26', count(100, 1)]))).values).toEqual(
      run('2025-10-25T22:00Z', 100, 15),
    ));

  test.each([
    [count(25, 1)],
    [count(24, 1).map((hour) => `${two(hour)}:00`)],
    [HOURS],
    [HOURS.toSpliced(2, 0, '02:00-03:00')],
  ])('an autumn day has 25 values under %j', async (headers) => {
    expect((await read(table(headers, ['2025-10-26', count(25, 1)]))).values).toEqual(AUTUMN);
  });

  test('no other day has', () =>
    expect(read(table(HOURS, ['2025-01-13', count(25, 1)]))).rejects.toThrow('row 3: has more values than its day'));
});
