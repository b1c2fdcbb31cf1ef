import { type Books, type BooksRequest, ExportBooks, ExportsModule } from '#exports';
import type { Cli } from '../../cli';
import { table } from '../../table';
import { counted } from '../../text';
import { withMonths, writeExport } from './output';

function booksText({ documents, vouchers, accounts }: Books, path: string): string {
  const wrote = `Wrote ${counted(vouchers, 'voucher')} for ${counted(documents, 'document')} to ${path}.`;
  if (accounts.length === 0) return wrote;
  const sums = table(accounts, [
    ['Account', 'account'],
    ['Name', 'name'],
    ['Debit', ({ amount }) => (amount.startsWith('-') ? '' : amount), 'amount'],
    ['Credit', ({ amount }) => (amount.startsWith('-') ? amount.slice(1) : ''), 'amount'],
  ]);
  return `${sums}\n\n${wrote}`;
}

export function register(cli: Cli): void {
  const command = cli.command(
    'books',
    "Write a company's month as SIE 4 vouchers for the general ledger",
    'books --company skara --issued 2025-02 --out FAKT.SI',
    'books --company skara --period 2025-01 --accrual --out UPPLUPET.SI',
  );
  withMonths(command)
    .requiredOption('--company <id>', 'the grid company')
    .choice('--per <what>', 'what one voucher covers', ['document', 'day'], 'document')
    .option('--accrual', "instead, accrue the period's revenue on its last day, and reverse that on the days of issue")
    .option('--out <path>', 'a file (default: standard output)')
    .action(async ({ out, ...request }: BooksRequest & { out?: string }) => {
      const books = await cli.execute(ExportsModule, new ExportBooks(request, cli.progress));
      if (books.documents === 0) cli.note('Warning: there are no such documents.');
      await writeExport(cli, books, out, (path) => booksText(books, path));
    });
}
