import { Decimal, MAX_PAGE, parse, whole } from '#basics';
import { day } from '#calendar';
import { type Compared, InvoicingModule, type Preview, Settle, type SettledRun, type SettleOptions } from '#invoicing';
import type { Cli } from '../../cli';
import { type Column, table } from '../../table';
import { counted, sections } from '../../text';
import { holdsText } from './holds-text';

const MAX_SHOWN_HOLDS = 20;

function percentChange(amount: string, before: string | null): string {
  if (before === null || new Decimal(before).isZero()) return '';
  const percent = new Decimal(amount).minus(before).dividedBy(new Decimal(before).abs()).times(100).round();
  return `${percent.gt(0) ? '+' : ''}${percent.toString()} %`;
}

const COMPARED: Column<Compared>[] = [
  ['Amount', 'amount', 'amount'],
  ['Stands now', 'standing', 'amount'],
  ['Period before', 'previous', 'amount'],
  ['', (row) => percentChange(row.amount, row.previous), 'amount'],
  ['Last year', 'lastYear', 'amount'],
  ['', (row) => percentChange(row.amount, row.lastYear), 'amount'],
];

const SUMMARY: Column<Preview>[] = [
  ['Contract', 'contract'],
  ['Period', 'period'],
  ...COMPARED,
  ['', (row) => (row.wouldBeHeld ? 'held' : row.reason)],
];

/** A dry run of one contract has each period's lines, and a table for each period. */
function previewsText(previews: readonly Preview[]): string {
  if (!previews[0]?.lines) return table(previews, SUMMARY);
  return sections(
    ...previews.map(({ lines = [], ...preview }) => {
      const heading = `${preview.contract} ${preview.period}${preview.wouldBeHeld ? ', held' : ''}${preview.reason ? `: ${preview.reason}` : ''}`;
      return `${heading}\n${table([...lines, { ...preview, code: 'Owed, with VAT' }], [['Line', 'code'], ...COMPARED])}`;
    }),
  );
}

function* pagesOf<T>(items: Iterable<T>, size: number): Generator<T[]> {
  const page: T[] = [];
  for (const item of items) if (page.push(item) === size) yield page.splice(0);
  if (page.length > 0) yield page;
}

function* settledText(settled: SettledRun): Generator<string> {
  for (const page of pagesOf(settled.previews ?? [], MAX_PAGE)) yield `${previewsText(page)}\n\n`;
  yield summaryText(settled);
}

function summaryText({ issued, statements, stands, held, heldCount, outdatedCount, previews }: SettledRun): string {
  const [issue, hold] = previews ? ['Would issue', 'would be held'] : ['Issued', 'held'];
  const [shown = []] = pagesOf(held, MAX_SHOWN_HOLDS);
  return sections(
    `${issue} ${counted(issued, 'document')}${statements > 0 ? ` and ${counted(statements, 'statement')}` : ''}.${heldCount > 0 ? ` ${counted(heldCount, 'invoice')} ${hold}:` : ''}`,
    holdsText(shown),
    heldCount > shown.length &&
      (previews ? 'With `--json` and no `--limit`, all are listed.' : '`elnota invoices held` lists them all.'),
    stands > 0 &&
      `${counted(stands, 'correction is', 'corrections are')} too small or too old to issue. \`elnota report\` sums them.`,
    outdatedCount > 0 &&
      `${counted(outdatedCount, 'invoice')} would be calculated otherwise by this version. \`--recalculate\` rebills them.`,
  );
}

export function register(cli: Cli): void {
  cli
    .command(
      'settle',
      'Issue all that is due up to a month, corrections too',
      'settle --through 2025-12',
      'settle --through 2025-12 --contract C-1001 --dry-run',
    )
    .requiredMonth('--through', 'the last period to settle')
    .option('--contract <id>', 'only this contract')
    .option('--company <id>', "only this grid company's contracts")
    .option('--limit <count>', 'list at most this many holds and previews (default: all)', (written) =>
      parse(whole(0, 1e9), written, '--limit'),
    )
    .option('--invoice-date <YYYY-MM-DD>', 'the day that its documents are dated (default: today)', (written) =>
      parse(day, written, '--invoice-date'),
    )
    .option('--dry-run', 'store nothing, and show what would be issued beside last period and last year')
    .option('--recalculate', 'also rebill what differs only because this version calculates otherwise')
    .action(async (options: SettleOptions) => {
      const settled = await cli.execute(InvoicingModule, new Settle(options, cli.caller));
      cli.warn(settled.warnings);
      await cli.printLong(settled, settledText);
      if (settled.heldCount > 0) cli.needsPerson();
    });
}
