/** A table that repeats its headings on each page, and the sums under it. */
import { BODY, type Cell, COLOURS, LEFT, RIGHT, type Sheet, SMALL, STRONG, type Style, textCell, WIDTH } from './sheet';

const PADDING = 2.5;
const SUMS_LEFT = 257;

export type Column = readonly [heading: string, width: number, align: 'left' | 'right'];

export interface TableRow {
  /** It begins a group of rows. */
  readonly heading?: string;
  readonly texts: readonly (string | undefined)[];
  readonly remark?: string;
}

export type Sum = readonly [label: string, amount: string];

export function drawTable(sheet: Sheet, columns: readonly Column[], rows: readonly TableRow[]): void {
  const cells = (texts: TableRow['texts'], style: Style): Cell[] => {
    let x = LEFT;
    return columns.map(([, width, align], index) => {
      const inset = align === 'right' ? 4 : 0;
      return textCell((x += width) - width + inset, width - 4, [texts[index], { ...style, align }]);
    });
  };
  const drawHeadings = (): void => {
    sheet.row(
      cells(
        columns.map(([heading]) => heading),
        { ...SMALL, bold: true, colour: COLOURS.accent },
      ),
      2,
    );
    sheet.rule(sheet.y, COLOURS.accent);
  };
  sheet.ensureRoom(60);
  drawHeadings();
  for (const { heading, texts, remark } of rows) {
    const parts = [
      [textCell(LEFT, WIDTH, [heading, { ...STRONG, colour: COLOURS.accent }])],
      cells(texts, BODY),
      [textCell(LEFT, 420, [remark, SMALL])],
    ];
    if (sheet.ensureRoom(parts.reduce((height, part) => height + sheet.heightOf(part), 2 * PADDING))) drawHeadings();
    sheet.y = parts.reduce((y, part) => sheet.draw(part, y), sheet.y + PADDING) + PADDING;
    sheet.rule(sheet.y);
  }
}

export function drawSums(sheet: Sheet, parts: readonly Sum[], total: Sum): void {
  const pair = ([label, amount]: Sum, style: Style): Cell[] => [
    textCell(SUMS_LEFT, 200, [label, style]),
    textCell(457, RIGHT - 457, [amount, { ...style, align: 'right' }]),
  ];
  const [rows, last] = [parts.map((part) => pair(part, BODY)), pair(total, { ...STRONG, size: 11 })];
  sheet.y += 6;
  sheet.ensureRoom([...rows, last].reduce((height, row) => height + sheet.heightOf(row), 8));
  for (const row of rows) sheet.row(row);
  sheet.rule(sheet.y + 3, COLOURS.accent, SUMS_LEFT);
  sheet.y += 6;
  sheet.row(last, 8);
}
