/** Days that come back every year: dates, days counted from Easter, and Sweden's holidays by name. */
import { DateTime } from 'luxon';

/** Each holiday's Swedish name and its day. `fri 06-19` is the first Friday on or after 19 June. */
const HOLIDAYS = new Map(
  Object.entries({
    'new-years-day': ['nyårsdagen', '01-01'],
    'epiphany-eve': ['trettondagsafton', '01-05'],
    epiphany: ['trettondedag jul', '01-06'],
    'maundy-thursday': ['skärtorsdagen', 'easter-3'],
    'good-friday': ['långfredagen', 'easter-2'],
    'easter-eve': ['påskafton', 'easter-1'],
    'easter-sunday': ['påskdagen', 'easter'],
    'easter-monday': ['annandag påsk', 'easter+1'],
    'walpurgis-eve': ['valborgsmässoafton', '04-30'],
    'may-day': ['första maj', '05-01'],
    'ascension-day': ['Kristi himmelsfärdsdag', 'easter+39'],
    'whitsun-eve': ['pingstafton', 'easter+48'],
    'whit-sunday': ['pingstdagen', 'easter+49'],
    'national-day': ['nationaldagen', '06-06'],
    'midsummer-eve': ['midsommarafton', 'fri 06-19'],
    'midsummer-day': ['midsommardagen', 'sat 06-20'],
    'all-saints-eve': ['allhelgonaafton', 'fri 10-30'],
    'all-saints-day': ['alla helgons dag', 'sat 10-31'],
    'christmas-eve': ['julafton', '12-24'],
    'christmas-day': ['juldagen', '12-25'],
    'boxing-day': ['annandag jul', '12-26'],
    'new-years-eve': ['nyårsafton', '12-31'],
  } as const),
);

const SETS = new Map([
  // These are the days that lag (1989:253) om allmänna helgdagar names, besides every Sunday.
  ['public-holidays', [...HOLIDAYS.keys()].filter((name) => !name.endsWith('-eve') && name !== 'maundy-thursday')],
  ['holiday-eves', ['midsummer-eve', 'christmas-eve', 'new-years-eve']],
]);

export const HOLIDAY_NAMES = [...SETS.keys(), ...HOLIDAYS.keys()];

/** The holiday that someone may have meant by its Swedish name, or by its English one in another spelling. */
export function holidayMeantBy(written: string): string | undefined {
  const plain = (name: string): string =>
    name
      .normalize('NFD')
      .toLowerCase()
      .replace(/[^a-z]/g, '');
  return [...HOLIDAYS].find(([name, [swedish]]) => [name, swedish].map(plain).includes(plain(written)))?.[0];
}

/** The Gregorian computus, in the form that Meeus gives. */
export function easterSunday(year: number): DateTime {
  const golden = year % 19;
  const century = Math.floor(year / 100);
  const lunar = Math.floor((century - Math.floor((century + 8) / 25) + 1) / 3);
  const moon = (19 * golden + century - Math.floor(century / 4) - lunar + 15) % 30;
  const toSunday = (32 + 2 * (century % 4) + 2 * Math.floor((year % 100) / 4) - moon - (year % 4)) % 7;
  const late = Math.floor((golden + 11 * moon + 22 * toSunday) / 451);
  return DateTime.utc(year, 3, 22).plus({ days: moon + toSunday - 7 * late });
}

export function fallsOn(date: string, time: DateTime): boolean {
  const set = SETS.get(date);
  if (set) return set.some((name) => fallsOn(name, time));
  const rule = HOLIDAYS.get(date)?.[1] ?? date;
  if (rule.startsWith('easter')) return easterSunday(time.year).ordinal + Number(rule.slice(6)) === time.ordinal;
  const [weekday, first] = rule.split(' ');
  if (first === undefined) return time.toISODate()?.endsWith(rule) ?? false;
  const daysAfter = time.ordinal - DateTime.fromISO(`${time.year}-${first}`).ordinal;
  return time.weekday === (weekday === 'fri' ? 5 : 6) && daysAfter >= 0 && daysAfter < 7;
}
