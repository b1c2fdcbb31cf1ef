// The server tests read what a real broker packs. These are the forms that only other producers send.
import { gzipSync } from 'node:zlib';
import { MAX_BATCH_BYTES, unpack } from './codecs';

const hex = (bytes: string) => Buffer.from(bytes.replaceAll(' ', ''), 'hex');

it('reads a bare snappy block', () => {
  // 8 bytes: the literal "ab", then 6 copied from 2 back.
  expect(unpack('Snappy', hex('08 04 6162 09 02'))!.toString()).toBe('abababab');
});

it('reads an lz4 frame with a content size, checksums and a stored block', () => {
  const header = '04224d18 7c 40 0b00000000000000 00';
  const packed = '07000000 22 6162 0200 10 63 ffffffff';
  const stored = '02000080 6465 ffffffff';
  expect(unpack('LZ4', hex(`${header} ${packed} ${stored} 00000000 ffffffff`))!.toString()).toBe('ababababcde');
});

it('refuses a frame that is cut short, and a batch that unpacks past the limit', () => {
  expect(() => unpack('LZ4', hex('04224d18 60 40 00 02000080 6465'))).toThrow(/out of range/);
  expect(unpack('GZIP', gzipSync(Buffer.alloc(MAX_BATCH_BYTES + 1), { level: 1 }))).toBeUndefined();
  expect(unpack('Snappy', hex('81808010 00 61'))).toBeUndefined();
});
