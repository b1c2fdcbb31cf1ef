/** Reports as one table for a Swedish Excel: a byte order mark, semicolons and decimal commas. */
import { type ExportedFile, fileOf } from '../file';
import type { LineSum, Report, SideSums } from './report';

const HEADINGS = ['Bolag', 'Månad', 'Avsnitt', 'Tariff', 'Kod', 'Beskrivning', 'Antal', 'Enhet', 'Belopp'];
const TAX_KINDS = { standard: 'Normal skattesats', northern: 'Nedsatt skattesats', exempt: 'Befriad' };

type Row = Partial<LineSum> & { readonly section: string };

/** An apostrophe first keeps a spreadsheet from running the text as a formula. */
function textCell(text = ''): string {
  const inert = /^\s*[=+\-@＝＋－＠]/.test(text) ? `'${text}` : text;
  return /[";,\t\r\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

const numberCell = (value = ''): string => value.replace('.', ',');

function vatRows(section: string, { vatRates }: SideSums): Row[] {
  return vatRates.map(({ percent, base, vat }) => ({
    section,
    code: `vat-${percent}`,
    description: `Moms ${percent} % på underlaget`,
    quantity: base,
    unit: 'kr',
    amount: vat,
  }));
}

/** No row is a sum of others, so a pivot table over them counts nothing twice. */
function rowsOf({ sales, energyTax, selfBilled, accrued }: Report): Row[] {
  return [
    ...sales.lines.map((line) => ({ section: 'Intäkt', ...line })),
    ...energyTax.map(({ month, kind, kwh, amount }) => ({
      section: 'Energiskatt',
      code: kind,
      description: `${TAX_KINDS[kind]}, leverans ${month}`,
      quantity: kwh,
      unit: 'kWh',
      amount,
    })),
    ...vatRows('Utgående moms', sales),
    ...selfBilled.lines.map((line) => ({ section: 'Självfakturerad ersättning', ...line })),
    ...vatRows('Ingående moms', selfBilled),
    ...accrued.lines.map((line) => ({ section: 'Upplupen årsavräkning', ...line })),
  ];
}

export function reportCsv(reports: readonly Report[]): ExportedFile {
  const rows = reports.flatMap((report) =>
    rowsOf(report).map((row) => [
      ...[report.company, report.month, row.section, row.tariff, row.code, row.description].map(textCell),
      numberCell(row.quantity),
      textCell(row.unit),
      numberCell(row.amount),
    ]),
  );
  const name = ['rapport', reports.length === 1 && reports[0]?.company, reports[0]?.month].filter(Boolean).join('-');
  const lines = [HEADINGS, ...rows].map((cells) => `${cells.join(';')}\r\n`);
  return fileOf(`${name}.csv`, 'text/csv; charset=utf-8', `\uFEFF${lines.join('')}`);
}
