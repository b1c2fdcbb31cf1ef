/** Windows: the hours in which a price or a peak applies, such as winter weekdays 06–22. */
import { LRUCache } from 'lru-cache';
import { DateTime, IANAZone } from 'luxon';
import { z } from 'zod';
import { fallsOn, HOLIDAY_NAMES, holidayMeantBy } from './holidays';
import { HOUR_MS, type Month, spanOfMonth } from './normal-time';

const WEEKDAYS = ['mon', 'tue', 'wed', 'thu', 'fri', 'sat', 'sun'] as const;
const DATE = /^((\d{4}-)?(0[1-9]|1[0-2])-(0[1-9]|[12]\d|3[01])|easter([+-]\d{1,2})?)$/;
const HOURS = /^([01]\d|2[0-3])-([01]\d|2[0-4])$/;

function notADay({ input }: { input?: unknown }): string {
  const meant = holidayMeantBy(String(input));
  return meant
    ? `is written ${meant}`
    : 'must be a date such as 12-24, 2025-06-20, easter or easter-2, or a name such as midsummer-eve or public-holidays';
}

const dates = z
  .array(
    z.union([z.enum(HOLIDAY_NAMES), z.string().regex(DATE, { error: notADay })], { error: notADay }),
    'must be a list, as in [public-holidays, 12-23]',
  )
  .max(1000);

export const windowSchema = z.strictObject({
  clock: z
    .string()
    .refine(
      (zone) => zone === 'normal' || IANAZone.isValidZone(zone),
      'must be normal or a zone such as Europe/Stockholm',
    )
    .describe('The clock on which month, weekday, date and hour are read: normal (UTC+1) or an IANA zone.'),
  months: z
    .array(z.int('must be the number of a month: list each, as in [11, 12, 1, 2, 3]').min(1).max(12))
    .min(1)
    .max(12)
    .optional(),
  weekdays: z.array(z.enum(WEEKDAYS)).min(1).max(7).optional(),
  hours: z
    .array(z.string().regex(HOURS, 'must be whole hours such as 06-22 or 22-06'))
    .min(1)
    .max(24)
    .optional()
    .describe('An hour is in if it starts in one of these ranges.'),
  on: dates.optional().describe('Only these days, written as in except.'),
  except: dates
    .optional()
    .describe('Days left out: holidays by name, MM-DD, YYYY-MM-DD, or days from Easter Sunday such as easter-2.'),
});

export type Window = z.infer<typeof windowSchema>;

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
