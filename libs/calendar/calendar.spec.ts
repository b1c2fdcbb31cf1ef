import { bankDayFrom } from './bank-days';
import fc from 'fast-check';
import { DateTime } from 'luxon';
import { addDays, addMonths, dayAt, hoursIn, lastDayOf, spanOfMonth } from './normal-time';
import { parseInstant } from './time-text';
import { easterSunday } from './holidays';
import { type Window, windowMask } from './window';

it('runs on normal time, so every day has 24 hours', () => {
  expect(['2025-03', '2025-10', '2024-02', '2100-02'].map((month) => hoursIn(spanOfMonth(month)))).toEqual([
    744, 744, 696, 672,
  ]);
  expect(dayAt(Date.parse('2025-07-01T00:30:00+02:00'))).toBe('2025-06-30');
  expect([addMonths('2025-01', -13), addDays('2024-02-28', 2), lastDayOf('2025-12')]).toEqual([
    '2023-12',
    '2024-03-01',
    '2025-12-31',
  ]);
});

it('counts days and months as luxon does', () => {
  const ms = fc.integer({ min: Date.UTC(1990, 0), max: Date.UTC(2199, 0) });
  const property = fc.property(ms, fc.integer({ min: -400, max: 400 }), (atMs, count) => {
    const time = DateTime.fromMillis(atMs, { zone: 'UTC+1' });
    const month = time.toFormat('yyyy-MM');
    expect(addDays(dayAt(atMs), count)).toBe(time.plus({ days: count }).toISODate());
    expect(addMonths(month, count)).toBe(time.plus({ months: count }).toFormat('yyyy-MM'));
    expect(lastDayOf(month)).toBe(time.endOf('month').toISODate());
    expect(spanOfMonth(month).first * 3_600_000).toBe(time.startOf('month').toMillis());
  });
  fc.assert(property, { seed: 1 });
});

it('finds Easter, the earliest and the latest too', () => {
  const sundays = ['2008-03-23', '2011-04-24', '2024-03-31', '2025-04-20', '2038-04-25', '2049-04-18', '2285-03-22'];
  expect(sundays.map((day) => easterSunday(Number(day.slice(0, 4))).toISODate())).toEqual(sundays);
});

describe('a window', () => {
  const hoursOn = (window: Window, day: string) => {
    const first = (Number(day.slice(8)) - 1) * 24;
    return [...windowMask(window, day.slice(0, 7)).slice(first, first + 24)].flatMap((isIn, hour) =>
      isIn ? hour : [],
    );
  };

  it('holds an hour that starts in it, on its own clock', () => {
    expect(hoursOn({ clock: 'normal', hours: ['06-09'] }, '2025-03-31')).toEqual([6, 7, 8]);
    expect(hoursOn({ clock: 'Europe/Stockholm', hours: ['06-09'] }, '2025-03-31')).toEqual([5, 6, 7]);
    expect(hoursOn({ clock: 'normal', hours: ['22-02'] }, '2025-03-31')).toEqual([0, 1, 22, 23]);
  });

  it('reads the month on its own clock too', () => {
    expect(hoursOn({ clock: 'Europe/Stockholm', months: [4] }, '2025-03-31')).toEqual([23]);
  });

  it.each([
    ['public-holidays', 2025, '01-01 01-06 04-18 04-20 04-21 05-01 05-29 06-06 06-08 06-21 11-01 12-25 12-26'],
    ['public-holidays', 2026, '01-01 01-06 04-03 04-05 04-06 05-01 05-14 05-24 06-06 06-20 10-31 12-25 12-26'],
    ['holiday-eves', 2027, '06-25 12-24 12-31'],
    ['midsummer-eve', 2026, '06-19'],
    ['all-saints-eve', 2027, '11-05'],
    ['maundy-thursday', 2024, '03-28'],
  ])('knows %s in %d', (name, year, expected) => {
    const days = Array.from({ length: 365 }, (_, at) => addDays(`${year}-01-01`, at));
    const found = days.filter((day) => hoursOn({ clock: 'normal', on: [name] }, day).length > 0);
    expect(found.map((day) => day.slice(5)).join(' ')).toBe(expected);
  });

  it('leaves out days by date and by Easter', () => {
    const window: Window = { clock: 'normal', weekdays: ['mon', 'thu'], except: ['easter-3', '03-04', '2024-03-07'] };
    const days = ['2024-03-04', '2024-03-05', '2024-03-07', '2024-03-21', '2024-03-28', '2025-03-27'];
    expect(days.filter((day) => hoursOn(window, day).length > 0)).toEqual(['2024-03-21', '2025-03-27']);
  });
});

it('reads an instant only with its offset', () => {
  const forms = [
    '2025-01-07T06:00:00+01:00',
    '2025-01-07 06:00+0100',
    '2025-01-07T06:00+01',
    '2025-01-07t05:00:00.000000z',
  ];
  expect(forms.map(parseInstant)).toEqual(forms.map(() => Date.UTC(2025, 0, 7, 5)));
  for (const written of [
    '2025-01-07T06:00:00',
    '2025-02-30T06:00Z',
    '2025-13-01T06:00Z',
    '2025-01-07T24:00Z',
    '0025-01-07T06:00Z',
    '',
  ]) {
    expect(parseInstant(written)).toBeUndefined();
  }
});

test.each([
  ['2025-03-05', '2025-03-05'],
  ['2025-03-08', '2025-03-10'], // A Saturday.
  ['2025-04-17', '2025-04-17'], // Maundy Thursday is a bank day.
  ['2025-04-18', '2025-04-22'], // Easter.
  ['2025-05-29', '2025-05-30'], // Ascension Day.
  ['2025-06-20', '2025-06-23'], // Midsummer Eve.
  ['2025-12-24', '2025-12-29'],
  ['2025-12-31', '2026-01-02'],
])('the first bank day from %s is %s', (day, bankDay) => expect(bankDayFrom(day)).toBe(bankDay));
