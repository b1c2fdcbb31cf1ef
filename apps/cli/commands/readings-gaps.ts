import type { Command } from 'commander';
import { groupBy } from '#basics';
import { normalTimeText } from '#calendar';
import {
  DEFAULT_MAX_DAYS,
  EstimateReadings,
  type Estimation,
  GapsModule,
  type ListedGap,
  ListGaps,
  type ShownGap,
} from '#gaps';
import type { Cli } from '../cli';
import { type Column, counted, table } from '../table';

const WHERE: Column<ShownGap>[] = [
  ['Point', (gap) => gap.point],
  ['Channel', (gap) => gap.channel],
  ['From (normal time)', (gap) => normalTimeText(gap.from)],
  ['Until', (gap) => normalTimeText(gap.until)],
  ['Hours', (gap) => gap.hours, 'amount'],
];

function held({ holds }: ShownGap): string {
  const byContract = [...groupBy(holds, ({ contract }) => contract)].map(([contract, own]) => {
    const periods = own.map(({ period }) => period);
    return `${contract} ${periods.length > 3 ? `${periods[0] ?? ''} to ${periods.at(-1) ?? ''}` : periods.join(', ')}`;
  });
  return byContract.join('; ');
}

function listed(gaps: readonly ListedGap[]): string {
  return table(gaps, [...WHERE, ['Total by registers', (gap) => gap.energy, 'amount'], ['Holds', held]]);
}

function described({ filled, skipped, filledGaps, skippedGaps, values }: Estimation, dryRun = false): string {
  if (filledGaps + skippedGaps === 0) return 'Nothing is missing.';
  const done = `${dryRun ? 'Would fill' : 'Filled'} ${counted(filledGaps, 'gap')} with ${counted(values, 'estimated value')}`;
  const parts = [
    filledGaps > 0 &&
      `${done}:\n${table(filled, [...WHERE, ['kWh, kVArh', (gap) => gap.energy, 'amount'], ['Method', (gap) => gap.methods.join(', ')]])}`,
    skippedGaps > 0 &&
      `Left ${counted(skippedGaps, 'gap')}:\n${table(skipped, [...WHERE, ['Why', (gap) => gap.cause]])}`,
    filledGaps + skippedGaps > filled.length + skipped.length && 'Only the first thousand are listed.',
    filledGaps > 0 && !dryRun && 'Run `elnota settle` to bill them. An estimate that decides a peak needs approval.',
  ];
  return parts.filter(Boolean).join('\n\n');
}

function withScope(command: Command): Command {
  return command
    .option('--point <id>', 'only this metering point')
    .option('--from <when>', 'the first day, or a time such as "2025-02-10 06:00" (normal time)')
    .option('--through <when>', 'the last day (default: yesterday), or the time at which the last hour ends');
}

export function register(cli: Cli): void {
  withScope(
    cli.command(
      'readings gaps',
      'List the hours that are missing, and the invoices that they hold',
      'readings gaps --through 2025-12-31',
    ),
  ).action((request: ListGaps['request']) =>
    cli.using([GapsModule], ({ queries }) => {
      async function* pages(): AsyncGenerator<ListedGap[]> {
        for (let after: string | null = '', count = 0; after !== null;) {
          const page: { gaps: ListedGap[]; next: string | null } = await queries.execute(
            new ListGaps({ ...request, after }),
          );
          yield page.gaps;
          if (page.next) cli.progress('gaps found', (count += page.gaps.length));
          after = page.next;
        }
      }
      return cli.printPages(pages(), listed, 'Nothing is missing.');
    }),
  );

  withScope(
    cli.command(
      'readings estimate',
      'Fill gaps with estimates, which give way to any value that comes later',
      'readings estimate --point 735999100000000010 --through 2025-02-28 --dry-run',
      'readings estimate --older-than-days 5',
    ),
  )
    .option('--older-than-days <days>', 'leave the last days alone, since their values may still come')
    .option('--max-days <days>', `leave longer gaps than this (default: ${DEFAULT_MAX_DAYS})`)
    .option('--dry-run', 'show the estimates, and store nothing')
    .action(async (request: EstimateReadings['request']) => {
      const command = new EstimateReadings(request, cli.caller);
      const result = await cli.using([GapsModule], ({ commands }) => commands.execute(command));
      cli.print(result, () => described(result, request.dryRun));
      if (result.skippedGaps > 0) cli.needsPerson();
    });
}
