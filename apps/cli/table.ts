import { grouped } from '#basics';
import { printable } from './text';

// For `commands/recover.ts`.
export { counted } from './text';

type Cell = string | number | null | undefined;
type Field<Row> = { [Name in keyof Row]-?: Row[Name] extends Cell ? Name : never }[keyof Row];

/** A heading, and the field or function that fills the column. An `'amount'` is grouped in thousands and right-aligned. */
export type Column<Row> = readonly [heading: string, cell: Field<Row> | ((row: Row) => Cell), kind?: 'amount'];

/** A line break or a tab would also break a table. */
const CONTROLS = /\p{Cc}/gu;

/** The layout is our own because each table library that was measured takes more than a tenth of a long list's time. */
export function table<Row>(rows: readonly Row[], columns: readonly Column<NoInfer<Row>>[]): string {
  const filled = columns.map(([heading, cell, kind]) => {
    const values = rows.map((row) => (typeof cell === 'function' ? cell(row) : (row[cell] as Cell)) ?? '');
    const cells = [heading, ...values.map((value) => printable(kind ? grouped(value) : String(value), CONTROLS))];
    const width = cells.reduce((widest, { length }) => Math.max(widest, length), 0);
    cells.splice(1, 0, '─'.repeat(width));
    return cells.map((content) => (kind ? content.padStart(width) : content.padEnd(width)));
  });
  const line = (index: number): string => filled.map((cells) => cells[index]).join('  ');
  return Array.from({ length: rows.length + 2 }, (_, index) => line(index).trimEnd()).join('\n');
}
