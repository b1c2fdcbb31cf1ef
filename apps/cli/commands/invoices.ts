import { allPages } from '#basics';
import {
  type Document,
  type DocumentFilter,
  type HoldFilter,
  InvoicingModule,
  ListDocuments,
  ListHolds,
  ShowDocument,
} from '#invoicing';
import { monthNamed } from '../arguments';
import type { Cli } from '../cli';
import { holdsText } from '../holds-text';
import { invoiceText, kindOf } from '../invoice-text';
import { table } from '../table';

function documentsText(documents: readonly Document[]): string {
  return table(documents, [
    ['Number', (row) => row.number],
    ['Kind', kindOf],
    ['Period', (row) => row.period],
    ['Contract', (row) => row.contract],
    ['Customer', (row) => (row.selfBilled ? row.seller : row.buyer).name],
    ['Net', (row) => row.net, 'amount'],
    ['VAT', (row) => row.vat, 'amount'],
    ['Total', (row) => row.total, 'amount'],
    ['Corrects', (row) => row.credits ?? row.replaces],
  ]);
}

export function register(cli: Cli): void {
  cli
    .command('invoices list', 'List invoices and credit notes in the order issued', 'invoices list --contract C-1001')
    .option('--contract <id>', "only this contract's")
    .option('--customer <id>', "only this customer's")
    .option('--company <id>', "only this grid company's")
    .option('--period <YYYY-MM>', "only this period's", monthNamed('--period'))
    .action((filter: DocumentFilter) =>
      cli.using([InvoicingModule], ({ queries }) =>
        cli.printPages(
          allPages((after) => queries.execute(new ListDocuments({ ...filter, after }))),
          documentsText,
          'No documents.',
        ),
      ),
    );

  cli
    .command('invoices show <number>', 'Show an invoice or a credit note', 'invoices show SKARA-12')
    .action(async (number: string) => {
      cli.print(
        await cli.using([InvoicingModule], ({ queries }) => queries.execute(new ShowDocument(number))),
        invoiceText,
      );
    });

  cli
    .command('invoices held', 'List what the last run held, why, and what to do next', 'invoices held --company skara')
    .option('--contract <id>', "only this contract's")
    .option('--company <id>', "only this grid company's")
    .option('--period <YYYY-MM>', "only this period's", monthNamed('--period'))
    .action((filter: HoldFilter) =>
      cli.using([InvoicingModule], ({ queries }) =>
        cli.printPages(
          allPages((after) => queries.execute(new ListHolds({ ...filter, after }))),
          holdsText,
          'Nothing is held.',
        ),
      ),
    );
}
