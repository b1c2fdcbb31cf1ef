/**
 * Lists of whole numbers, none negative, as the bytes of a read model. Each list is a 32-bit word with its length, and
 * then its numbers, padded to a whole word. They take 16 bits if all fit. Otherwise they take 32, and the length is
 * stored negated. A list can therefore be read in place.
 */

function storedLength(list: Int32Array): number {
  for (let at = 0; at < list.length; at++) if ((list[at] as number) > 0xffff) return -list.length;
  return list.length;
}

const sizeOf = (length: number): number => 4 + 4 * (length < 0 ? -length : (length + 1) >> 1);

function listAt(bytes: Buffer, at: number): Int32Array | Uint16Array {
  const [length, start] = [bytes.readInt32LE(at), bytes.byteOffset + at + 4];
  return length < 0 ? new Int32Array(bytes.buffer, start, -length) : new Uint16Array(bytes.buffer, start, length);
}

export function packIntegers(lists: readonly Int32Array[]): Buffer {
  const lengths = lists.map(storedLength);
  // Unlike `alloc`, this draws on Node's pool of small buffers.
  const bytes = Buffer.allocUnsafe(lengths.reduce((sum, length) => sum + sizeOf(length), 0)).fill(0);
  let at = 0;
  for (const [index, length] of lengths.entries()) {
    bytes.writeInt32LE(length, at);
    listAt(bytes, at).set(lists[index] ?? []);
    at += sizeOf(length);
  }
  return bytes;
}

/** The lists share the bytes' memory. */
export function unpackIntegers(stored: Buffer): (Int32Array | Uint16Array)[] {
  const bytes = stored.byteOffset % 4 === 0 ? stored : Buffer.from(stored);
  const lists = [];
  for (let at = 0; at < bytes.length; at += sizeOf(bytes.readInt32LE(at))) lists.push(listAt(bytes, at));
  return lists;
}
