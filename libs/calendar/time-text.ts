/** Days, months and instants as users write them. */
import { z } from 'zod';
import { memoized, quoted } from '#basics';
import { FIRST_YEAR, LAST_YEAR } from './normal-time';

const INSTANT =
  /^(\d{4}-\d\d-\d\d)[Tt ]([01]\d|2[0-3]):[0-5]\d(:[0-5]\d(\.\d{1,9})?)?([Zz]|[+-](0\d|1[0-4])(:?[0-5]\d)?)$/;

const isDay = memoized((written: string): boolean => {
  const date = new Date(`${written}T00:00:00Z`);
  const year = date.getUTCFullYear();
  return year >= FIRST_YEAR && year <= LAST_YEAR && date.toISOString().slice(0, 10) === written;
});

/** ISO 8601 with an offset, as milliseconds. Undefined for anything else, since a time without an offset is a guess. */
export function parseInstant(written: string): number | undefined {
  const [, date] = INSTANT.exec(written) ?? [];
  if (date === undefined || !isDay(date)) return undefined;
  return Date.parse(
    written
      .toUpperCase()
      .replace(' ', 'T')
      .replace(/([+-]\d\d):?(\d\d)?$/, (_, h: string, m?: string) => `${h}:${m ?? '00'}`),
  );
}

function expecting(form: string): { error: (issue: { input?: unknown }) => string } {
  return { error: ({ input }) => `must be ${form} (${FIRST_YEAR}–${LAST_YEAR}), not ${quoted(input)}` };
}

export const day = z.string().refine((written) => written.length === 10 && isDay(written), {
  ...expecting('a day such as 2025-01-31'),
  abort: true,
});

export const month = z.string().refine((written) => written.length === 7 && isDay(`${written}-01`), {
  ...expecting('a month such as 2025-01'),
  abort: true,
});

const A_YEAR = `must be a year from ${FIRST_YEAR} to ${LAST_YEAR}`;
export const year = z.coerce.number(A_YEAR).int(A_YEAR).min(FIRST_YEAR, A_YEAR).max(LAST_YEAR, A_YEAR);

/** The messages of one day have the same few times. */
const parseKnownInstant = memoized(parseInstant);

export const instant = z.string().transform((written, context) => {
  const ms = parseKnownInstant(written);
  if (ms === undefined)
    context.addIssue(expecting('a time with its offset, such as 2025-01-07T06:00:00+01:00').error({ input: written }));
  return ms ?? z.NEVER;
});
