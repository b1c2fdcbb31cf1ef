import { z } from 'zod';
import { type ErrorCode, type Path, type Problem, quoted, ValidationError } from './errors';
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

/** A problem with one field, with a message as in `changes[0].from: is missing`. */
export function fieldProblem(code: ErrorCode, path: Path, cause: string): Problem {
  const step = (key: string | number): string =>
    typeof key === 'number' ? `[${key}]` : `.${quoted(key).slice(1, -1)}`;
  const field = path.map(step).join('').replace(/^\./, '');
  return { code, path, message: field ? `${field}: ${cause}` : cause };
}

const MISSING = 'is missing';

function plainly(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.input === undefined) return MISSING;
  if (issue.code === 'invalid_type') return `must be of type ${issue.expected}, not ${quoted(issue.input)}`;
  if (issue.code === 'invalid_value') return `must be ${issue.values.join(' or ')}, not ${quoted(issue.input)}`;
  if (issue.code === 'too_big' && issue.origin === 'number')
    return `must be ${issue.inclusive ? 'at most' : 'below'} ${issue.maximum}, not ${quoted(issue.input)}`;
  if (issue.code === 'too_small' && issue.origin === 'number')
    return `must be ${issue.inclusive ? 'at least' : 'above'} ${issue.minimum}, not ${quoted(issue.input)}`;
  return undefined;
}

function problemsOf(issue: z.core.$ZodIssue): Problem[] {
  const path = issue.path as Path;
  if (issue.code === 'unrecognized_keys')
    return issue.keys.map((key) => fieldProblem('unknown-field', [...path, key], 'is not a known field'));
  const { message } = (issue.code === 'invalid_key' ? issue.issues[0] : undefined) ?? issue;
  return [fieldProblem(message === MISSING ? 'missing' : 'invalid', path, message)];
}

/** The value as the schema reads it, or all that is wrong with it. */
export function check<T>(schema: z.ZodType<T>, value: unknown): { data: T } | { problems: Problem[] } {
  const result = schema.safeParse(value);
  if (result.success) return { data: result.data };
  // Our own wording is applied in a second pass, because it slows down the parsing of valid values.
  const { issues } = schema.safeParse(value, { error: plainly }).error ?? result.error;
  return { problems: issues.flatMap(problemsOf) };
}

/** The value as the schema reads it. Otherwise it throws an error that names each field at fault, within the place. */
export function parse<T>(schema: z.ZodType<T>, value: unknown, place?: string, path?: Path): T {
  const result = check(schema, value);
  if ('data' in result) return result.data;
  const error = new ValidationError(result.problems);
  throw place === undefined ? error : error.at(place, path);
}

/** One item of a user's file or request, not yet checked. `place` tells a person where it stands, and `path` a program. */
export interface Entry {
  readonly place: string;
  readonly path?: Path;
  readonly value: unknown;
}
