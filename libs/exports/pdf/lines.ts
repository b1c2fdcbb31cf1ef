import { Decimal } from '#basics';
import type { Document, ShownLine } from '#invoicing';
import { isOutsideVat } from '../rules/documents/lacks';
import { groundsOf, listPriceText, quantityText, shareText, showsVat } from '../rules/documents/line-wording';
import { EXEMPT_FROM_VAT, kronor, monthSv, numberSv, OUTSIDE_VAT } from '../rules/documents/swedish';
import type { Sheet } from './sheet';
import { type Column, drawSums, drawTable, type Sum } from './table';

function columnsOf(document: Document): Column[] {
  const vat = showsVat(document) ? 'inkl. moms' : 'exkl. moms';
  return [
    ['Specifikation', 142, 'left'],
    ['Antal', 78, 'right'],
    [`Pris ${vat}`, 100, 'right'],
    ['Andel', 72, 'right'],
    ['Moms', 34, 'right'],
    [`Kr ${vat}`, 73, 'right'],
  ];
}

/** A line's days and tariff if the tariff changes, or else its month if there are several. */
function groupOf({ stints, lines, period }: Document, line: ShownLine): string | undefined {
  if (stints) {
    const isWithin = ({ from, through }: Pick<ShownLine, 'from' | 'through'>): boolean =>
      from <= line.from && line.through <= through;
    return `${line.from} – ${line.through}, ${stints.find(isWithin)?.title ?? 'hela perioden'}`;
  }
  const hasManyMonths = lines.some(({ month }) => month !== period);
  return hasManyMonths ? monthSv(line.month).replace(/^./, (first) => first.toUpperCase()) : undefined;
}

function sumsOf(document: Document): Sum[] {
  const labelOf = ({ percent, base }: Document['vatRates'][number]): string => {
    if (isOutsideVat(document)) return OUTSIDE_VAT;
    return `${new Decimal(percent).isZero() ? `${EXEMPT_FROM_VAT}:` : `Moms ${percent} % på`} ${kronor(base)}`;
  };
  return [
    ['Summa exklusive moms', numberSv(document.net)],
    ...document.vatRates.map((rate): Sum => [labelOf(rate), numberSv(rate.vat)]),
  ];
}

/** The lines and the totals. */
export function drawLines(sheet: Sheet, document: Document): void {
  const groups = document.lines.map((line) => groupOf(document, line));
  const rows = document.lines.map((line, index) => ({
    heading: groups[index] === groups[index - 1] ? undefined : groups[index],
    texts: [
      line.description,
      quantityText(line),
      listPriceText(document, line),
      shareText(line),
      `${line.vatPercent} %`,
      numberSv(line.amountWithVat ?? line.amount),
    ],
    remark: groundsOf(line).join(' '),
  }));
  drawTable(sheet, columnsOf(document), rows);
  drawSums(sheet, sumsOf(document), ['Totalt, kr', numberSv(document.total)]);
}
