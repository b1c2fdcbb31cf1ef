/** Windows: the hours in which a price or a peak applies, such as winter weekdays 06–22. */
import { LRUCache } from 'lru-cache';
import { DateTime, IANAZone } from 'luxon';
import { z } from 'zod';
import { HOUR_MS, type Month, spanOfMonth } from './normal-time';

const WEEKDAYS = ['mon', 'tue', 'wed', 'thu', 'fri', 'sat', 'sun'] as const;
const DATE = /^((\d{4}-)?(0[1-9]|1[0-2])-(0[1-9]|[12]\d|3[01])|easter([+-]\d{1,2})?)$/;
const HOURS = /^([01]\d|2[0-3])-([01]\d|2[0-4])$/;

const dates = z.array(z.string().regex(DATE, 'must be a date such as 12-24, 2025-06-20, easter or easter-2')).max(1000);

export const windowSchema = z.strictObject({
  clock: z
    .string()
    .refine(
      (zone) => zone === 'normal' || IANAZone.isValidZone(zone),
      'must be normal or a zone such as Europe/Stockholm',
    )
    .describe('The clock on which month, weekday, date and hour are read: normal (UTC+1) or an IANA zone.'),
  months: z.array(z.int().min(1).max(12)).min(1).max(12).optional(),
  weekdays: z.array(z.enum(WEEKDAYS)).min(1).max(7).optional(),
  hours: z
    .array(z.string().regex(HOURS, 'must be whole hours such as 06-22 or 22-06'))
    .min(1)
    .max(24)
    .optional()
    .describe('An hour is in if it starts in one of these ranges.'),
  on: dates.optional().describe('Only these days, written as in except.'),
  except: dates.optional().describe('Days left out: MM-DD, YYYY-MM-DD, or days from Easter Sunday such as easter-2.'),
});

export type Window = z.infer<typeof windowSchema>;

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
  if (!date.startsWith('easter')) return time.toISODate()?.endsWith(date) ?? false;
  return easterSunday(time.year).ordinal + Number(date.slice('easter'.length)) === time.ordinal;
}

function startsIn(range: string, hour: number): boolean {
  const [from, until] = [Number(range.slice(0, 2)), Number(range.slice(3))];
  return from < until ? hour >= from && hour < until : hour >= from || hour < until;
}

function holdsDay({ months, weekdays, on, except }: Window, time: DateTime): boolean {
  return (
    (months?.includes(time.month) ?? true) &&
    (weekdays?.some((name) => WEEKDAYS.indexOf(name) + 1 === time.weekday) ?? true) &&
    (on?.some((date) => fallsOn(date, time)) ?? true) &&
    !except?.some((date) => fallsOn(date, time))
  );
}

function workOutMask(window: Window, month: Month): Uint8Array {
  const { first, end } = spanOfMonth(month);
  const zone = window.clock === 'normal' ? 'UTC+1' : window.clock;
  const days = new Map<number, boolean>();
  return Uint8Array.from({ length: end - first }, (_, index) => {
    const time = DateTime.fromMillis((first + index) * HOUR_MS, { zone });
    if (!days.has(time.ordinal)) days.set(time.ordinal, holdsDay(window, time));
    return Number(days.get(time.ordinal) && (window.hours?.some((range) => startsIn(range, time.hour)) ?? true));
  });
}

const masks = new LRUCache<string, Uint8Array>({ max: 10_000 });

/** For each hour of the month, 1 if it is in the window. The result is shared between callers, who must not change it. */
export function windowMask(window: Window, month: Month): Uint8Array {
  const key = month + JSON.stringify(window);
  let mask = masks.get(key);
  if (!mask) masks.set(key, (mask = workOutMask(window, month)));
  return mask;
}
