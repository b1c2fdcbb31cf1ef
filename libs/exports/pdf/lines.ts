import { Decimal } from '#basics';
import type { Document } from '#invoicing';
import type { DocumentLine } from '#rating';
import { isOutsideVat } from '../rules/documents/lacks';
import { EXEMPT_FROM_VAT, groundsOf, monthSv, numberSv, OUTSIDE_VAT, priceSv } from '../rules/documents/swedish';
import { BODY, type Cell, COLOURS, LEFT, RIGHT, type Sheet, SMALL, STRONG, type Style, textCell, WIDTH } from './sheet';

const COLUMNS = [
  { x: LEFT, width: 205, align: 'left' },
  { x: 257, width: 75, align: 'right' },
  { x: 337, width: 33, align: 'left' },
  { x: 372, width: 66, align: 'right' },
  { x: 440, width: 32, align: 'right' },
  { x: 474, width: RIGHT - 474, align: 'right' },
] as const;

const PADDING = 2.5;
const TOTALS_LEFT = 257;

function cells(texts: readonly string[], style: Style): Cell[] {
  return COLUMNS.map(({ x, width, align }, index) => textCell(x, width, [texts[index], { ...style, align }]));
}

function headings(sheet: Sheet): void {
  const style = { ...SMALL, bold: true, colour: COLOURS.accent };
  sheet.row(cells(['Specifikation', 'Antal', 'Enhet', 'À-pris, kr', 'Moms', 'Belopp, kr'], style), 2);
  sheet.rule(sheet.y, COLOURS.accent);
}

function drawLine(sheet: Sheet, line: DocumentLine, month: string | undefined): void {
  const { description, quantity, unit, unitPrice, vatPercent, amount } = line;
  const rows: Cell[][] = [
    [textCell(LEFT, WIDTH, [month, { ...STRONG, colour: COLOURS.accent }])],
    cells([description, numberSv(quantity), unit, priceSv(unitPrice), `${vatPercent} %`, numberSv(amount)], BODY),
    [textCell(LEFT, 420, [groundsOf(line).join(' '), SMALL])],
  ];
  if (sheet.ensureRoom(rows.reduce((height, row) => height + sheet.heightOf(row), 2 * PADDING))) headings(sheet);
  sheet.y = rows.reduce((y, row) => sheet.draw(row, y), sheet.y + PADDING) + PADDING;
  sheet.rule(sheet.y);
}

function drawTotals(sheet: Sheet, document: Document): void {
  const pair = (label: string, amount: string, style: Style): Cell[] => [
    textCell(TOTALS_LEFT, 200, [label, style]),
    textCell(457, RIGHT - 457, [numberSv(amount), { ...style, align: 'right' }]),
  ];
  const vatLabel = ({ percent, base }: Document['vatRates'][number]): string => {
    if (isOutsideVat(document)) return OUTSIDE_VAT;
    const what = new Decimal(percent).isZero() ? `${EXEMPT_FROM_VAT}:` : `Moms ${percent} % på`;
    return `${what} ${numberSv(base)} kr`;
  };
  const parts = [
    pair('Summa exklusive moms', document.net, BODY),
    ...document.vatRates.map((rate) => pair(vatLabel(rate), rate.vat, BODY)),
  ];
  const total = pair('Totalt, kr', document.total, { ...STRONG, size: 11 });
  sheet.y += 6;
  sheet.ensureRoom([...parts, total].reduce((height, row) => height + sheet.heightOf(row), 8));
  for (const part of parts) sheet.row(part);
  sheet.rule(sheet.y + 3, COLOURS.accent, TOTALS_LEFT);
  sheet.y += 6;
  sheet.row(total, 12);
}

/** The lines, under their month if there are several, and the totals. */
export function drawLines(sheet: Sheet, document: Document): void {
  const { lines, period } = document;
  const hasManyMonths = lines.some(({ month }) => month !== period);
  sheet.ensureRoom(60);
  headings(sheet);
  lines.forEach((line, index) => {
    const startsMonth = hasManyMonths && line.month !== lines[index - 1]?.month;
    drawLine(sheet, line, startsMonth ? monthSv(line.month).replace(/^./, (first) => first.toUpperCase()) : undefined);
  });
  drawTotals(sheet, document);
}
