import { Decimal } from '#basics';
import { type Compared, InvoicingModule, type Preview, Settle, type Settled, type SettleOptions } from '#invoicing';
import { monthNamed } from '../arguments';
import type { Cli } from '../cli';
import { holdsText } from '../holds-text';
import { type Column, counted, table } from '../table';

const MAX_SHOWN_HOLDS = 20;

function change(amount: string, before: string | null): string {
  if (before === null || new Decimal(before).isZero()) return '';
  const percent = new Decimal(amount).minus(before).dividedBy(new Decimal(before).abs()).times(100).round();
  return `${percent.gt(0) ? '+' : ''}${percent.toString()} %`;
}

const COMPARED: Column<Compared>[] = [
  ['Amount', (row) => row.amount, 'amount'],
  ['Stands now', (row) => row.standing, 'amount'],
  ['Period before', (row) => row.previous, 'amount'],
  ['', (row) => change(row.amount, row.previous), 'amount'],
  ['Last year', (row) => row.lastYear, 'amount'],
  ['', (row) => change(row.amount, row.lastYear), 'amount'],
];

function previewsText(previews: readonly Preview[]): string[] {
  if (previews.length === 0) return [];
  if (!previews[0]?.lines) {
    return [
      table<Preview>(previews, [
        ['Contract', (row) => row.contract],
        ['Period', (row) => row.period],
        ...COMPARED,
        ['', (row) => (row.wouldBeHeld ? 'held' : row.reason)],
      ]),
    ];
  }
  return previews.map(({ lines = [], ...preview }) => {
    const heading = `${preview.contract} ${preview.period}${preview.wouldBeHeld ? ', held' : ''}${preview.reason ? `: ${preview.reason}` : ''}`;
    return `${heading}\n${table([...lines, { ...preview, code: 'Owed, with VAT' }], [['Line', (row) => row.code], ...COMPARED])}`;
  });
}

function settledText({ issued, held, outdated, previews }: Settled): string {
  const [issue, hold] = previews ? ['Would issue', 'would be held'] : ['Issued', 'held'];
  return [
    ...previewsText(previews ?? []),
    `${issue} ${counted(issued, 'document')}.${held.length > 0 ? ` ${counted(held.length, 'invoice')} ${hold}:` : ''}`,
    holdsText(held.slice(0, MAX_SHOWN_HOLDS)),
    held.length > MAX_SHOWN_HOLDS && '`elnota invoices held` lists them all.',
    outdated.length > 0 &&
      `${counted(outdated.length, 'invoice')} would be calculated otherwise by this version. \`--recalculate\` rebills them.`,
  ]
    .filter(Boolean)
    .join('\n\n');
}

export function register(cli: Cli): void {
  cli
    .command(
      'settle',
      'Issue all that is due up to a month, corrections too',
      'settle --through 2025-12',
      'settle --through 2025-12 --contract C-1001 --dry-run',
    )
    .requiredOption('--through <YYYY-MM>', 'the last period to settle', monthNamed('--through'))
    .option('--contract <id>', 'only this contract')
    .option('--dry-run', 'store nothing, and show what would be issued beside last period and last year')
    .option('--recalculate', 'also rebill what differs only because this version calculates otherwise')
    .action(async (options: SettleOptions) => {
      const settled = await cli.using([InvoicingModule], ({ commands }) =>
        commands.execute(new Settle(options, cli.caller)),
      );
      for (const warning of settled.warnings) cli.note(`Warning: ${warning}`);
      cli.print(settled, settledText);
      if (settled.held.length > 0) cli.needsPerson();
    });
}
