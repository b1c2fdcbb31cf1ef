import { Readable } from 'node:stream';
import { dayAt } from '#calendar';
import type { ExportedDocument } from './exporter';
import { bytesOf } from '../rules/file';
import { Zip } from '../rules/documents/zip';

/** Lists what the documents lack. It is in the zip itself, since an HTTP answer's headers have gone by then. */
const LACKS_FILE = 'lacks.txt';

type Pages = AsyncIterable<readonly ExportedDocument[]>;

async function* zipped(pages: Pages): AsyncGenerator<Buffer> {
  const zip = new Zip(dayAt(Date.now()));
  const lacking: Buffer[] = [];
  for await (const page of pages) {
    yield zip.add(page.flatMap(({ file }) => (file ? { name: file.name, content: bytesOf(file) } : [])));
    const lines = page
      .filter(({ lacks }) => lacks.length > 0)
      .map(({ number, file, lacks }) => `${number}${file ? '' : ' (left out)'}: ${lacks.join('; ')}\n`);
    if (lines.length > 0) lacking.push(Buffer.from(lines.join('')));
  }
  if (lacking.length > 0) yield zip.add([{ name: LACKS_FILE, content: Buffer.concat(lacking) }]);
  yield zip.end();
}

/** A zip file that is made no faster than it is read. */
export function zipOf(pages: Pages): Readable {
  return Readable.from(zipped(pages), { objectMode: false });
}
