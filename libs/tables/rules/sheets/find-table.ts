import { type Problem, quoted, ValidationError } from '#basics';
import { normalized } from '../cells/words';
import type { Bytes, Content } from '../text/content';
import type { Row, Sheet } from './sheet';

/** The header must be among this many rows. */
const HEAD_ROWS = 100;

const UNSUPPORTED = {
  '\xd0\xcf\x11\xe0': 'is an old or locked workbook: save it as xlsx or CSV',
  '%PDF': 'is a PDF: export the table as CSV or xlsx',
  '\x1f\x8b': 'is compressed: unpack it first',
};

/** Also refuses the binary formats that people bring by mistake. */
export async function isWorkbook(bytes: Bytes): Promise<boolean> {
  for await (const chunk of bytes()) {
    const signature = chunk.toString('latin1', 0, 4);
    for (const [start, cause] of Object.entries(UNSUPPORTED))
      if (signature.startsWith(start)) throw new ValidationError('unsupported', cause);
    return signature === 'PK\x03\x04';
  }
  return false;
}

export async function firstRows(sheet: Sheet): Promise<Row[]> {
  const head: Row[] = [];
  for await (const rows of sheet.rows()) if (head.push(...rows.slice(0, HEAD_ROWS)) >= HEAD_ROWS) break;
  return head.slice(0, HEAD_ROWS);
}

const namesOf = (sheets: readonly Sheet[]): string => sheets.map(({ name }) => quoted(name)).join(', ');

/**
 * Finds the one sheet that holds the table. `findLayout` gets each sheet's first rows, and throws if it is not that. An
 * empty `sheetName` stands for the first that holds one.
 */
export async function findTable<Layout>(
  { bytes, text }: Content,
  findLayout: (head: readonly Row[]) => Layout,
  sheetName?: string,
): Promise<{ sheet: Sheet; layout: Layout; otherSheets: Sheet[] }> {
  const isBook = await isWorkbook(bytes);
  const all = isBook
    ? await (await import('./workbook.js')).sheetsOf(bytes)
    : [await (await import('./csv.js')).csvSheet(text)];
  const found = [];
  const problems: Problem[] = [];
  for (const sheet of all.filter(({ name }) => !isBook || normalized(name) === normalized(sheetName || name))) {
    const head = await firstRows(sheet);
    try {
      found.push({ sheet, layout: findLayout(head), otherSheets: all.filter((other) => other !== sheet) });
    } catch (error) {
      if (!(error instanceof ValidationError) || all.length === 1) throw error;
      problems.push(...error.at(`sheet ${quoted(sheet.name)}`).problems);
    }
  }
  if (found.length > 1 && sheetName !== '') {
    const names = namesOf(found.map(({ sheet }) => sheet));
    throw new ValidationError('ambiguous', `has tables on the sheets ${names}: choose one with --sheet`, ['sheet']);
  }
  if (found[0]) return found[0];
  if (problems.length > 0) throw new ValidationError(problems);
  throw new ValidationError('not-found', `has no such sheet, only ${namesOf(all) || 'hidden ones'}`, ['sheet']);
}
