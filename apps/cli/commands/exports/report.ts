import { grouped } from '#basics';
import {
  amountOf,
  ExportsModule,
  type LineSum,
  type Report,
  reportCsv,
  type ReportRequest,
  ShowReport,
  type SideSums,
} from '#exports';
import type { Cli } from '../../cli';
import { table } from '../../table';
import { counted, sections } from '../../text';
import { withMonths, writeExport } from './output';

type Row = Partial<LineSum>;

const BLANK_ROW: Row = {};

const countOf = ({ invoices, creditNotes }: SideSums): string =>
  counted(invoices, 'invoice') + (creditNotes > 0 ? `, ${counted(creditNotes, 'credit note')}` : '');

function totalRows(side: SideSums, vat: string, total: string): Row[] {
  return [
    ...side.vatRates.map((rate) => ({
      description: `${vat} ${rate.percent} % on ${grouped(rate.base)}`,
      amount: rate.vat,
    })),
    { description: `${total} (${countOf(side)})`, amount: side.total },
  ];
}

function taxRows(energyTax: Report['energyTax'], what: string): (Row & Pick<LineSum, 'amount'>)[] {
  return energyTax.map(({ month, kind, kwh, amount }) => {
    return { code: kind, description: `${what}, delivered ${month}`, quantity: kwh, unit: 'kWh', amount };
  });
}

function sectionsOf({ sales, revenue, energyTax, stands, selfBilled, accrued }: Report): Row[][] {
  const tax = taxRows(energyTax, 'Energy tax');
  const unissued = {
    description: `Not issued, with VAT (${counted(stands.count, 'correction')})`,
    amount: stands.difference,
  };
  const invoiced = [
    [...sales.lines, { description: 'Revenue', amount: revenue }],
    tax.length > 1 ? [...tax, { description: 'Energy tax', amount: amountOf(tax) }] : tax,
    totalRows(sales, 'Output VAT', 'Invoiced'),
  ];
  const yearEnd = `Accrued for the year end (${counted(accrued.contracts, 'contract')})`;
  return [
    ...(sales.vatRates.length > 0 ? invoiced : []),
    selfBilled.lines.length > 0 ? [...selfBilled.lines, ...totalRows(selfBilled, 'Input VAT', 'Self-billed')] : [],
    stands.count !== 0 || stands.difference !== '0.00'
      ? [...taxRows(stands.energyTax, 'Unbilled energy tax'), unissued]
      : [],
    accrued.lines.length > 0 ? [...accrued.lines, { description: yearEnd, amount: accrued.amount }] : [],
  ].filter((rows) => rows.length > 0);
}

function reportText(report: Report): string {
  const { name, by, month, accrued } = report;
  const rows = sectionsOf(report).flatMap((section, index) => (index === 0 ? section : [BLANK_ROW, ...section]));
  const sums = table(rows, [
    ['Tariff', 'tariff'],
    ['Code', 'code'],
    ['Line', 'description'],
    ['Quantity', 'quantity', 'amount'],
    ['Unit', 'unit'],
    ['SEK', 'amount', 'amount'],
  ]);
  const byTariff = table(report.tariffs, [
    ['Tariff', 'tariff'],
    ['Customers', ({ customers }) => String(customers), 'amount'],
    ['kWh', 'kwh', 'amount'],
    ['Revenue', 'revenue', 'amount'],
  ]);
  const doubt = `Hours are missing this year on ${counted(accrued.incomplete, 'contract')}, so what is accrued may change.`;
  const heading = `${name} · ${by === 'period' ? 'period' : 'issued in'} ${month}`;
  return sections(
    heading,
    rows.length > 0 ? sums : 'No documents, and nothing accrued.',
    report.tariffs.length > 0 && byTariff,
    accrued.incomplete > 0 && doubt,
  );
}

export function register(cli: Cli): void {
  const command = cli.command(
    'report',
    "Sum a month's or a year's revenue, VAT and energy tax, and the year-end charges accrued so far",
    'report --company skara --period 2025-01',
    'report --company skara --year 2025',
    'report --issued 2025-02 --csv --out february.csv',
  );
  withMonths(command)
    .option('--year <YYYY>', 'the documents that bill any month of this year')
    .option('--company <id>', 'only this grid company')
    .option('--csv', 'as CSV for a Swedish Excel')
    .option('--out <path>', 'write the CSV to this file')
    .action(async ({ csv, out, ...selection }: ReportRequest & { csv?: boolean; out?: string }) => {
      const reports = await cli.execute(ExportsModule, new ShowReport(selection, cli.progress));
      if (csv || out !== undefined) await writeExport(cli, { file: reportCsv(reports) }, out);
      else cli.print(reports, () => reports.map(reportText).join('\n\n'));
    });
}
