/** Why an input was refused. Programs rely on these codes, so none is ever renamed or removed. */
export const ERROR_CODES = {
  missing: 'A field, column or option that is needed has not been given.',
  invalid: 'A value has the wrong type or form, or is out of range.',
  'unknown-field': 'The input has a field that Elnota does not know.',
  unreadable: 'The file is damaged, or breaks the syntax of its format or its encoding.',
  unsupported: 'The input is well formed, but of a kind that Elnota does not read.',
  ambiguous: 'The input can be read in two ways, and an option must say which.',
  'limit-exceeded': 'The input is past a stated limit.',
  duplicate: 'The same thing is given twice.',
  inconsistent: 'Values contradict each other, or what has been stored.',
  overlap: 'Two things claim the same time.',
  'not-found': 'The input names something that does not exist.',
  'already-exists': 'The name or the path is taken.',
  'not-allowed': 'A tariff, the law or the state of the store forbids it.',
  'nothing-to-do': 'There is nothing of the kind to act on.',
  'amount-changed': 'The amount is no longer the one that was to be approved.',
  'key-reused': 'The idempotency key has been used for other content.',
} as const;

export type ErrorCode = keyof typeof ERROR_CODES;

/** The keys and indexes that lead to a field of the input. It is empty when no one field is at fault. */
export type Path = readonly (string | number)[];

export interface Problem {
  readonly code: ErrorCode;
  readonly path: Path;
  /** A sentence for a person, which names the place and the cause. */
  readonly message: string;
}

/** How many problems an error lists. More than this would bury the first. */
export const MAX_PROBLEMS = 20;

/** Elnota has refused an input, and has stored nothing of it. */
export class ValidationError extends Error {
  readonly problems: readonly Problem[];

  constructor(code: ErrorCode, messages: string | readonly string[], path?: Path);
  constructor(problems: readonly Problem[]);
  constructor(given: ErrorCode | readonly Problem[], messages: string | readonly string[] = [], path: Path = []) {
    const all =
      typeof given === 'string' ? [messages].flat().map((message) => ({ code: given, path, message })) : given;
    const rest: Problem = { code: 'limit-exceeded', path: [], message: `and ${all.length - MAX_PROBLEMS} more` };
    const listed = all.length > MAX_PROBLEMS ? [...all.slice(0, MAX_PROBLEMS), rest] : all;
    super(listed.map((problem) => problem.message).join('\n'));
    this.problems = listed;
  }

  /** The same error inside a wider place, such as a file or a row. `path` leads to that place, if it is a field. */
  at(place: string, path: Path = []): ValidationError {
    return new ValidationError(
      this.problems.map(({ code, path: inner, message }) => ({
        code,
        path: [...path, ...inner],
        message: `${place}: ${message}`,
      })),
    );
  }
}

/** The thing that was asked for does not exist. */
export class NotFound extends ValidationError {
  constructor(messages: string | readonly string[], path?: Path) {
    super('not-found', messages, path);
  }
}

/** Adds the place to a validation error, and leaves any other error as it is. */
export function placed(error: unknown, place: string, path?: Path): unknown {
  return error instanceof ValidationError ? error.at(place, path) : error;
}

/** A user's value as it is quoted in a message: short, on one line and without control characters. */
export function quoted(value: unknown): string {
  if (typeof value === 'object' && value !== null) return Array.isArray(value) ? 'a list' : 'an object';
  if (typeof value !== 'string') return String(value);
  return JSON.stringify(value.length > 80 ? `${value.slice(0, 80)}…` : value);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Asserts that a value is there. It is for the program's own invariants, and not for a user's input. */
export function present<T>(value: T | null | undefined, what: string): T {
  if (value === undefined || value === null) throw new Error(`${what} is missing`);
  return value;
}
