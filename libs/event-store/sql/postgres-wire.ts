import { type CustomTypesConfig, types } from 'pg';
import type { ColumnType, Value } from './table';

const { BOOL, BYTEA, INT8, NUMERIC, TEXT } = types.builtins;

/** Values come back as they do from SQLite: whole numbers and their sums as numbers, and truth as 1 or 0. */
export const AS_IN_SQLITE: CustomTypesConfig = {
  getTypeParser(type, format): unknown {
    if (type === INT8 || type === NUMERIC) return Number;
    return type === BOOL ? (text: string) => Number(text === 't') : types.getTypeParser(type, format);
  },
};

const ELEMENT_TYPES = { text: TEXT, integer: INT8, blob: BYTEA };

/**
 * An array in the binary form of `array_recv`: dimensions, flags, element type, length and lower bound, then each
 * element after its size. Unlike the text form it needs no escaping here and no parsing on the server.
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

/** A list is sent as an array. An empty one is sent as text, since nothing tells the type of its elements. */
export function bound(parameter: unknown): unknown {
  if (!Array.isArray(parameter)) return parameter;
  if (parameter.length === 0) return '{}';
  return binaryArray(typeof parameter[0] === 'number' ? 'integer' : 'text', parameter as Value[]);
}
