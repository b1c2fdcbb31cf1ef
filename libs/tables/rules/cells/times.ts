/** Dates and times as tables write them. */
import { quoted, ValidationError } from '#basics';
import { DAY_MS, FIRST_YEAR, HOUR_MS, LAST_YEAR, MINUTE_MS } from '#calendar';

import { normalized } from './words';

export type DateOrder = 'dmy' | 'mdy';

/** Each weekday from Sunday on, as it is written or shortened in the five languages. */
const WEEKDAYS = [
  's[öø](?:n(?:dag)?)?|su(?:n(?:day|nuntai)?)?',
  'm[åa](?:n(?:dag)?)?|mon(?:day)?|maanantai',
  'ti(?:s(?:dag)?|r(?:s(?:dag)?)?|istai)?|tue(?:s(?:day)?)?',
  'on(?:s(?:dag)?)?|wed(?:nesday)?|ke(?:skiviikko)?',
  'to(?:r(?:s(?:dag|tai)?)?)?|thu(?:rs?(?:day)?)?',
  'fr(?:e(?:dag)?|i(?:day)?)?|pe(?:rjantai)?',
  'l[öø](?:r(?:dag)?)?|sat(?:urday)?|la(?:uantai)?',
];
const WEEKDAY = String.raw`(${WEEKDAYS.join('|')})(?!\p{L})\.?`;
const DAY = String.raw`\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{4}|\d\d?\.?[ -]\p{L}{3,12}\.?[ -]\d{4}|\p{L}{3,9}\.? \d\d?,? \d{4}|(?:19|20)\d{6}`;
const DATE = new RegExp(String.raw`^(?:${WEEKDAY},? +(?:den |d\. )?)?(${DAY})(?:,? \(?${WEEKDAY}\)?)?`, 'iu');
const CLOCK =
  /^(?:T|,? {1,3}(?:klo?\.? )?)?(\d\d?)(?:[:.]?(\d\d)(?:[:.]?(\d\d)(?:[.,](\d{1,9}))?)?)?(?: ?([ap])m)? ?\(?(Z|CES?T|EES?T|(?:UTC|GMT)?(?:[+-]\d\d?(?::?[0-5]\d)?)?)\)?$/i;
const MONTHS =
  'jan|tammi feb|helmi mar|maalis apr|huhti ma[yji]|touko jun|kesa jul|heina aug|elo sep|syys o[ck]t|loka nov|marras de[cs]|joulu'
    .split(' ')
    .map((names) => new RegExp(`^(${names})`));
const ZONE_HOURS: Record<string, number> = { CET: 1, CEST: 2, EET: 2, EEST: 3 };

function midnightOf(year: number, month: number, day: number): number {
  const date = new Date(Date.UTC(year, month - 1, day));
  const isReal =
    year >= FIRST_YEAR && year <= LAST_YEAR && date.getUTCMonth() === month - 1 && date.getUTCDate() === day;
  return isReal ? date.getTime() : NaN;
}

function readBareDate(date: string): Record<DateOrder, number> {
  const name = /\p{L}+/u.exec(date)?.[0];
  const [a = 0, b = 0, c = 0] = (/^(\d{4})(\d\d)(\d\d)$/.exec(date)?.slice(1) ?? date.match(/\d+/g) ?? []).map(Number);
  if (!name && a < 100) return { dmy: midnightOf(c, b, a), mdy: midnightOf(c, a, b) };
  const ms = name
    ? midnightOf(b, MONTHS.findLastIndex((names) => names.test(normalized(name))) + 1, a)
    : midnightOf(a, b, c);
  return { dmy: ms, mdy: ms };
}

/** A date's midnight, as if in UTC, under each order. NaN where there is no such day, or it is another weekday. */
export function readDate(written: string): Record<DateOrder, number> {
  const [, before, date = '', after] = DATE.exec(written) ?? [];
  const [days, weekday] = [readBareDate(date), before ?? after];
  if (weekday === undefined) return days;
  const ifOnIt = (ms: number): number =>
    new RegExp(`^(${WEEKDAYS[new Date(ms).getUTCDay()]})$`, 'iu').test(weekday) ? ms : NaN;
  return { dmy: ifOnIt(days.dmy), mdy: ifOnIt(days.mdy) };
}

/** The date that a cell starts with, and its weekday if that is written beside it. */
export function dateIn(cell: string): string | undefined {
  return DATE.exec(cell)?.[0];
}

export function isTimeOfDay(cell: string): boolean {
  return /^\d\d?([:.]\d\d){0,2}( ?[ap]m)?( ?[-–] ?\d\d?([:.]\d\d)?)?( ?\(?[A-Z]{3,4}\)?)?$/i.test(cell);
}

