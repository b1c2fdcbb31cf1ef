import { parse } from '#basics';
import { type Month, month } from '#calendar';

/** Reads a flag or an argument as a month. */
export function monthNamed(place: string): (written: string) => Month {
  return (written) => parse(month, written, place);
}

/** A user's text as one word of a command that is printed for them to run. */
export function shellWord(text: string): string {
  return /^[\w./][\w./:@-]*$/.test(text) ? text : `'${text.replaceAll("'", `'\\''`)}'`;
}
