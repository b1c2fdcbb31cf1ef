import { grouped, ValidationError } from '#basics';
import type { Text } from './content';

export const LINE_END = /\r\n|\r|\n/;

/** The lines, a batch at a time, whatever ends them. */
export async function* linesOf(text: Text, maxLength: number): AsyncGenerator<string[]> {
  let [rest, count] = ['', 0];
  for await (const piece of text()) {
    const lines = piece.split(piece.includes('\r') ? LINE_END : '\n');
    lines[0] = rest + (lines[0] ?? '');
    const long = lines.findIndex(({ length }) => length > maxLength);
    if (long >= 0) {
      const cause = `is longer than ${grouped(maxLength)} characters`;
      throw new ValidationError('limit-exceeded', `line ${count + long + 1}: ${cause}`);
    }
    rest = lines.pop() ?? '';
    count += lines.length;
    yield lines;
  }
  if (rest) yield [rest];
}
