/** Rows of text, from CSV or from a workbook. */
import { type Problem, quoted, ValidationError } from '#basics';
import type { Bytes, Content } from './content';
import { csvSheet } from './csv';
import type { Row, Sheet } from './row';
import { normalized } from './words';

/** A header is looked for in so many rows. */
const HEAD_ROWS = 100;

async function headOf(sheet: Sheet): Promise<Row[]> {
  const head: Row[] = [];
  for await (const rows of sheet.rows()) if (head.push(...rows.slice(0, HEAD_ROWS)) >= HEAD_ROWS) break;
  return head.slice(0, HEAD_ROWS);
}

export async function isWorkbook(bytes: Bytes): Promise<boolean> {
  for await (const chunk of bytes()) {
    const signature = chunk.toString('latin1', 0, 4);
    if (signature === '\xd0\xcf\x11\xe0')
      throw new ValidationError('TODO', 'is an old or locked workbook: save it as xlsx or CSV');
    if (signature === '%PDF') throw new ValidationError('TODO', 'is a PDF: export the table as CSV or xlsx');
    if (signature.startsWith('\x1f\x8b')) throw new ValidationError('TODO', 'is compressed: unpack it first');
    return signature === 'PK\x03\x04';
  }
  return false;
}

export interface Found<Header> {
  readonly sheet: Sheet;
  readonly header: Header;
  readonly otherSheets: readonly string[];
}

/** The one sheet in whose first rows `findHeader` finds what it wants. It refuses a sheet that is not the table. */
export async function findTable<Header>(
  { bytes, text }: Content,
  findHeader: (head: readonly Row[]) => Header,
  sheetName?: string,
): Promise<Found<Header>> {
  const isBook = await isWorkbook(bytes);
  const all = isBook ? await (await import('./workbook.js')).sheetsOf(bytes) : [await csvSheet(text)];
  const names = (sheets: readonly Sheet[]): string => sheets.map(({ name }) => quoted(name)).join(', ');
  const wanted = all.filter(({ name }) => !isBook || normalized(name) === normalized(sheetName ?? name));
  const found: Found<Header>[] = [];
  const problems: Problem[] = [];
  for (const sheet of wanted) {
    const head = await headOf(sheet);
    try {
      const otherSheets = all.filter((other) => other !== sheet).map(({ name }) => name);
      found.push({ sheet, header: findHeader(head), otherSheets });
    } catch (error) {
      if (!(error instanceof ValidationError) || all.length === 1) throw error;
      problems.push(...error.at(`sheet ${quoted(sheet.name)}`).problems);
    }
  }
  if (found.length > 1) {
    throw new ValidationError(
      'TODO',
      `has tables on the sheets ${names(found.map(({ sheet }) => sheet))}: choose one with --sheet`,
    );
  }
  if (found[0]) return found[0];
  if (problems.length > 0) throw new ValidationError(problems);
  throw new ValidationError('not-found', `has no such sheet, only ${names(all) || 'hidden ones'}`);
}
