import { type Entry, messageOf, ValidationError } from '#basics';
import { beginningOf, type Content } from '../text/content';

/** One item is held whole. This is room for an outage that names 500 000 points. */
const MAX_ITEM_MILLIONS = 16;

/** The items of a JSON array of any length, a batch at a time. Objects that follow one another are taken as an array. */
export async function* jsonItemsIn({ text }: Content): AsyncGenerator<Entry[]> {
  const { JSONParser } = await import('@streamparser/json');
  const start = (await beginningOf(text)).trimStart();
  if (!/^[[{]/.test(start)) throw new ValidationError('invalid', start ? 'must hold a JSON array' : 'is empty');
  const isList = start.startsWith('[');
  const parser = new JSONParser(isList ? { paths: ['$.*'], keepStack: false } : { paths: ['$'], separator: '' });
  const entries: Entry[] = [];
  let [count, pending] = [0, 0];
  parser.onValue = ({ value }) => {
    entries.push({ place: `item ${count + 1}`, path: isList ? [count] : [], value });
    [count, pending] = [count + 1, 0];
  };
  const parsing = (step: () => void): void => {
    try {
      step();
    } catch (error) {
      const cause = messageOf(error)
        .replace(/\p{Cc}/gu, ' ')
        .replace(/ (in state|in mode|at chunk position|at position) .*/, '')
        .replace(/RIGHT_(BRACKET|BRACE)/, 'closing bracket, as after a comma too many')
        .replace(/^\w+ ended in .*/, 'it ends too early')
        .slice(0, 200);
      throw new ValidationError('unreadable', `item ${count + 1}: is not JSON: ${cause}`);
    }
  };
  for await (const piece of text()) {
    if ((pending += piece.length) > MAX_ITEM_MILLIONS * 1e6)
      throw new ValidationError(
        'limit-exceeded',
        `item ${count + 1}: is longer than ${MAX_ITEM_MILLIONS} million characters`,
      );
    parsing(() => parser.write(piece));
    yield entries.splice(0);
  }
  if (!parser.isEnded) parsing(() => parser.end());
}
