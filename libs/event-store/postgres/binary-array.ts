import { types } from 'pg';
import type { ColumnType, Value } from '../sql/table';

const { BYTEA, INT8, TEXT } = types.builtins;
const ELEMENT_TYPES = { text: TEXT, integer: INT8, blob: BYTEA };

/**
 * An array in the binary form of `array_recv`: dimensions, flags, element type, length and lower bound, then each
 * element after its size. The driver's text form must be escaped here and parsed on the server, which makes ingestion
 * a tenth slower.
 */
export function binaryArray(type: ColumnType, values: readonly Value[]): Buffer {
  const header = [1, 0, ELEMENT_TYPES[type], values.length, 1];
  const sizes = values.map((value) => (type === 'integer' ? 8 : Buffer.byteLength(value as string | Buffer)));
  const bytes = Buffer.allocUnsafe(sizes.reduce((sum, size) => sum + 4 + size, 4 * header.length));
  let at = 0;
  for (const word of header) at = bytes.writeInt32BE(word, at);
  values.forEach((value, index) => {
    at = bytes.writeInt32BE(sizes[index] ?? 0, at);
    if (type === 'integer') at = bytes.writeBigInt64BE(BigInt(value as number), at);
    else if (typeof value === 'string') at += bytes.write(value, at);
    else {
      bytes.set(value as Buffer, at);
      at += (value as Buffer).length;
    }
  });
  return bytes;
}
