import textTable from 'text-table';
import { grouped } from '#basics';
import { printable } from './text';

export { counted } from './text';

type Cell = string | number | null | undefined;
type Field<Row> = { [Name in keyof Row]-?: Row[Name] extends Cell ? Name : never }[keyof Row];

/** A heading, and the field or function that fills the column. An `'amount'` is grouped in thousands and right-aligned. */
export type Column<Row> = readonly [heading: string, cell: Field<Row> | ((row: Row) => Cell), kind?: 'amount'];

/** A line break or a tab would also break a table. */
const CONTROLS = /\p{Cc}/gu;

function cellText<Row>(row: Row, [, cell, kind]: Column<Row>): string {
  const value = (typeof cell === 'function' ? cell(row) : (row[cell] as Cell)) ?? '';
  return printable(kind ? grouped(value) : String(value), CONTROLS);
}

export function table<Row>(rows: readonly Row[], columns: readonly Column<NoInfer<Row>>[]): string {
  const headings = columns.map(([heading]) => heading);
  const body = rows.map((row) => columns.map((column) => cellText(row, column)));
  const rules = headings.map(({ length }, index) =>
    '─'.repeat(body.reduce((widest, cells) => Math.max(widest, cells[index]?.length ?? 0), length)),
  );
  return textTable([headings, rules, ...body], { align: columns.map(([, , kind]) => (kind ? 'r' : 'l')) });
}
