import { Decimal } from '#basics';
import { monthNumber, yearOf } from '#calendar';
import type { Document } from '#invoicing';
import type { BilledMonth } from '../rules/pdf/billed-months';
import { energyOf, meteringOf, monthSv, numberSv } from '../rules/documents/swedish';
import { COLOURS, LEFT, type Sheet, SMALL, STRONG, textCell, WIDTH } from './sheet';

const BAR_HEIGHT = 38;
const VALUE_HEIGHT = 13;
const AXIS_HEIGHT = 22;
const BARS = { earlier: '#a5c0d6', billed: COLOURS.accent, estimated: '#e0a030' };
const LABEL = { ...SMALL, size: 7, align: 'center' } as const;

function drawBars(sheet: Sheet, document: Document, history: readonly BilledMonth[], baseline: number): void {
  const width = WIDTH / history.length;
  const highestKwh = Math.max(1, ...history.map(({ energy }) => Number(energy?.kwh ?? 0)));
  history.forEach(({ month, energy }, index) => {
    const x = LEFT + index * width;
    const heightOf = (kwh = '0'): number => (Number(kwh) / highestKwh) * BAR_HEIGHT;
    const top = baseline - heightOf(energy?.kwh);
    const isBilled = document.energy.some((own) => own.month === month);
    const bar = (height: number, colour: string): void => {
      if (height > 0) sheet.pdf.rect(x + 7, top, width - 14, height).fill(colour);
    };
    bar(heightOf(energy?.kwh), isBilled ? BARS.billed : BARS.earlier);
    bar(heightOf(energy?.estimatedKwh), BARS.estimated);
    const style = isBilled ? { ...LABEL, bold: true, colour: COLOURS.ink } : LABEL;
    const value = energy ? numberSv(new Decimal(energy.kwh).round()) : '–';
    const year = index === 0 || monthNumber(month) === 1 ? String(yearOf(month)) : undefined;
    sheet.draw([textCell(x - 4, width + 8, [value, style])], top - 11);
    const name = monthSv(month).slice(0, 3);
    sheet.draw([textCell(x, width, [name, style], [year, LABEL])], baseline + 2);
  });
  sheet.rule(baseline);
}

/** The period's energy in words and, on an invoice, beside the months before it. */
export function drawEnergy(sheet: Sheet, document: Document, history: readonly BilledMonth[]): void {
  const hasChart = document.kind === 'invoice';
  const hasEstimates = hasChart && history.some(({ energy }) => Number(energy?.estimatedKwh) > 0);
  const title = hasChart ? 'Energi de senaste 13 månaderna, kWh' : 'Krediterad energi';
  const words = [
    ...energyOf(document),
    ...meteringOf(document),
    hasEstimates ? 'Gult i staplarna är beräknad energi.' : '',
  ].join(' ');
  const heading = textCell(LEFT, WIDTH, [title, { ...STRONG, colour: COLOURS.accent }], [words, { size: 8.5 }]);
  const chartHeight = hasChart ? VALUE_HEIGHT + BAR_HEIGHT + AXIS_HEIGHT : 0;
  sheet.ensureRoom(sheet.heightOf([heading]) + chartHeight);
  sheet.row([heading]);
  if (hasChart) drawBars(sheet, document, history, sheet.y + VALUE_HEIGHT + BAR_HEIGHT);
  sheet.y += chartHeight;
}
