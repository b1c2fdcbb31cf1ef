/** Bounds what a fetch unpacks to. A broker limits only the packed bytes, and kafkajs unpacks all of them at once. */
import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import { CompressionCodecs, CompressionTypes } from 'kafkajs';
import { KafkaJSPartialMessageError } from 'kafkajs/src/errors';
import encodeRecord from 'kafkajs/src/protocol/recordBatch/record/v0';
import { UNREAD_HEADER } from '../rules/records';
import { type Codec, CODECS, MAX_BATCH_BYTES, unpack } from './codecs';

/** What one fetch may bring, packed or not. */
export const FETCH_BYTES = 4 << 20;

/** A batch's header stands just before its packed records. These are the places of its fields. */
const HEADER = { bytes: 61, length: 8, format: 16, lastOffsetDelta: 23, count: 57 };

/** What has been unpacked in this turn of the event loop, in which kafkajs decodes a whole response. */
let unpackedBytes = 0;

/** Stands in for the records of a batch that is too large to read, so that each is rejected under its own offset. */
function standIns(packed: Buffer): Buffer {
  const cause = `its batch unpacks to more than ${MAX_BATCH_BYTES >> 20} MiB, so it has not been read: send it again in a smaller one`;
  const header = Buffer.from(packed.buffer, packed.byteOffset - HEADER.bytes, HEADER.bytes);
  const isWhole = header.readInt32BE(HEADER.length) === HEADER.bytes - 12 + packed.length;
  if (!isWhole || header.readInt8(HEADER.format) !== 2)
    throw new RangeError(`a record in Kafka's old format: ${cause}`);
  const [count, last] = [header.readInt32BE(HEADER.count), header.readInt32BE(HEADER.lastOffsetDelta)];
  const record = (_: unknown, index: number): Buffer =>
    encodeRecord({ offsetDelta: last - (count - 1 - index), headers: { [UNREAD_HEADER]: cause } }).buffer;
  return Buffer.concat(Array.from({ length: count }, record));
}

function decompress(codec: Codec, packed: Buffer): Buffer {
  // kafkajs takes this for a batch that the response had no room for, and asks for it again in the next fetch.
  if (unpackedBytes >= FETCH_BYTES) throw new KafkaJSPartialMessageError('the fetch is full');
  const records = unpack(codec, packed);
  if (unpackedBytes === 0) setImmediate(() => (unpackedBytes = 0));
  unpackedBytes += records?.length ?? MAX_BATCH_BYTES;
  return records ?? standIns(packed);
}

export function registerCodecs(): void {
  for (const codec of CODECS) {
    CompressionCodecs[CompressionTypes[codec]] = () => ({
      decompress: (packed: Buffer) => decompress(codec, packed),
      // Elnota itself packs with nothing but gzip.
      compress: codec === 'GZIP' ? ({ buffer }: { buffer: Buffer }) => promisify(gzip)(buffer) : undefined,
    });
  }
}
