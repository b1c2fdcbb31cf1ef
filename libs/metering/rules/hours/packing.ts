/**
 * Lists of whole numbers, none negative, as the bytes of a read model. Each list is a 32-bit word with its length, and
 * then its numbers, padded to a whole word. They take 16 bits if all fit. Otherwise they take 32, and the length is
 * stored negated. A list can therefore be read in place.
 */

/** Room for the most that is packed, which is a month of quarters in every channel. Reusing it spares the collector. */
const words = new Int32Array(1 << 14);
const halves = new Uint16Array(words.buffer);

const wordsFor = (length: number): number => (length < 0 ? -length : (length + 1) >> 1);

/** Writes a list at a word, and returns the word after it. */
function write(list: Int32Array, at: number): number {
  const [start, { length }] = [2 * (at + 1), list];
  let index = 0;
  for (let value; index < length && (value = list[index] as number) <= 0xffff; index++) halves[start + index] = value;
  if (index === length) halves[start + length] = 0;
  else words.set(list, at + 1);
  words[at] = index === length ? length : -length;
  return at + 1 + wordsFor(words[at]);
}

export function packIntegers(lists: readonly Int32Array[]): Buffer {
  const end = lists.reduce((at, list) => write(list, at), 0);
  return Buffer.from(new Uint8Array(words.buffer, 0, 4 * end));
}

/** The lists share the bytes' memory. */
export function unpackIntegers(stored: Buffer): (Int32Array | Uint16Array)[] {
  const bytes = stored.byteOffset % 4 === 0 ? stored : Buffer.from(stored);
  const lists = [];
  for (let at = 0; at < bytes.length;) {
    const [length, start] = [bytes.readInt32LE(at), bytes.byteOffset + at + 4];
    lists.push(
      length < 0 ? new Int32Array(bytes.buffer, start, -length) : new Uint16Array(bytes.buffer, start, length),
    );
    at += 4 * (1 + wordsFor(length));
  }
  return lists;
}
