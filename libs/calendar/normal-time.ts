/** Billing days, months and years. They run on Swedish normal time, UTC+1 all year, so every day has 24 hours. */
import { memoized } from '#basics';

export const FIRST_YEAR = 1990;
export const LAST_YEAR = 2199;

/** Gives the time in milliseconds since 1970. Always passed in, so that a test can set it. */
export type Clock = () => number;

/** `2025-01`. Months and days sort as text. */
export type Month = string;
/** `2025-01-31`. */
export type Day = string;
/** A clock hour, counted from 1970 UTC. */
export type Hour = number;

/** The hours from `first` up to, but not including, `end`. */
export interface Span {
  readonly first: Hour;
  readonly end: Hour;
}

export const MINUTE_MS = 60_000;
export const HOUR_MS = 60 * MINUTE_MS;
export const DAY_MS = 24 * HOUR_MS;

/** The functions that go through `Date` are memoized, since ingestion calls them for every reading. */
const dayNumbered = memoized((days: number): Day => new Date(days * DAY_MS).toISOString().slice(0, 10));

export function dayAt(ms: number): Day {
  return dayNumbered(Math.floor((ms + HOUR_MS) / DAY_MS));
}

export function monthAt(ms: number): Month {
  return monthOf(dayAt(ms));
}

export function monthOf(day: Day): Month {
  return day.slice(0, 7);
}

export function yearOf(time: Day): number {
  return Number(time.slice(0, 4));
}

/** 1 for January. */
export function monthNumber(time: Month): number {
  return Number(time.slice(5, 7));
}

export function january(time: Month): Month {
  return `${time.slice(0, 4)}-01`;
}

export function addMonths(month: Month, count: number): Month {
  const months = yearOf(month) * 12 + monthNumber(month) - 1 + count;
  return `${Math.floor(months / 12)}-${String((months % 12) + 1).padStart(2, '0')}`;
}

/** How many whole months have passed from the start of one day to the start of another. */
export function wholeMonthsBetween(from: Day, until: Day): number {
  const months = (yearOf(until) - yearOf(from)) * 12 + monthNumber(until) - monthNumber(from);
  return months - Number(until.slice(8) < from.slice(8));
}

export function monthsBetween(first: Month, last: Month): Month[] {
  const months: Month[] = [];
  for (let month = first; month <= last; month = addMonths(month, 1)) months.push(month);
  return months;
}

/** `| 0` makes an integer of the quotient. Loops over hours take their bounds from here, and run far slower on doubles. */
export const firstHourOf = memoized((day: Day): Hour => (Date.parse(`${day}T00:00:00+01:00`) / HOUR_MS) | 0);

export function addDays(day: Day, count: number): Day {
  return dayAt(firstHourOf(day) * HOUR_MS + count * DAY_MS);
}

export function firstDayOf(month: Month): Day {
  return `${month}-01`;
}

export const lastDayOf = memoized((month: Month): Day => addDays(firstDayOf(addMonths(month, 1)), -1));

/** From the start of `from` to the end of `through`. */
export function spanOfDays(from: Day, through: Day): Span {
  return { first: firstHourOf(from), end: firstHourOf(through) + 24 };
}

export const spanOfMonth = memoized((month: Month): Span => spanOfDays(firstDayOf(month), lastDayOf(month)));

export function hoursIn({ first, end }: Span): number {
  return Math.max(0, end - first);
}

export function daysOf(span: Span): number {
  return hoursIn(span) / 24;
}

export function spanOfYear(year: number): Span {
  return spanOfDays(`${year}-01-01`, `${year}-12-31`);
}

export function earliest<T extends string>(a: T, b: T | undefined): T {
  return b !== undefined && b < a ? b : a;
}

export function latest<T extends string>(a: T, b: T | undefined): T {
  return b !== undefined && b > a ? b : a;
}

/** As in `2025-03-04T17:00:00Z`. */
export function instantText(ms: number): string {
  return new Date(ms).toISOString().replace('.000Z', 'Z');
}

export function hourText(hour: Hour): string {
  return instantText(hour * HOUR_MS);
}

/** An instant as people read it on normal time, as in `2025-03-04 18:00`. */
export function normalTimeText(instant: string): string {
  return new Date(Date.parse(instant) + HOUR_MS).toISOString().slice(0, 16).replace('T', ' ');
}
