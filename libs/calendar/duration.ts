import { z } from 'zod';
import { quoted } from '#basics';
import { DAY_MS, HOUR_MS, MINUTE_MS } from './normal-time';

const UNIT_MS: Record<string, number> = { s: 1000, m: MINUTE_MS, h: HOUR_MS, d: DAY_MS };

/** Reads a setting such as `15m` as milliseconds. */
export function duration(least: string, most: string): z.ZodType<number, string> {
  const msOf = (written: string): number =>
    /^\d+[smhd]$/.test(written) ? parseInt(written) * (UNIT_MS[written.slice(-1)] ?? NaN) : NaN;
  return z
    .string()
    .refine((written) => msOf(written) >= msOf(least) && msOf(written) <= msOf(most), {
      error: ({ input }) => `must be a time from ${least} to ${most}, such as 30s, 15m, 6h or 2d, not ${quoted(input)}`,
    })
    .transform(msOf);
}
