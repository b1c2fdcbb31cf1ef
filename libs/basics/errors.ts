/** How many problems a refusal lists. More than this would bury the first. */
export const MAX_PROBLEMS = 20;

/** Input that Elnota will not take. Each problem names a place and a cause, and nothing of the input was stored. */
export class ValidationError extends Error {
  readonly problems: readonly string[];

  constructor(problems: string | readonly string[]) {
    const all = [problems].flat();
    const shown =
      all.length > MAX_PROBLEMS ? [...all.slice(0, MAX_PROBLEMS), `and ${all.length - MAX_PROBLEMS} more`] : all;
    super(shown.join('\n'));
    this.problems = shown;
  }

  /** The same refusal, inside a wider place such as a file or a row. */
  at(place: string): ValidationError {
    return new ValidationError(this.problems.map((problem) => `${place}: ${problem}`));
  }
}

/** A refusal because the thing that was asked for does not exist. */
export class NotFound extends ValidationError {}

/** Adds the place to a refusal, and leaves any other error as it is. */
export function placed(error: unknown, place: string): unknown {
  return error instanceof ValidationError ? error.at(place) : error;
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

/** For a value that the program's own invariants say is there. */
export function present<T>(value: T | null | undefined, what: string): T {
  if (value === undefined || value === null) throw new Error(`${what} is missing`);
  return value;
}
