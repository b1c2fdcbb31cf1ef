/** A table with a record in each row, such as a contract or a meter. Their rules are checked elsewhere. */
import { z } from 'zod';
import { placed, quoted, text, ValidationError } from '#basics';
import { isUnitsRow, timeRoleOf, zoneIn } from '../cells/headers';
import { NumberReader } from '../cells/numbers';
import { type DateOrder, DateOrderProof } from '../cells/times';
import { compact, namesSum } from '../cells/words';
import { zoneName } from '../cells/zones';
import { findTable, isWorkbook } from '../sheets/find-table';
import type { Row, Sheet } from '../sheets/sheet';
import { beginningOf, type Content } from '../text/content';
import { CELL_READERS, type CellContext, type CellType } from './record-cells';

export interface RecordLayout {
  /** For each field by its path: its type of cell, and a pattern for its other headers, without spaces or accents. */
  readonly columns: Readonly<Record<string, readonly [CellType, string]>>;
  /** The header is the first row that names this many fields. */
  readonly leastColumns: number;
  /** A header, for the message that none was found. */
  readonly example: string;
  /** A field that a row of sums would not have. */
  readonly telltale: string;
  readonly words?: CellContext['words'];
}

export const recordOptionsSchema = z.object({
  sheet: text(200).optional(),
  decimal: z.enum(['point', 'comma']).optional(),
  dateOrder: z.enum(['dmy', 'mdy']).optional(),
  timeZone: zoneName.optional(),
});

export interface RecordOptions extends z.infer<typeof recordOptionsSchema> {
  /** Is called for each column and row that was not read. */
  readonly onLeftOut?: (what: string) => void;
}

/** A record's values by their paths. */
export type Fields = Record<string, unknown>;

export interface RecordRow {
  readonly place: string;
  /** Throws a validation error for a cell that cannot be read. */
  read(): Fields;
}

interface Column {
  readonly path: string;
  readonly type: CellType;
  readonly index: number;
  readonly name: string;
}

/** A field is also known by its path, such as `customer.address.city`, and by its last part with or without its first. */
function columnsOf({ cells }: Row, layout: RecordLayout): Column[] {
  return cells.flatMap((name, index) => {
    const word = compact(zoneIn(name) ? name.replace(/\(.*\)/, '') : name);
    const found = Object.entries(layout.columns).find(([path, [, others]]) => {
      const [first, last] = [compact(path.split('.')[0] ?? ''), compact(path.slice(path.lastIndexOf('.') + 1))];
      const own = path.includes('.') ? `${compact(path)}|(${first})?${last}` : last;
      return new RegExp(`^(${own}|${others})$`).test(word);
    });
    return found ? { path: found[0], type: found[1][0], index, name } : [];
  });
}

/** Leaving such a column out would change what the others mean, or give a field its default. */
function refuseStrayColumns(header: Row, columns: readonly Column[], layout: RecordLayout): void {
  const hasInstants = Object.values(layout.columns).some(([type]) => type === 'instant');
  for (const [index, name] of header.cells.entries()) {
    if (columns.some((column) => column.index === index)) continue;
    const [withoutUnit] = columnsOf({ ...header, cells: [name.replace(/[([].*[)\]]/, '')] }, layout);
    const isTime =
      hasInstants &&
      (timeRoleOf(name) === 'end'
        ? !columns.some(({ path }) => path === 'until')
        : /^(kl|tid$|time$)/.test(compact(name)));
    const remedy = isTime
      ? 'give each time with its date in one cell, under from and until, where until is the instant of the end'
      : withoutUnit?.type === 'number' && `give ${withoutUnit.path} in the unit that its field has`;
    if (remedy)
      throw new ValidationError(
        'unsupported',
        `row ${header.number}: the column ${quoted(name)} cannot be read: ${remedy}`,
      );
  }
}

interface Header {
  readonly header: Row;
  readonly columns: Column[];
  /** The clock that the header or a title above it names. */
  readonly zone?: string;
}

function headerOf(head: readonly Row[], layout: RecordLayout): Header {
  for (const header of head) {
    const columns = columnsOf(header, layout);
    if (columns.length < layout.leastColumns) continue;
    for (const { path, name, index } of columns) {
      const twin = columns.find((other) => other.path === path && other.index > index);
      if (!twin) continue;
      const both = `${quoted(name)} and ${quoted(twin.name)}`;
      throw new ValidationError('duplicate', `row ${header.number}: ${both} are both ${path}`);
    }
    refuseStrayColumns(header, columns, layout);
    const titles = head.filter(({ number }) => number <= header.number).flatMap(({ cells }) => cells);
    return { header, columns, zone: titles.map(zoneIn).findLast(Boolean) };
  }
  throw new ValidationError('missing', `is neither JSON nor a table with a header such as ${layout.example}`);
}

