import { grouped } from '#basics';
import {
  amountOf,
  ExportsModule,
  type LineSum,
  type Report,
  reportCsv,
  type Selection,
  ShowReport,
  type SideSums,
} from '#exports';
import type { Cli } from '../cli';
import { deliver, withMonths } from '../export-output';
import { counted, table } from '../table';

type Row = Partial<LineSum>;

const GAP: Row = {};

const countOf = ({ invoices, creditNotes }: SideSums): string =>
  counted(invoices, 'invoice') + (creditNotes > 0 ? `, ${counted(creditNotes, 'credit note')}` : '');

function endOf(side: SideSums, vat: string, total: string): Row[] {
  return [
    ...side.vatRates.map((rate) => ({
      description: `${vat} ${rate.percent} % on ${grouped(rate.base)}`,
      amount: rate.vat,
    })),
    { description: `${total} (${countOf(side)})`, amount: side.total },
  ];
}

function sectionsOf({ sales, revenue, energyTax, selfBilled, accrued }: Report): Row[][] {
  const tax = energyTax.map(({ month, kind, kwh, amount }) => {
    return { code: kind, description: `Energy tax, delivered ${month}`, quantity: kwh, unit: 'kWh', amount };
  });
  const invoiced = [
    [...sales.lines, { description: 'Revenue', amount: revenue }],
    tax.length > 1 ? [...tax, { description: 'Energy tax', amount: amountOf(tax) }] : tax,
    endOf(sales, 'Output VAT', 'Invoiced'),
  ];
  const yearEnd = `Accrued for the year end (${counted(accrued.contracts, 'contract')})`;
  return [
    ...(sales.vatRates.length > 0 ? invoiced : []),
    selfBilled.lines.length > 0 ? [...selfBilled.lines, ...endOf(selfBilled, 'Input VAT', 'Self-billed')] : [],
    accrued.lines.length > 0 ? [...accrued.lines, { description: yearEnd, amount: accrued.amount }] : [],
  ].filter((rows) => rows.length > 0);
}

function reportText(report: Report): string {
  const { name, by, month, accrued } = report;
  const rows = sectionsOf(report).flatMap((section, index) => (index === 0 ? section : [GAP, ...section]));
  const sums = table(rows, [
    ['Tariff', (row) => row.tariff],
    ['Code', (row) => row.code],
    ['Line', (row) => row.description],
    ['Quantity', (row) => row.quantity, 'amount'],
    ['Unit', (row) => row.unit],
    ['SEK', (row) => row.amount, 'amount'],
  ]);
  const doubt = `Hours are missing this year on ${counted(accrued.incomplete, 'contract')}, so what is accrued may change.`;
  return [
    `${name} · ${by === 'period' ? 'period' : 'issued in'} ${month}`,
    rows.length > 0 ? sums : 'No documents, and nothing accrued.',
    ...(accrued.incomplete > 0 ? [doubt] : []),
  ].join('\n\n');
}

export function register(cli: Cli): void {
  const command = cli.command(
    'report',
    "Sum a month's revenue, VAT and energy tax, and the year-end charges accrued so far",
    'report --company skara --period 2025-01',
    'report --issued 2025-02 --csv --out february.csv',
  );
  withMonths(command)
    .option('--company <id>', 'only this grid company')
    .option('--csv', 'as CSV for a Swedish Excel')
    .option('--out <path>', 'write the CSV to this file')
    .action(async ({ csv, out, ...selection }: Selection & { csv?: boolean; out?: string }) => {
      const reports = await cli.using([ExportsModule], ({ queries }) =>
        queries.execute(new ShowReport(selection, cli.progress)),
      );
      if (csv || out !== undefined) await deliver(cli, { file: reportCsv(reports) }, out);
      else cli.print(reports, () => reports.map(reportText).join('\n\n'));
    });
}
