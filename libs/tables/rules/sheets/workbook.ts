/**
 * The sheets of an xlsx workbook, unpacked by yauzl and parsed by saxes as a stream. A cell becomes the text that CSV
 * would have held. read-excel-file cannot keep the limits: it holds every sheet whole, and reads hidden ones too.
 */
import { crc32 } from 'node:zlib';
import { type Entry, fromBufferPromise, type ZipFile } from 'yauzl';
import { grouped, messageOf, quoted, ValidationError } from '#basics';
import type { Bytes, Text } from '../text/content';
import { contentOf } from '../text/encoding';
import { readWholeXml, readXml } from '../text/xml';
import { MAX_COLUMNS, type Row, type Sheet, tooManyColumns } from './sheet';

const MAX_MEGABYTES = { file: 200, sheet: 2000, other: 200 };
const MAX_PARTS = 2000;
/** Real sheets pack to about a tenth, so a part past this is a zip bomb. */
const MAX_RATIO = 100;
/** Excel's built-in formats for dates and times. */
const isBuiltInDate = (id: number): boolean => (id >= 14 && id <= 22) || (id >= 45 && id <= 47);

interface Book {
  readonly strings: string[];
  readonly dateStyles: boolean[];
  epochMs: number;
}

const damaged = (error: unknown): ValidationError =>
  error instanceof ValidationError
    ? error
    : new ValidationError('unreadable', `is a damaged workbook: ${messageOf(error)}`);
const tooLarge = (cause: string): ValidationError => new ValidationError('limit-exceeded', cause);

/** Opens the archive, and gives a function that finds the text of a part by its name. */
async function partsOf(bytes: Bytes): Promise<(name: string, maxMegabytes?: number) => Text | undefined> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of bytes()) {
    if ((size += chunk.length) > MAX_MEGABYTES.file * 1e6)
      throw tooLarge(`a workbook may be at most ${MAX_MEGABYTES.file} MB`);
    chunks.push(chunk);
  }
  const entries = new Map<string, Entry>();
  let zip: ZipFile;
  try {
    zip = await fromBufferPromise(Buffer.concat(chunks));
    if (zip.entryCount > MAX_PARTS) throw tooLarge(`has more than ${grouped(MAX_PARTS)} parts`);
    for await (const entry of zip.eachEntry()) entries.set(entry.fileName.toLowerCase(), entry);
  } catch (error) {
    throw damaged(error);
  }
  return (name, maxMegabytes = MAX_MEGABYTES.other) => {
    const entry = entries.get(name.toLowerCase());
    if (!entry) return undefined;
    if (entry.uncompressedSize > maxMegabytes * 1e6)
      throw tooLarge(`${quoted(name)} unpacks to more than ${grouped(maxMegabytes)} MB`);
    if (entry.uncompressedSize > 1e7 + MAX_RATIO * entry.compressedSize)
      throw tooLarge(`${quoted(name)} unpacks to more than ${MAX_RATIO} times its size`);
    const unpacked: Bytes = async function* () {
      try {
        let sum = 0;
        for await (const chunk of (await zip.openReadStreamPromise(entry)) as AsyncIterable<Buffer>) {
          sum = crc32(chunk, sum);
          yield chunk;
        }
        if (sum !== entry.crc32) throw new Error(`${quoted(name)} does not match its checksum`);
      } catch (error) {
        throw damaged(error);
      }
    };
    return contentOf(unpacked).text;
  };
}

/** A whole number of days is a date, and up to one day is a time of day. */
function dateText(days: number, epochMs: number): string {
  const time = new Date(epochMs + Math.round(days * 86_400) * 1000);
  if (Number.isNaN(time.getTime())) return String(days);
  const [date = '', clock = ''] = time.toISOString().split(/[T.]/);
  if (days <= 1) return days === 1 ? '24:00' : clock;
  return clock === '00:00:00' ? date : `${date} ${clock}`;
}

function cellText(written: string, { t: type = 'n', s: style }: Record<string, string>, book: Book): string {
  if (type === 's') return book.strings[Number(written)] ?? '';
  if (type === 'b') return written === '1' ? 'true' : 'false';
  if (type !== 'n' || written === '') return written;
  const value = Number(written);
  if (book.dateStyles[Number(style ?? 0)]) return dateText(value, book.epochMs);
  // A spreadsheet keeps 15 digits. A longer number is shown so that it cannot pass for an id.
  return Math.abs(value) >= 1e15 ? value.toExponential(5).toUpperCase() : String(Number(value.toPrecision(15)));
}

