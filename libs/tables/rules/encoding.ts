/** The one place where a user's bytes become text. jschardet names the encoding, and Node's TextDecoder decodes it. */
import { isAscii } from 'node:buffer';
import { TextDecoder } from 'node:util';
import { text, ValidationError } from '#basics';
import type { Bytes, Content, Text } from './content';

const CHUNK_BYTES = 1 << 18;
/** What a file may be in without `--encoding`. */
const USUAL = ['utf-8', 'utf-8-sig', 'utf-16', 'utf-16-le', 'utf-16-be', 'windows-1252'];
const UNDECODED = /\ufffd/;
const DECODED_BEYOND_ASCII = /[^\0-\x7f\ufffd]/;
const REMEDY = 'mend the file, or name its encoding with --encoding';

/** The line and column of the first match. Bytes that do not fit the encoding are read as U+FFFD. */
async function placeOf(pattern: RegExp, bytes: Bytes, decoder: TextDecoder): Promise<string | undefined> {
  let [line, column, endedInReturn] = [1, 1, false];
  for await (const chunk of bytes()) {
    const piece = decoder.decode(chunk, { stream: true });
    const at = piece.search(pattern);
    const skipped = endedInReturn && piece.startsWith('\n') ? 1 : 0;
    const lines = piece.slice(skipped, at < 0 ? undefined : at).split(/\r\n|\r|\n/);
    line += lines.length - 1;
    column = (lines.length > 1 ? 1 : column) + (lines.at(-1)?.length ?? 0);
    if (at >= 0) return `line ${line}, column ${column}`;
    endedInReturn = piece.endsWith('\r');
  }
  return undefined;
}

async function misfit(bytes: Bytes, encoding: string): Promise<string> {
  const place = await placeOf(UNDECODED, bytes, new TextDecoder(encoding));
  return `${place ?? 'the last character'}: is not ${encoding.toUpperCase()}`;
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

/**
 * TextDecoder's name for what jschardet found. It names no byte order for UTF-16 with a mark, and takes UTF-16 without
 * one for binary data or for the other byte order if it is mostly digits. The first character settles both.
 */
function labelOf(found: string | null, [first, second]: Buffer): string {
  const isUtf16 = found === null ? first === 0 || second === 0 : /^utf-16/i.test(found);
  if (isUtf16) return first === 0 || first === 0xfe ? 'utf-16be' : 'utf-16le';
  return found === 'Windows-1252' ? 'windows-1252' : 'utf-8';
}

async function encodingOf(bytes: Bytes): Promise<string> {
  const [{ chardet }, sample] = [await import('jschardet'), await sampleOf(bytes)];
  const found = chardet.detect(sample, { includeEncodings: USUAL, maxBytes: 2 * CHUNK_BYTES });
  const encoding = labelOf(found.encoding, sample);
  if (encoding !== 'windows-1252') return encoding;
  // Any bytes decode as Windows-1252, so UTF-8 with one stray byte would pass for it, with "Åsa" read as "Ã…sa".
  const inUtf8 = await placeOf(DECODED_BEYOND_ASCII, bytes, new TextDecoder('utf-8', { ignoreBOM: true }));
  if (inUtf8) throw new ValidationError('TODO', `${await misfit(bytes, 'utf-8')}, though ${inUtf8} is: ${REMEDY}`);
  return encoding;
}

async function* decoded(bytes: Bytes, encoding: string): AsyncGenerator<string> {
  const decoder = new TextDecoder(encoding, { fatal: true });
  try {
    for await (const chunk of bytes()) yield decoder.decode(chunk, { stream: true });
    decoder.decode(); // This throws if the file ends within a character.
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ERR_ENCODING_INVALID_ENCODED_DATA') throw error;
    throw new ValidationError('TODO', `${await misfit(bytes, encoding)}: ${REMEDY}`);
  }
}

function* chunksOf(whole: Buffer): Generator<Buffer> {
  for (let at = 0; at < whole.length; at += CHUNK_BYTES) yield whole.subarray(at, at + CHUNK_BYTES);
}

/** One encoding holds for the whole file. If the user names none, it is found when the text is first asked for. */
export function contentOf(file: Bytes | Buffer, encoding?: string): Content {
  const bytes = typeof file === 'function' ? file : () => chunksOf(file);
  const text: Text = async function* () {
    yield* decoded(bytes, (encoding ??= await encodingOf(bytes)));
  };
  return { bytes, text };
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
