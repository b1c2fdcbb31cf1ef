import { grouped } from '#basics';

type Cell = string | number | null | undefined;

/** A heading and how to fill its column. With `'amount'`, numbers are grouped in thousands and set flush right. */
export type Column<Row> = readonly [heading: string, cell: (row: Row) => Cell, kind?: 'amount'];

export function table<Row>(rows: readonly Row[], columns: readonly Column<Row>[]): string {
  const filled = columns.map(([heading, cell, kind]) => {
    const cells = [heading, ...rows.map((row) => (kind ? grouped(cell(row) ?? '') : String(cell(row) ?? '')))];
    const width = cells.reduce((widest, { length }) => Math.max(widest, length), 0);
    cells.splice(1, 0, '─'.repeat(width));
    return cells.map((content) => (kind ? content.padStart(width) : content.padEnd(width)));
  });
  const line = (index: number): string =>
    filled
      .map((cells) => cells[index])
      .join('  ')
      .trimEnd();
  return Array.from({ length: rows.length + 2 }, (_, index) => line(index)).join('\n');
}

/** As in `1 invoice` and `2 invoices`. */
export function counted(count: number, noun: string, plural = `${noun}s`): string {
  return `${grouped(count)} ${count === 1 ? noun : plural}`;
}