async function* rowsOf(part: Text, book: Book): AsyncGenerator<Row[]> {
  const rows: Row[] = [];
  let [number, column, written] = [0, -1, ''];
  let cells: string[] = [];
  let cell: Record<string, string> = {};
  const pieces = readXml(part, {
    open(name, attributes) {
      if (name === 'row') [number, column, cells] = [Number(attributes.r) || number + 1, -1, []];
      if (name !== 'c') return;
      const letters = /^[A-Z]{1,3}/.exec(attributes.r ?? '')?.[0].split('');
      column = (letters?.reduce((sum, letter) => sum * 26 + letter.charCodeAt(0) - 64, 0) ?? column + 2) - 1;
      [cell, written] = [attributes, ''];
    },
    close(name, text) {
      if (name === 'v' || name === 't') written += text;
      if (name === 'row' && cells.some(Boolean)) rows.push({ number, cells });
      if (name !== 'c' || written === '') return;
      if (column >= MAX_COLUMNS) throw tooManyColumns(number);
      while (cells.length < column) cells.push('');
      cells[column] = cellText(written, cell, book).trim();
    },
  });
  try {
    while (!(await pieces.next()).done) yield rows.splice(0);
  } finally {
    await pieces.return(undefined);
  }
}

async function readStrings(part: Text, { strings }: Book): Promise<void> {
  let string = '';
  await readWholeXml(part, {
    close(name, text) {
      if (name === 't') string += text;
      if (name !== 'si') return;
      strings.push(string);
      string = '';
    },
  });
}

async function readStyles(part: Text, { dateStyles }: Book): Promise<void> {
  const ownFormats = new Map<string | undefined, boolean>();
  let isInCellFormats = false;
  await readWholeXml(part, {
    open(name, { numFmtId, formatCode = '' }) {
      const code = formatCode.slice(0, 255).replace(/"[^"]*"|\[[^\]]*\]|[\\_*].|General|Standard/gi, '');
      if (name === 'numFmt') ownFormats.set(numFmtId, /[ymdhs]/i.test(code));
      if (name === 'xf' && isInCellFormats)
        dateStyles.push(ownFormats.get(numFmtId) ?? isBuiltInDate(Number(numFmtId)));
      if (name === 'cellXfs' || name === 'cellStyleXfs') isInCellFormats = name === 'cellXfs';
    },
  });
}

/** The sheets that are not hidden. */
export async function sheetsOf(bytes: Bytes): Promise<Sheet[]> {
  const partNamed = await partsOf(bytes);
  const [workbook, relations] = [partNamed('xl/workbook.xml'), partNamed('xl/_rels/workbook.xml.rels')];
  if (!workbook || !relations)
    throw new ValidationError('unsupported', 'is an archive but no xlsx workbook: unpack it, or save it as xlsx');
  const book: Book = { strings: [], dateStyles: [], epochMs: Date.UTC(1899, 11, 30) };
  const [strings, styles] = [partNamed('xl/sharedStrings.xml'), partNamed('xl/styles.xml')];
  if (strings) await readStrings(strings, book);
  if (styles) await readStyles(styles, book);

  const paths = new Map<string | undefined, string>();
  await readWholeXml(relations, {
    open: (_, { Id, Target = '' }) => paths.set(Id, Target.startsWith('/') ? Target.slice(1) : `xl/${Target}`),
  });
  const sheets: Sheet[] = [];
  await readWholeXml(workbook, {
    open(element, { name = '', state = 'visible', date1904, ...rest }) {
      if (date1904 === '1' || date1904 === 'true') book.epochMs = Date.UTC(1904, 0, 1);
      if (element !== 'sheet' || state !== 'visible') return;
      const relation = Object.entries(rest).find(([key]) => key.endsWith(':id'))?.[1];
      const part = partNamed(paths.get(relation) ?? '', MAX_MEGABYTES.sheet);
      if (!part || sheets.length >= MAX_PARTS) throw damaged(`the sheet ${quoted(name)} is missing`);
      sheets.push({ name, format: `workbook, sheet ${quoted(name)}`, usualMark: '.', rows: () => rowsOf(part, book) });
    },
  });
  return sheets;
}
