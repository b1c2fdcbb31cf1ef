import { z } from 'zod';
import { quoted } from '#basics';
import { DAY_MS, parseInstant } from '#calendar';

function bound(wholeDayMs: number): z.ZodType<number, string> {
  return z.string().transform((written, context) => {
    const dayMs = parseInstant(`${written}T00:00+01:00`);
    const ms = dayMs === undefined ? (parseInstant(written) ?? parseInstant(`${written}+01:00`)) : dayMs + wholeDayMs;
    if (ms === undefined) {
      context.addIssue(
        `must be a day such as 2025-01-31, or a time such as "2025-01-31 06:00", not ${quoted(written)}`,
      );
    }
    return ms ?? z.NEVER;
  });
}

/** The start of a day, or a time. Without an offset it is on normal time, as Elnota shows times. */
export const periodStart = bound(0);
/** The end of a day, or a time. */
export const periodEnd = bound(DAY_MS);