export interface Time {
  /** A local time, which is one without an offset, is counted as if it were UTC. */
  readonly ms: number;
  readonly isLocal: boolean;
  /** It was written as 24:00. */
  readonly closesDay: boolean;
}

function readClock(clock: string): Time | null {
  if (clock === '') return { ms: 0, isLocal: true, closesDay: false };
  const [, hour, minute = 0, second = 0, fraction = 0, half, zone = ''] = CLOCK.exec(clock) ?? [];
  const hours = half ? (Number(hour) % 12) + (half.toLowerCase() === 'p' ? 12 : 0) : Number(hour);
  const ms = hours * HOUR_MS + Number(minute) * MINUTE_MS + Math.round(Number(`${second}.${fraction}`)) * 1000;
  const [, sign, offsetHours = 0, offsetMinutes = 0] = /([+-])(\d\d?)(?::?(\d\d))?$/.exec(zone) ?? [];
  const offset =
    ZONE_HOURS[zone.toUpperCase()] ?? (sign === '-' ? -1 : 1) * (Number(offsetHours) + Number(offsetMinutes) / 60);
  if (!(ms <= DAY_MS) || Number(minute) > 59 || Number(second) > 59 || Math.abs(offset) > 14) return null;
  return { ms: ms - Math.round(offset * HOUR_MS), isLocal: zone === '', closesDay: ms === DAY_MS };
}

function hintFor(text: string, order: DateOrder): string {
  if (/^\d{5}([.,]\d+)?$/.test(text)) return ", which looks like a spreadsheet's day number: format it as a date";
  if (/^9999\b/.test(text)) return ': leave the cell empty if there is no end';
  const isRealDay = !Number.isNaN(readBareDate(DATE.exec(text)?.[2] ?? '')[order]);
  return isRealDay && Number.isNaN(readDate(text)[order]) ? ', whose weekday is not that of its date' : '';
}

/** A date with a time of day, or alone for its midnight. */
export function readTime(text: string, order: DateOrder): Time {
  const date = dateIn(text);
  const midnight = date === undefined ? NaN : readDate(date)[order];
  const clock = text.length > 60 ? null : readClock(text.slice(date?.length));
  if (clock && !Number.isNaN(midnight)) return { ...clock, ms: midnight + clock.ms };
  throw new ValidationError(
    'invalid',
    `must be a date and time such as 2025-01-31 06:00, not ${quoted(text)}${hintFor(text, order)}`,
  );
}

/** `06:00-07:00` as its two ends. After a T or seconds, a minus starts an offset instead. */
export function splitRange(text: string): [start: string, end?: string] {
  if (text.length > 100) return [text];
  const [, start, end] =
    /^(.+\d\)?) ?(?: - |–) ?(\d.*)$/.exec(text) ?? /^(.+ \d\d?(?:[:.]\d\d)?)-(\d\d?(?:[:.]\d\d)?)$/.exec(text) ?? [];
  return start === undefined ? [text] : [start, end];
}

/** Finds out whether the day or the month comes first: from a number above 12, or else from days that follow one another. */
export class DateOrderProof {
  private last: string | undefined;
  private example: string | undefined;
  private readonly follows = new Set<DateOrder>();

  /** Gives the order as soon as one cell settles it. */
  see(cell: string, row: number): DateOrder | undefined {
    const date = dateIn(cell);
    if (date === undefined || date === this.last) return undefined;
    const days = readDate(date);
    if (Number.isNaN(days.dmy) !== Number.isNaN(days.mdy)) return Number.isNaN(days.dmy) ? 'mdy' : 'dmy';
    if (days.dmy !== days.mdy && !Number.isNaN(days.dmy)) this.example ??= `row ${row}: ${quoted(date)}`;
    for (const order of ['dmy', 'mdy'] as const) {
      if (this.last && Math.abs(days[order] - readDate(this.last)[order]) === DAY_MS) this.follows.add(order);
    }
    this.last = date;
    return undefined;
  }

  /** Gives the order when no one cell has settled it. Successive days prove it only in a time series. */
  conclude(isTimeSeries: boolean): DateOrder {
    const [order, rival] = this.follows;
    if (this.example === undefined) return 'dmy';
    if (isTimeSeries && order && !rival) return order;
    const cause = 'may have the day or the month first: give --date-order dmy or --date-order mdy';
    throw new ValidationError('ambiguous', `${this.example} ${cause}`, ['dateOrder']);
  }
}

/** Whether a date's order needs no proof. */
export function isUnmistakable(date: string): boolean {
  return /^\d{4}|\p{L}/u.test(DATE.exec(date)?.[2] ?? date);
}
