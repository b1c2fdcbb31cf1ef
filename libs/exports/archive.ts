import { PassThrough, type Readable, Writable } from 'node:stream';
import type { ExportedDocument } from './exporter';
import { bytesOf } from './rules/file';

/** Says in the archive itself what a caller over HTTP could not otherwise be told. */
const LACKS_FILE = 'lacks.txt';

type Pages = AsyncIterable<readonly ExportedDocument[]>;

async function fill(output: Writable, pages: Pages): Promise<void> {
  const { Uint8ArrayReader, ZipWriter } = await import('@zip.js/zip.js');
  const zip = new ZipWriter(Writable.toWeb(output), { useWebWorkers: false });
  const lacking: Buffer[] = [];
  for await (const page of pages) {
    for (const { file } of page) if (file) await zip.add(file.name, new Uint8ArrayReader(bytesOf(file)));
    const lines = page
      .filter(({ lacks }) => lacks.length > 0)
      .map(({ number, file, lacks }) => `${number}${file ? '' : ' (left out)'}: ${lacks.join('; ')}\n`);
    if (lines.length > 0) lacking.push(Buffer.from(lines.join('')));
  }
  if (lacking.length > 0) await zip.add(LACKS_FILE, new Uint8ArrayReader(Buffer.concat(lacking)));
  await zip.close();
}

/** A zip archive that is made no faster than it is read. */
export function zipOf(pages: Pages): Readable {
  const output = new PassThrough();
  fill(output, pages).catch((error: unknown) => output.destroy(error as Error));
  return output;
}
