import { grouped, ValidationError } from '#basics';
import type { Text } from './content';

/** The beginning of the text, by which its format is known. */
export async function headOf(text: Text): Promise<string> {
  for await (const piece of text()) return piece.slice(0, 1 << 16);
  return '';
}

/** The lines, a batch at a time, whatever ends them. */
export async function* linesOf(text: Text, maxLength: number): AsyncGenerator<string[]> {
  let [rest, count, afterReturn] = ['', 0, false];
  for await (const piece of text()) {
    const lines: string[] = piece.split(piece.includes('\r') ? /\r\n|\r|\n/ : '\n');
    if (afterReturn && piece.startsWith('\n')) lines.shift();
    afterReturn = piece.endsWith('\r');
    lines[0] = rest + (lines[0] ?? '');
    const long = lines.findIndex(({ length }) => length > maxLength);
    if (long >= 0)
      throw new ValidationError('TODO', `line ${count + long + 1}: is longer than ${grouped(maxLength)} characters`);
    rest = lines.pop() ?? '';
    count += lines.length;
    yield lines;
  }
  if (rest) yield [rest];
}
