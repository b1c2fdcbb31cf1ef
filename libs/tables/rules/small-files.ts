/** Files that are small enough to hold whole: contracts, companies and tariffs. */
import { type Entry, grouped, messageOf, ValidationError } from '#basics';
import type { Content } from './content';

export async function wholeText({ text }: Content): Promise<string> {
  let whole = '';
  for await (const piece of text()) whole += piece;
  return whole;
}

/** The items of a JSON array. A lone object is taken as an array of one. */
export async function jsonEntries(content: Content): Promise<Entry[]> {
  const json = parseJson(await wholeText(content));
  if (typeof json !== 'object' || json === null) throw new ValidationError('TODO', 'must hold a JSON array');
  return [json].flat().map((value: unknown, index) => ({ place: `item ${index + 1}`, value }));
}

export function parseJson(text: string): unknown {
  if (text.length > MAX_OBJECTS) {
    const openings = /[[{]/g;
    for (let count = 0; openings.test(text);) {
      if (++count > MAX_OBJECTS)
        throw new ValidationError('TODO', `has more than ${grouped(MAX_OBJECTS)} objects and lists`);
    }
  }
  try {
    return JSON.parse(text);
  } catch (error) {
    const cause = messageOf(error).replace(/\p{Cc}/gu, ' ');
    const position = Number(/at position (\d+)/.exec(cause)?.[1] ?? 0);
    const line = position - text.slice(0, position).replaceAll('\n', '').length + 1;
    throw new ValidationError('TODO', `${line > 1 ? `line ${line}: ` : ''}is not JSON: ${cause}`);
  }
}

/** Parsed, an object takes some 30 times the room of its `{},`. A value of CIM has two or three. */
const MAX_OBJECTS = 2_000_000;
