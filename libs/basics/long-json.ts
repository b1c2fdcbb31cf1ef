/** Answers whose lists may be too long to hold in memory, or to write as JSON in one go. */
import { breathe } from './breathe';

const PIECE_LENGTH = 1 << 16;

/** The same answer, except that these lists of it may be worked out as they are read. */
export type Lazy<Answer, Lists extends keyof Answer = keyof Answer> = {
  [Key in keyof Answer]: Key extends Lists ? LazyList<Answer[Key]> : Answer[Key];
};
type LazyList<List> = List extends readonly (infer Item)[] ? Iterable<Item> | AsyncIterable<Item> : List;

const isList = (value: unknown): value is AsyncIterable<unknown> =>
  typeof value === 'object' && value !== null && (Symbol.iterator in value || Symbol.asyncIterator in value);

/** What `JSON.stringify` would give, a piece at a time. Each of the answer's own lists is written item by item. */
export async function* longJson(answer: object, spaces = 0): AsyncGenerator<string> {
  const lineAt = (depth: number): string => (spaces > 0 ? `\n${' '.repeat(depth * spaces)}` : '');
  const textAt = (depth: number, value: unknown): string =>
    JSON.stringify(value, null, spaces).replaceAll('\n', lineAt(depth));
  let text = '{';
  const fields = Object.entries(answer).filter(([, value]) => value !== undefined);
  for (const [index, [name, value]] of fields.entries()) {
    text += `${index > 0 ? ',' : ''}${lineAt(1)}${JSON.stringify(name)}:${spaces > 0 ? ' ' : ''}`;
    if (!isList(value)) {
      text += textAt(1, value);
      continue;
    }
    let count = 0;
    for await (const item of value) {
      text += `${count++ > 0 ? ',' : '['}${lineAt(2)}${textAt(2, item)}`;
      if (text.length < PIECE_LENGTH) continue;
      yield text;
      text = '';
      await breathe();
    }
    text += count > 0 ? `${lineAt(1)}]` : '[]';
  }
  yield `${text}${fields.length > 0 ? lineAt(0) : ''}}`;
}
