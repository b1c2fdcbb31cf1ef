import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { promisify } from 'node:util';
import { fromBuffer, type Options, type ZipFile } from 'yauzl';
import { Zip } from './zip';

test.each([1, 66_000])('a zip of %i files is read by another library', async (count) => {
  const zip = new Zip('2025-02-03');
  const entries = Array.from({ length: count }, (_, n) => ({ name: `${n}.txt`, content: Buffer.from('123456789') }));
  const bytes = Buffer.concat([zip.add([]), zip.add(entries), zip.end()]);
  const read = await promisify<Buffer, Options, ZipFile>(fromBuffer)(bytes, { lazyEntries: true });
  read.readEntry();
  const [entry] = await once(read, 'entry');
  expect(read.entryCount).toBe(count);
  // CRC-32's published check value.
  expect(entry).toMatchObject({ fileName: '0.txt', crc32: 0xcbf43926 });
  expect(entry.getLastModDate()).toEqual(new Date(2025, 1, 3));
  expect(await text(await promisify(read.openReadStream.bind(read))(entry))).toBe('123456789');
});
