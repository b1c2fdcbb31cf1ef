import { z } from 'zod';
import { quoted, ValidationError } from './errors';
import { Decimal } from './money';

export const MAX_ID_LENGTH = 64;

const PRINTABLE = /^[^\p{Cc}\p{Cs}\uFFFE\uFFFF]*$/u;

/** One line of a user's text. */
export function text(maxLength: number): z.ZodString {
  return z.string().trim().min(1, 'is empty').max(maxLength).regex(PRINTABLE, 'holds a control character');
}

/** The id of a point, contract or customer: any short text, kept as text. */
export const id = z.preprocess(
  (value) => (Number.isSafeInteger(value) ? String(value) : value),
  z
    .string({
      error: ({ input }) => (typeof input === 'number' ? 'must be quoted: as a number it loses digits' : undefined),
    })
    .pipe(text(MAX_ID_LENGTH)),
);

/** An exact number, written as a JSON number or a string, and kept as its shortest decimal text. */
export const signedDecimal = z
  .union([z.number(), z.string()], { error: ({ input }) => (input === undefined ? undefined : 'must be a number') })
  .transform((value, context) => {
    const written = typeof value === 'number' ? new Decimal(value).toString() : value.trim();
    if (/^-?\d{1,12}(\.\d{1,12})?$/.test(written)) return new Decimal(written).toString();
    context.addIssue(
      `must be a number such as 12.5, with at most 12 digits each side of the point, not ${quoted(value)}`,
    );
    return z.NEVER;
  });

export const decimal = signedDecimal.refine((value) => !value.startsWith('-'), 'must not be negative');

export interface Problem {
  readonly path: readonly PropertyKey[];
  readonly cause: string;
}

function plainly(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.input === undefined) return 'is missing';
  if (issue.code === 'invalid_type') return `must be of type ${issue.expected}, not ${quoted(issue.input)}`;
  if (issue.code === 'invalid_value') return `must be ${issue.values.join(' or ')}, not ${quoted(issue.input)}`;
  return undefined;
}

/** The value as the schema reads it, or all that is wrong with it. */
export function check<T>(schema: z.ZodType<T>, value: unknown): { data: T } | { problems: Problem[] } {
  const result = schema.safeParse(value);
  if (result.success) return { data: result.data };
  // Asked for only now, since wording of our own slows down every value that is in order.
  const { issues } = schema.safeParse(value, { error: plainly }).error ?? result.error;
  return {
    problems: issues.flatMap((issue) => {
      if (issue.code === 'invalid_key') return { path: issue.path, cause: issue.issues[0]?.message ?? issue.message };
      if (issue.code !== 'unrecognized_keys') return { path: issue.path, cause: issue.message };
      return issue.keys.map((key) => ({ path: [...issue.path, key], cause: 'is not a known field' }));
    }),
  };
}

/** As in `changes[0].from: is missing`. */
export function describe({ path, cause }: Problem): string {
  const step = (key: PropertyKey): string =>
    typeof key === 'number' ? `[${key}]` : `.${quoted(String(key)).slice(1, -1)}`;
  const field = path.map(step).join('').replace(/^\./, '');
  return field ? `${field}: ${cause}` : cause;
}

/** The value as the schema reads it, or a refusal that names each field at fault. */
export function parse<T>(schema: z.ZodType<T>, value: unknown, place?: string): T {
  const result = check(schema, value);
  if ('data' in result) return result.data;
  const refusal = new ValidationError(result.problems.map(describe));
  throw place === undefined ? refusal : refusal.at(place);
}

/** One item of a user's file, not yet checked, and where in the file it stands. */
export interface Entry {
  readonly place: string;
  readonly value: unknown;
}
