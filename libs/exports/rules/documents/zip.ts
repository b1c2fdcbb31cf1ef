/**
 * Writes a zip file from front to back, so that it can be streamed. It is our own because it keeps only 46 bytes and
 * the name of each file until the end. A general library keeps kilobytes of each, which is too much for a month of
 * 100 000 documents.
 */
import { crc32, deflateRawSync } from 'node:zlib';
import { ValidationError } from '#basics';
import type { Day } from '#calendar';

const MAX_BYTES = 0xffff_fffe;
const MAX_PLAIN_COUNT = 0xffff;
const [PLAIN_VERSION, ZIP64_VERSION, DEFLATE] = [20, 45, 8];

/** Little-endian fields, each with its size in bytes. */
function record(...fields: readonly (readonly [bytes: 2 | 4 | 8, value: number])[]): Buffer {
  const buffer = Buffer.alloc(fields.reduce((size, [bytes]) => size + bytes, 0));
  let at = 0;
  for (const [bytes, value] of fields) {
    buffer.writeUIntLE(value, at, Math.min(bytes, 6));
    at += bytes;
  }
  return buffer;
}

interface ZipEntry {
  /** In ASCII. */
  readonly name: string;
  readonly content: Buffer;
}

export class Zip {
  private readonly directory: Buffer[] = [];
  private readonly dosDate: number;
  private count = 0;
  private offset = 0;

  constructor(madeOn: Day) {
    const [year = 0, month = 0, day = 0] = madeOn.split('-').map(Number);
    this.dosDate = ((year - 1980) << 9) | (month << 5) | day;
  }

  /** Gives the zip's next bytes. */
  add(entries: readonly ZipEntry[]): Buffer {
    const parts = entries.map((entry) => this.entry(entry));
    this.directory.push(Buffer.concat(parts.flatMap(({ listed }) => listed)));
    return Buffer.concat(parts.flatMap(({ stored }) => stored));
  }

  /** Gives the zip's last bytes, which are its directory. */
  // prettier-ignore
  end(): Buffer {
    const { count, offset } = this;
    const size = this.directory.reduce((total, { length }) => total + length, 0);
    const zip64 = count < MAX_PLAIN_COUNT ? [] : [
      record([4, 0x06064b50], [8, 44], [2, ZIP64_VERSION], [2, ZIP64_VERSION], [8, 0]),
      record([8, count], [8, count], [8, size], [8, offset]),
      record([4, 0x07064b50], [4, 0], [8, offset + size], [4, 1]),
    ];
    const plainCount = Math.min(count, MAX_PLAIN_COUNT);
    const end = record([4, 0x06054b50], [4, 0], [2, plainCount], [2, plainCount], [4, size], [4, offset], [2, 0]);
    return Buffer.concat([...this.directory, ...zip64, end]);
  }

  // prettier-ignore
  private entry({ name, content }: ZipEntry): { stored: Buffer[]; listed: Buffer[] } {
    const deflated = deflateRawSync(content);
    const about = record(
      [2, PLAIN_VERSION], [2, 0], [2, DEFLATE], [2, 0], [2, this.dosDate],
      [4, crc32(content)], [4, deflated.length], [4, content.length], [2, name.length], [2, 0],
    );
    const stored = [record([4, 0x04034b50]), about, Buffer.from(name), deflated];
    const place = record([2, 0], [2, 0], [2, 0], [4, 0], [4, this.offset]);
    this.count++;
    this.offset += stored.reduce((total, { length }) => total + length, 0);
    if (this.offset > MAX_BYTES) throw new ValidationError('limit-exceeded', 'a zip holds at most 4 GiB: export to a folder instead');
    return { stored, listed: [record([4, 0x02014b50], [2, PLAIN_VERSION]), about, place, Buffer.from(name)] };
  }
}
