import {
  APPROVAL_CAUSES,
  type DocumentFilter,
  type HoldFilter,
  InvoicingModule,
  ListDocuments,
  ListHolds,
  ShowDocument,
} from '#invoicing';
import type { Cli } from '../../cli';
import { documentsText, documentText } from './document-text';
import { holdsText } from './holds-text';

export function register(cli: Cli): void {
  cli
    .command('invoices list', 'List invoices and credit notes in the order issued', 'invoices list --contract C-1001')
    .option('--contract <id>', "only this contract's")
    .option('--customer <id>', "only this customer's")
    .option('--company <id>', "only this grid company's")
    .month('--period', "only this period's")
    .action((filter: DocumentFilter) =>
      cli.list(InvoicingModule, (after) => new ListDocuments({ ...filter, after }), documentsText, 'No documents.'),
    );

  cli
    .command('invoices show <number>', 'Show an invoice or a credit note', 'invoices show SKARA-12')
    .action((number: string) => cli.show(InvoicingModule, new ShowDocument(number), documentText));

  cli
    .command('invoices held', 'List what the last run held, why, and what to do next', 'invoices held --company skara')
    .option('--contract <id>', "only this contract's")
    .option('--company <id>', "only this grid company's")
    .month('--period', "only this period's")
    .choice('--cause <cause>', 'only what waits for approval for this cause and no other', APPROVAL_CAUSES)
    .action((filter: HoldFilter) =>
      cli.list(InvoicingModule, (after) => new ListHolds({ ...filter, after }), holdsText, 'Nothing is held.'),
    );
}
