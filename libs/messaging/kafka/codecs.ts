/** Decoders for all four of Kafka's codecs. They are plain JavaScript or Node's own, so nothing has to compile. */
import { promisify } from 'node:util';
import { gunzipSync, gzip } from 'node:zlib';
import { Decompress } from 'fzstd';
import { CompressionCodecs, CompressionTypes } from 'kafkajs';
import { decompressBlock } from 'lz4js';
import { uncompress } from 'snappyjs';

/** What one of a producer's batches may unpack to. Producers keep theirs to about 1 MiB packed. */
export const MAX_BATCH_BYTES = 128 << 20;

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
} satisfies Record<string, Decoder>;

export function unpack(codec: keyof typeof DECODERS, packed: Buffer): Buffer {
  const blocks: Uint8Array[] = [];
  let bytes = 0;
  DECODERS[codec](packed, (block) => {
    if ((bytes += block.length) > MAX_BATCH_BYTES) throw new RangeError('a batch unpacks to more than 128 MiB');
    blocks.push(block);
  });
  return Buffer.concat(blocks);
}

export function registerCodecs(): void {
  for (const codec of Object.keys(DECODERS) as (keyof typeof DECODERS)[]) {
    CompressionCodecs[CompressionTypes[codec]] = () => ({
      decompress: (packed: Buffer) => unpack(codec, packed),
      // Elnota itself sends nothing but gzip.
      compress: codec === 'GZIP' ? ({ buffer }: { buffer: Buffer }) => promisify(gzip)(buffer) : undefined,
    });
  }
}
