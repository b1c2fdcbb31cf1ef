/** Reports as one table for a Swedish Excel: a byte order mark, semicolons and decimal commas. */
import { stringify } from 'csv-stringify/sync';
import { asText } from '#tables/rules';
import { type ExportedFile, fileOf } from '../file';
import type { LineSum, Report, SideSums } from './report';

const COLUMNS = {
  company: 'Bolag',
  month: 'Månad',
  section: 'Avsnitt',
  tariff: 'Tariff',
  code: 'Kod',
  description: 'Beskrivning',
  quantity: 'Antal',
  unit: 'Enhet',
  amount: 'Belopp',
};
const TAX_KINDS = { standard: 'Normal skattesats', northern: 'Nedsatt skattesats', exempt: 'Befriad' };

type Row = Partial<LineSum> & { readonly section: string };

function cell(
  value: string,
  { column }: { column?: string | number },
): string | { value: string; quoted_match: RegExp } {
  if (column === 'quantity' || column === 'amount') return value.replace('.', ',');
  return { value: asText(value), quoted_match: /[,\t\r\n]/ };
}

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

function taxRows(section: string, energyTax: Report['energyTax']): Row[] {
  return energyTax.map(({ month, kind, kwh, amount }) => {
    return {
      section,
      code: kind,
      description: `${TAX_KINDS[kind]}, leverans ${month}`,
      quantity: kwh,
      unit: 'kWh',
      amount,
    };
  });
}

/** No row is a sum of others, so a pivot table over them counts nothing twice. */
function rowsOf({ month, sales, energyTax, tariffs, stands, selfBilled, accrued }: Report): Row[] {
  const isYear = !month.includes('-');
  return [
    ...sales.lines.map((line) => ({ section: 'Intäkt', ...line })),
    ...taxRows('Energiskatt', energyTax),
    ...vatRows('Utgående moms', sales),
    ...selfBilled.lines.map((line) => ({ section: 'Självfakturerad ersättning', ...line })),
    ...vatRows('Ingående moms', selfBilled),
    ...accrued.lines.map((line) => ({ section: 'Upplupen årsavräkning', ...line })),
    ...taxRows('Energiskatt på rättelser som inte fakturerats', stands.energyTax),
    ...(isYear ? tariffs : []).flatMap(({ tariff, customers, kwh }) => [
      { section: 'Kunder', tariff, quantity: String(customers), unit: 'st' },
      { section: 'Energi', tariff, quantity: kwh, unit: 'kWh' },
    ]),
  ];
}

export function reportCsv(reports: readonly Report[]): ExportedFile {
  const rows = reports.flatMap((report) =>
    rowsOf(report).map((row) => ({ ...row, company: report.company, month: report.month })),
  );
  const csv = stringify(rows, {
    columns: COLUMNS,
    header: true,
    delimiter: ';',
    record_delimiter: 'windows',
    cast: { string: cell },
  });
  const name = ['rapport', reports.length === 1 && reports[0]?.company, reports[0]?.month].filter(Boolean).join('-');
  return fileOf(`${name}.csv`, 'text/csv; charset=utf-8', `\uFEFF${csv}`);
}
