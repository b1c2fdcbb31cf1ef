import textTable from 'text-table';
import { grouped } from '#basics';
import { printable } from './text';

type Cell = string | number | null | undefined;
type Field<Row> = { [Name in keyof Row]-?: Row[Name] extends Cell ? Name : never }[keyof Row];

/** A heading, and the field or function that fills the column. An `'amount'` is grouped in thousands and right-aligned. */
export type Column<Row> = readonly [heading: string, cell: Field<Row> | ((row: Row) => Cell), kind?: 'amount'];

/** A line break or a tab would also break a table. */
const CONTROLS = /\p{Cc}/gu;

export function table<Row>(rows: readonly Row[], columns: readonly Column<NoInfer<Row>>[]): string {
  const cellsOf = (row: Row): string[] =>
    columns.map(([, cell, kind]) => {
      const value = (typeof cell === 'function' ? cell(row) : (row[cell] as Cell)) ?? '';
      return printable(kind ? grouped(value) : String(value), CONTROLS);
    });
  const align = columns.map(([, , kind]) => (kind ? 'r' : 'l'));
  const lines = textTable([columns.map(([heading]) => heading), ...rows.map(cellsOf)], { align }).split('\n');
  const width = lines.reduce((widest, { length }) => Math.max(widest, length), 0);
  return lines.toSpliced(1, 0, '─'.repeat(width)).join('\n');
}
