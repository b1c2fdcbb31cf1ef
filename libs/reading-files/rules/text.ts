import { isUtf8 } from 'node:buffer';
import { grouped } from '#basics/money';
import { Refusal } from '#basics/refusal';
import type { Bytes } from './format';

function utf16Of([first, second]: Buffer): string | undefined {
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return 'utf-16le';
  return (first === 0xfe && second === 0xff) || (first === 0 && second) ? 'utf-16be' : undefined;
}

/** Where the last character starts, if it may go on in the next chunk. */
function lastWhole(bytes: Buffer): number {
  for (let at = bytes.length - 1; at >= Math.max(0, bytes.length - 3); at--) if ((bytes[at] ?? 0) >= 0xc0) return at;
  return bytes.length;
}

function decode(bytes: Buffer): string {
  // Without `stream`, some versions of Node take Windows-1252 for Latin-1.
  return isUtf8(bytes) ? bytes.toString() : new TextDecoder('windows-1252').decode(bytes, { stream: true });
}

/** The text, in pieces. What is not UTF-16 or valid UTF-8 is Windows-1252. */
export async function* textOf(bytes: Bytes): AsyncGenerator<string> {
  let utf16: InstanceType<typeof TextDecoder> | undefined;
  let rest: Buffer | undefined;
  for await (const chunk of bytes()) {
    const encoding = rest ? undefined : utf16Of(chunk);
    if (encoding) utf16 = new TextDecoder(encoding);
    const hasMark = !rest && chunk[0] === 0xef && chunk[1] === 0xbb && chunk[2] === 0xbf;
    const joined: Buffer = rest?.length ? Buffer.concat([rest, chunk]) : chunk.subarray(hasMark ? 3 : 0);
    const end = utf16 ? joined.length : lastWhole(joined);
    rest = joined.subarray(end);
    yield utf16 ? utf16.decode(joined, { stream: true }) : decode(joined.subarray(0, end));
  }
  if (rest?.length) yield decode(rest);
}

/** The beginning of the text, by which its format is known. */
export async function headOf(bytes: Bytes): Promise<string> {
  for await (const text of textOf(bytes)) return text.slice(0, 1 << 16);
  return '';
}

/** The lines, a batch at a time, whatever ends them. */
export async function* linesOf(bytes: Bytes, maxLength: number): AsyncGenerator<string[]> {
  let [rest, count, afterReturn] = ['', 0, false];
  for await (const text of textOf(bytes)) {
    const lines: string[] = text.split(text.includes('\r') ? /\r\n|\r|\n/ : '\n');
    if (afterReturn && text.startsWith('\n')) lines.shift();
    afterReturn = text.endsWith('\r');
    lines[0] = rest + (lines[0] ?? '');
    const long = lines.findIndex(({ length }) => length > maxLength);
    if (long >= 0) throw new Refusal(`line ${count + long + 1}: is longer than ${grouped(maxLength)} characters`);
    rest = lines.pop() ?? '';
    count += lines.length;
    yield lines;
  }
  if (rest) yield [rest];
}
