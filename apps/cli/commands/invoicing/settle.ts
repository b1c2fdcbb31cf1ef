import { Decimal, parse } from '#basics';
import { day } from '#calendar';
import { type Compared, InvoicingModule, type Preview, Settle, type Settled, type SettleOptions } from '#invoicing';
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
function previewsText(previews: readonly Preview[]): string[] {
  if (previews.length === 0) return [];
  if (!previews[0]?.lines) return [table(previews, SUMMARY)];
  return previews.map(({ lines = [], ...preview }) => {
    const heading = `${preview.contract} ${preview.period}${preview.wouldBeHeld ? ', held' : ''}${preview.reason ? `: ${preview.reason}` : ''}`;
    return `${heading}\n${table([...lines, { ...preview, code: 'Owed, with VAT' }], [['Line', 'code'], ...COMPARED])}`;
  });
}

function settledText({ issued, statements, stands, held, outdated, previews }: Settled): string {
  const [issue, hold] = previews ? ['Would issue', 'would be held'] : ['Issued', 'held'];
  return sections(
    ...previewsText(previews ?? []),
    `${issue} ${counted(issued, 'document')}${statements > 0 ? ` and ${counted(statements, 'statement')}` : ''}.${held.length > 0 ? ` ${counted(held.length, 'invoice')} ${hold}:` : ''}`,
    holdsText(held.slice(0, MAX_SHOWN_HOLDS)),
    held.length > MAX_SHOWN_HOLDS && '`elnota invoices held` lists them all.',
    stands > 0 &&
      `${counted(stands, 'correction is', 'corrections are')} too small or too old to issue. \`elnota report\` sums them.`,
    outdated.length > 0 &&
      `${counted(outdated.length, 'invoice')} would be calculated otherwise by this version. \`--recalculate\` rebills them.`,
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
    .option('--invoice-date <YYYY-MM-DD>', 'the day that its documents are dated (default: today)', (written) =>
      parse(day, written, '--invoice-date'),
    )
    .option('--dry-run', 'store nothing, and show what would be issued beside last period and last year')
    .option('--recalculate', 'also rebill what differs only because this version calculates otherwise')
    .action(async (options: SettleOptions) => {
      const settled = await cli.execute(InvoicingModule, new Settle(options, cli.caller));
      cli.warn(settled.warnings);
      cli.print(settled, settledText);
      if (settled.held.length > 0) cli.needsPerson();
    });
}
