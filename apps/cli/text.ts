/** Pieces of the text that commands print for people. */
import { grouped, type Money } from '#basics';

/** A piece of text, which is left out if it is empty, false or missing. */
type Part = string | false | null | undefined;

export function lines(...parts: Part[]): string {
  return parts.filter(Boolean).join('\n');
}

/** Joins the parts with a blank line between them. */
export function sections(...parts: Part[]): string {
  return parts.filter(Boolean).join('\n\n');
}

/** Sets each value beside its label, which is padded to `width`. A list of values takes a line each. */
export function labelled(facts: Record<string, Part | readonly Part[]>, width = 10, indent = '  '): string[] {
  return Object.entries(facts).flatMap(([label, values]) =>
    [values]
      .flat()
      .filter(Boolean)
      .map((value, index) => indent + (index === 0 ? label : '').padEnd(width) + String(value)),
  );
}

export function warningLines(warnings: readonly string[]): string {
  return warnings.map((warning) => `Warning: ${warning}`).join('\n');
}

/** As in `1 invoice` and `2 invoices`. */
export function counted(count: number, noun: string, plural = `${noun}s`): string {
  return `${grouped(count)} ${count === 1 ? noun : plural}`;
}

/** A difference, with its sign even when it is a rise. */
export function signed(amount: Money): string {
  return `${Number(amount) > 0 ? '+' : ''}${grouped(amount)}`;
}

/** Quotes a user's text as one word of a command that is printed for them to run. */
export function shellWord(text: string): string {
  return /^[\w./][\w./:@-]*$/.test(text) ? text : `'${text.replaceAll("'", `'\\''`)}'`;
}

/**
 * Escapes control characters and those that turn the text's direction, which a terminal would obey. By default, line breaks and tabs stay. The escapes are those
 * of JSON, so a JSON text keeps its value.
 */
export function printable(text: string, controls = /[^\P{Cc}\n\t]|\p{Bidi_Control}/gu): string {
  return text.replace(controls, (control) => `\\u${control.charCodeAt(0).toString(16).padStart(4, '0')}`);
}