async function* rowsBelow(sheet: Sheet, header: Row): AsyncGenerator<Row[]> {
  for await (const rows of sheet.rows()) yield rows.filter(({ number }) => number > header.number);
}

async function dateOrderOf(batches: AsyncIterable<Row[]>, columns: readonly Column[]): Promise<DateOrder> {
  const dated = columns.filter(({ type }) => ['month', 'day', 'instant'].includes(type));
  const proof = new DateOrderProof();
  for await (const rows of dated.length > 0 ? batches : []) {
    for (const { number, cells } of rows) {
      for (const { index } of dated) {
        const order = proof.see(cells[index] ?? '', number);
        if (order) return order;
      }
    }
  }
  return proof.conclude(false);
}

/** Whether a row is a sum, a row of units or a footer. A footer is a lone cell with a word or a phrase. */
function isNoRecord({ cells }: Row, columns: readonly Column[], { telltale }: RecordLayout): boolean {
  const [first = '', second] = cells.filter(Boolean);
  const isTold = columns.some(({ path, index }) => path === telltale && cells[index] && !namesSum(cells[index]));
  const isPhrase = !second && /\p{L}{3}:? /u.test(first);
  return isUnitsRow(cells) || isPhrase || (!isTold && (namesSum(first) || (!second && !/\d/.test(first))));
}

function fieldsOf({ number, cells }: Row, header: Row, columns: readonly Column[], context: CellContext): Fields {
  if (cells.slice(header.cells.length).some(Boolean))
    throw new ValidationError('unreadable', 'has more cells than there are headers');
  const fields: Fields = {};
  for (const { path, type, index, name } of columns) {
    try {
      if (cells[index]) fields[path] = CELL_READERS[type](cells[index], context, number);
    } catch (error) {
      throw placed(error, quoted(name), path.split('.'));
    }
  }
  return fields;
}

/** The table's records, a batch at a time. Each must be read before the next batch is asked for. */
export async function* recordsIn(
  content: Content,
  layout: RecordLayout,
  options: RecordOptions,
): AsyncGenerator<RecordRow[]> {
  const { onLeftOut } = options;
  const found = await findTable(content, (head) => headerOf(head, layout), options.sheet);
  const [{ sheet }, { header, columns, zone: timeZone = options.timeZone }] = [found, found.layout];
  for (const [index, name] of header.cells.entries())
    if (name && !columns.some((column) => column.index === index)) onLeftOut?.(`the column ${quoted(name)}`);
  const order = options.dateOrder ?? (await dateOrderOf(rowsBelow(sheet, header), columns));
  const context = { order, numbers: new NumberReader(sheet, options.decimal), timeZone, words: layout.words };
  let count = 0;
  for await (const rows of rowsBelow(sheet, header)) {
    count += rows.length;
    yield rows.flatMap((row) => {
      const place = `row ${row.number}`;
      if (!isNoRecord(row, columns, layout)) return { place, read: () => fieldsOf(row, header, columns, context) };
      onLeftOut?.(`${place}: ${quoted(row.cells.filter(Boolean).join(' '))}`);
      return [];
    });
  }
  if (count === 0) throw new ValidationError('missing', `row ${header.number}: has no rows below its header`);
  context.numbers.finish(true);
}

/** The fields as the object that their paths describe. */
export function nested(fields: Fields): Fields {
  const value: Fields = {};
  for (const [path, field] of Object.entries(fields)) {
    const keys = path.split('.');
    const holder = keys.slice(0, -1).reduce((parent, key) => (parent[key] ??= {}) as Fields, value);
    holder[keys.at(-1) ?? ''] = field;
  }
  return value;
}

/** Tells JSON from a table. JSON that has been spoilt by a comment or a code fence is still JSON, with a clearer error. */
export async function isJson({ bytes, text: pieces }: Content): Promise<boolean> {
  return !(await isWorkbook(bytes)) && /^\s*([[{]|\/\/|```json|$)/.test(await beginningOf(pieces));
}
