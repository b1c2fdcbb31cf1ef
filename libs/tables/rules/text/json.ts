import { type Entry, grouped, messageOf, ValidationError } from '#basics';
import { type Content, wholeText } from './content';

/** A parsed object takes some 30 times the room of its `{},`, so the length of a text is not limit enough. */
const MAX_OBJECTS = 2_000_000;

export function parseJson(text: string): unknown {
  if (!/\S/.test(text)) throw new ValidationError('unreadable', 'is empty');
  if (text.length > MAX_OBJECTS) {
    const openings = /[[{]/g;
    for (let count = 0; openings.test(text);) {
      if (++count > MAX_OBJECTS)
        throw new ValidationError('limit-exceeded', `has more than ${grouped(MAX_OBJECTS)} objects and lists`);
    }
  }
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
