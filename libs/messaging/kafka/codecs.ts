/** Decoders for all four of Kafka's codecs. They are plain JavaScript or Node's own, so nothing has to compile. */
import { gunzipSync } from 'node:zlib';
import { Decompress } from 'fzstd';
import { decompressBlock } from 'lz4js';
import { uncompress } from 'snappyjs';
import { messageOf } from '#basics';

/** What one of a producer's batches may unpack to. The usual producers keep theirs to about 1 MiB. */
export const MAX_BATCH_BYTES = 32 << 20;

export const CODECS = ['GZIP', 'Snappy', 'LZ4', 'ZSTD'] as const;
export type Codec = (typeof CODECS)[number];

type Decoder = (packed: Buffer, emit: (block: Uint8Array) => void) => void;

const XERIAL_MAGIC = Buffer.from('\x82SNAPPY\x00', 'latin1');

/** Java's producers frame their blocks as xerial does, and librdkafka's send one bare block. */
const snappy: Decoder = (packed, emit) => {
  if (!packed.subarray(0, 8).equals(XERIAL_MAGIC)) {
    emit(uncompress(packed, MAX_BATCH_BYTES));
    return;
  }
  for (let at = 16; at < packed.length;) {
    const end = at + 4 + packed.readUInt32BE(at);
    emit(uncompress(packed.subarray(at + 4, end), MAX_BATCH_BYTES));
    at = end;
  }
};

/** The frame is walked here because lz4js looks for a block's checksum at the wrong end of it. */
const lz4: Decoder = (packed, emit) => {
  const flags = packed.readUInt8(4);
  const hasIndependentBlocks = flags & 0x20;
  if (packed.readUInt32LE(0) !== 0x184d2204 || !hasIndependentBlocks) throw new Error('not a frame that Kafka takes');
  const block = Buffer.allocUnsafe(1 << (8 + 2 * ((packed.readUInt8(5) >> 4) & 7)));
  const [contentSizeBytes, blockChecksumBytes] = [flags & 0x08 ? 8 : 0, flags & 0x10 ? 4 : 0];
  for (let at = 7 + contentSizeBytes; packed.readUInt32LE(at) !== 0;) {
    const header = packed.readUInt32LE(at);
    const [isStored, size] = [header >>> 31, header & 0x7fffffff];
    at += 4;
    if (isStored) emit(packed.subarray(at, at + size));
    else emit(Buffer.from(block.subarray(0, decompressBlock(packed, block, at, size, 0))));
    at += size + blockChecksumBytes;
  }
};

const DECODERS = {
  GZIP: (packed, emit) => emit(gunzipSync(packed, { maxOutputLength: MAX_BATCH_BYTES })),
  Snappy: snappy,
  LZ4: lz4,
  ZSTD: (packed, emit) => void new Decompress(emit).push(packed, true),
} satisfies Record<Codec, Decoder>;

/** How zlib and snappyjs say that the limit is passed. */
const PAST_LIMIT = /larger than|is too big/;

/** Gives nothing if the batch unpacks to more than the limit. */
export function unpack(codec: Codec, packed: Buffer): Buffer | undefined {
  const blocks: Uint8Array[] = [];
  let bytes = 0;
  try {
    DECODERS[codec](packed, (block) => {
      if ((bytes += block.length) > MAX_BATCH_BYTES) throw new RangeError('a batch is too big');
      blocks.push(block);
    });
  } catch (error) {
    if (PAST_LIMIT.test(messageOf(error))) return undefined;
    throw error;
  }
  return Buffer.concat(blocks);
}
