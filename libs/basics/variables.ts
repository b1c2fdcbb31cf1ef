/** Settings that are read from environment variables. */
import { z } from 'zod';
import { quoted } from './errors';
import { parse } from './schema';

export function whole(least: number, most: number): z.ZodType<number, string> {
  return z
    .string()
    .refine((written) => /^\d+$/.test(written) && Number(written) >= least && Number(written) <= most, {
      error: ({ input }) => `must be a whole number from ${least} to ${most}, not ${quoted(input)}`,
    })
    .transform(Number);
}

export function commaList<T>(item: z.ZodType<T, string>): z.ZodType<T[], string> {
  return z
    .string()
    .transform((written) => written.split(',').map((part) => part.trim()))
    .pipe(z.array(item));
}

export const yesOrNo = z.enum(['true', 'false']).transform((written) => written === 'true');

/** An empty variable counts as unset, since that is what a template leaves of one. */
export function readVariables<T>(variables: z.ZodType<T>, env: NodeJS.ProcessEnv): T {
  return parse(variables, Object.fromEntries(Object.entries(env).filter(([, value]) => value)));
}
