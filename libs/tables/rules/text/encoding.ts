/** The one place where a user's bytes become text. jschardet names the encoding, and Node's TextDecoder decodes it. */
import { isAscii } from 'node:buffer';
import { TextDecoder } from 'node:util';
import { text, ValidationError } from '#basics';
import type { Bytes, Content } from './content';
import { LINE_END } from './lines';

const CHUNK_BYTES = 1 << 18;
const DETECTED = ['utf-8', 'utf-8-sig', 'utf-16', 'utf-16-le', 'utf-16-be', 'windows-1252'];
/** In Windows-1252, the UTF-8 of these characters reads as Ã¥, â€™ and the like, which nobody writes. */
const SURELY_UTF8 = /[\u00a0-\u00ff\u2010-\u20ac]/;

async function* decode(bytes: Bytes, decoder: TextDecoder): AsyncGenerator<string> {
  let held = '';
  for await (const chunk of bytes()) {
    const piece = held + decoder.decode(chunk, { stream: true });
    held = piece.endsWith('\r') ? '\r' : '';
    yield piece.slice(0, piece.length - held.length);
  }
  yield held + decoder.decode();
}

/** The line and column of the first match. Bytes that do not fit the encoding are read as U+FFFD. */
async function placeOf(pattern: RegExp, bytes: Bytes, encoding: string): Promise<string | undefined> {
  let [line, column] = [1, 1];
  for await (const piece of decode(bytes, new TextDecoder(encoding))) {
    const at = piece.search(pattern);
    const lines = piece.slice(0, at < 0 ? undefined : at).split(LINE_END);
    line += lines.length - 1;
    column = (lines.length > 1 ? 1 : column) + (lines.at(-1)?.length ?? 0);
    if (at >= 0) return `line ${line}, column ${column}`;
  }
  return undefined;
}

async function strayByte(bytes: Bytes, encoding: string, though = ''): Promise<ValidationError> {
  const cause = `${await placeOf(/\ufffd/, bytes, encoding)}: is not ${encoding.toUpperCase()}${though}`;
  return new ValidationError('unreadable', `${cause}: mend the file, or name its encoding with --encoding`);
}

/** The chunk with the first byte beyond ASCII and the next one, since a large file's first å may come late. */
async function sampleOf(bytes: Bytes): Promise<Buffer> {
  let first: Buffer | undefined;
  let telling: Buffer | undefined;
  for await (const chunk of bytes()) {
    if (telling) return Buffer.concat([telling, chunk]);
    first ??= chunk;
    if (!isAscii(chunk)) telling = chunk;
  }
  return telling ?? first ?? Buffer.alloc(0);
}

async function encodingOf(bytes: Bytes): Promise<string> {
  const [{ chardet }, sample] = [await import('jschardet'), await sampleOf(bytes)];
  const { encoding } = chardet.detect(sample, { includeEncodings: DETECTED, maxBytes: 2 * CHUNK_BYTES });
  // jschardet is unsure of UTF-16's byte order, and may take digits in UTF-16 for binary data. The first byte settles it.
  if (encoding === null ? sample.subarray(0, 2).includes(0) : /^utf-16/i.test(encoding))
    return sample[0] === 0 || sample[0] === 0xfe ? 'utf-16be' : 'utf-16le';
  if (encoding !== 'Windows-1252' || sample.toString('utf8', 0, 3) === '\ufeff') return 'utf-8';
  // Any bytes decode as Windows-1252, so UTF-8 with one stray byte would pass for it, with "Åsa" read as "Ã…sa".
  const inUtf8 = await placeOf(SURELY_UTF8, bytes, 'utf-8');
  if (inUtf8) throw await strayByte(bytes, 'utf-8', `, though ${inUtf8} is`);
  return encoding;
}

function* chunksOf(whole: Buffer): Generator<Buffer> {
  for (let at = 0; at < whole.length; at += CHUNK_BYTES) yield whole.subarray(at, at + CHUNK_BYTES);
}

/** One encoding holds for the whole file. If the user names none, it is found when the text is first asked for. */
export function contentOf(file: Bytes | Buffer, encoding?: string): Content {
  const bytes = typeof file === 'function' ? file : () => chunksOf(file);
  return {
    bytes,
    async *text() {
      encoding ??= await encodingOf(bytes);
      try {
        yield* decode(bytes, new TextDecoder(encoding, { fatal: true }));
      } catch (error) {
        const isStray = (error as NodeJS.ErrnoException).code === 'ERR_ENCODING_INVALID_ENCODED_DATA';
        throw isStray ? await strayByte(bytes, encoding) : error;
      }
    },
  };
}

export const encodingName = text(40)
  .refine(isEncoding, 'must be an encoding such as utf-8, utf-16le or windows-1252')
  .describe("The text's encoding, if its content leaves that open. A charset in Content-Type is not read.");

function isEncoding(name: string): boolean {
  try {
    return Boolean(new TextDecoder(name));
  } catch {
    return false;
  }
}
