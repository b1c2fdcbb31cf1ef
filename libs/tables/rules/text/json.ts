import { type Entry, grouped, messageOf, ValidationError } from '#basics';
import { type Content, wholeText } from './content';

/** A parsed object takes some 30 times the room of its `{},`, so the length of a text is not limit enough. */
const MAX_OBJECTS = 2_000_000;

/** The same goes for a list of zeros. A reading message with a year of five-minute values and registers has under a million. */
const MAX_VALUES = 10_000_000;

function expectAtMost(most: number, what: string, text: string, marks: readonly string[]): void {
  let count = 0;
  for (const mark of text.length > most ? marks : [])
    for (let at = text.indexOf(mark); at >= 0; at = text.indexOf(mark, at + 1))
      if (++count > most) throw new ValidationError('limit-exceeded', `has more than ${grouped(most)} ${what}`);
}

export function parseJson(text: string): unknown {
  if (!/\S/.test(text)) throw new ValidationError('unreadable', 'is empty');
  expectAtMost(MAX_OBJECTS, 'objects and lists', text, ['[', '{']);
  expectAtMost(MAX_VALUES, 'values', text, [',']);
  try {
    return JSON.parse(text);
  } catch (error) {
    const cause = messageOf(error).replace(/\p{Cc}/gu, ' ');
    const position = Number(/at position (\d+)/.exec(cause)?.[1] ?? 0);
    const line = position - text.slice(0, position).replaceAll('\n', '').length + 1;
    throw new ValidationError('unreadable', `${line > 1 ? `line ${line}: ` : ''}is not JSON: ${cause}`);
  }
}

/** The items of a JSON array that is small enough to hold whole. A lone object is taken as an array of one. */
export async function jsonEntries(content: Content): Promise<Entry[]> {
  const json = parseJson(await wholeText(content));
  if (typeof json !== 'object' || json === null) throw new ValidationError('invalid', 'must hold a JSON array');
  const isList = Array.isArray(json);
  return [json].flat().map((value: unknown, at) => ({ place: `item ${at + 1}`, path: isList ? [at] : [], value }));
}
