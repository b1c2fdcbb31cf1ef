/** A table with a time in each row, whatever its values are. Readings and spot prices both come in such tables. */
import { quoted } from '#basics';
import {
  type Content,
  dateIn,
  type DateOrder,
  DateOrderProof,
  findTable,
  firstRows,
  isUnmistakable,
  NumberReader,
  type Row,
  type Sheet,
  splitRange,
} from '#tables/rules';
import type { Flags } from '../flags';
import { DayRows } from './day-rows';
import { type Layout, layoutOf, type Subject, timeText } from './layout';
import { isNordic } from './words';

export interface TimedTable {
  readonly sheet: Sheet;
  readonly subject: Subject;
  readonly layout: Layout;
  readonly flags: Flags;
  /** The table gives both ends of each interval. */
  readonly hasEnds: boolean;
  /** Which end of its interval a row's time is. */
  readonly stamp: 'start' | 'end';
  readonly order: DateOrder;
  readonly numbers: NumberReader;
  /** The sheets and columns that were passed over on the way to it. */
  readonly leftOut: readonly string[];
}

async function dateOrderOf(sheet: Sheet, { time: [column], first }: Layout, flags: Flags): Promise<DateOrder> {
  const date = dateIn(first.cells[column] ?? '');
  if (date === undefined || isUnmistakable(date)) return flags.given.dateOrder ?? 'dmy';
  const given = flags.use('dateOrder');
  if (given) return given;
  const proof = new DateOrderProof();
  for await (const rows of sheet.rows()) {
    for (const { number, cells } of rows) {
      const order = number < first.number ? undefined : proof.see(cells[column] ?? '', number);
      if (order) return order;
    }
  }
  return proof.conclude(true);
}

function unfolded(sheet: Sheet, days: DayRows): Sheet {
  return {
    ...sheet,
    format: `${sheet.format}, with ${days.description}`,
    async *rows() {
      for await (const rows of sheet.rows()) yield rows.flatMap((row) => days.unfold(row));
    },
  };
}

/** `source` is a file that holds one table, or a sheet that has been made from something else. */
export async function openTable(source: Content | Sheet, subject: Subject, flags: Flags): Promise<TimedTable> {
  const shapeOf = (head: readonly Row[]): { days?: DayRows; layout: Layout } => {
    const days = DayRows.among(head, subject, flags);
    // The values of such a table have no column of their own for `--column` to name.
    return days
      ? {
          days,
          layout: layoutOf(
            head.flatMap((row) => days.unfold(row)),
            subject,
          ),
        }
      : { layout: layoutOf(head, { ...subject, column: flags.use('column') }) };
  };
  const found =
    'rows' in source
      ? { sheet: source, layout: shapeOf(await firstRows(source)), otherSheets: [] }
      : await findTable(source, shapeOf, flags.given.sheet);
  if (found.sheet.name) flags.use('sheet');
  const { days, layout } = found.layout;
  const sheet = days ? unfolded(found.sheet, days) : found.sheet;
  const hasEnds = layout.end !== undefined || splitRange(timeText(layout.first.cells, layout.time)).length > 1;
  return {
    sheet,
    subject: { ...subject, column: days ? undefined : flags.given.column },
    layout,
    flags,
    hasEnds,
    stamp: hasEnds ? 'start' : (flags.use('stamp') ?? layout.stamp ?? 'start'),
    order: await dateOrderOf(sheet, layout, flags),
    numbers: new NumberReader(sheet, flags.use('decimal'), layout.names.some(isNordic)),
    leftOut: [
      ...found.otherSheets.map(({ name }) => `the sheet ${quoted(name)}`),
      ...(layout.titles.some(({ number }) => number > 0)
        ? [`the rows above the header, which is row ${layout.header.number}`]
        : []),
      ...(days?.dropped ?? []).filter(Boolean).map((name) => `the column ${quoted(name)}`),
    ],
  };
}

/** How the columns of times were read. `edge` is what a row's time stands for. */
export function timesRead(
  { layout, order, stamp }: TimedTable,
  edge = `${stamp} of the interval`,
): [column: number, meaning: string][] {
  const date = dateIn(layout.first.cells[layout.time[0]] ?? '') ?? '';
  const dates = isUnmistakable(date) ? '' : `, ${order === 'dmy' ? 'day' : 'month'} first`;
  return [
    ...layout.time.map((column = -1): [number, string] => [column, edge + dates]),
    ...(layout.end ?? []).map((column = -1): [number, string] => [column, 'end of the interval']),
  ];
}

/** The columns that were read, each with its meaning, and those that were not. */
export function columnsRead(
  { layout: { names }, leftOut }: TimedTable,
  used: readonly (readonly [number, string])[],
): Record<'columns' | 'leftOut', string[]> {
  const unused = names.filter((name, index) => name && !used.some(([column]) => column === index));
  return {
    columns: used.map(([column, meaning]) => `${quoted(names[column])}: ${meaning}`),
    leftOut: [...leftOut, ...unused.slice(0, 30).map((name) => `the column ${quoted(name)}`)],
  };
}
