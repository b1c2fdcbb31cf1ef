import type { Command } from 'commander';
import { allPages, groupBy } from '#basics';
import { normalTimeText } from '#calendar';
import {
  DEFAULT_MAX_DAYS,
  EstimateReadings,
  type EstimationReport,
  GapsModule,
  type ListedGap,
  ListGaps,
  type GapSummary,
} from '#gaps';
import type { Cli } from '../../cli';
import { type Column, table } from '../../table';
import { counted, sections } from '../../text';

const GAP_COLUMNS: Column<GapSummary>[] = [
  ['Point', 'point'],
  ['Channel', 'channel'],
  ['From (normal time)', (gap) => normalTimeText(gap.from)],
  ['Until', (gap) => normalTimeText(gap.until)],
  ['Hours', 'hours', 'amount'],
];

function heldText({ holds }: GapSummary): string {
  const byContract = [...groupBy(holds, ({ contract }) => contract)].map(([contract, own]) => {
    const periods = own.map(({ period }) => period);
    return `${contract} ${periods.length > 3 ? `${periods[0] ?? ''} to ${periods.at(-1) ?? ''}` : periods.join(', ')}`;
  });
  return byContract.join('; ');
}

function gapsText(gaps: readonly ListedGap[]): string {
  return table(gaps, [...GAP_COLUMNS, ['Total by registers', 'energy', 'amount'], ['Holds', heldText]]);
}

function estimationText(
  { filled, skipped, filledGaps, skippedGaps, values }: EstimationReport,
  dryRun = false,
): string {
  if (filledGaps + skippedGaps === 0) return 'Nothing is missing.';
  const done = `${dryRun ? 'Would fill' : 'Filled'} ${counted(filledGaps, 'gap')} with ${counted(values, 'estimated value')}`;
  return sections(
    filledGaps > 0 &&
      `${done}:\n${table(filled, [...GAP_COLUMNS, ['kWh, kVArh', 'energy', 'amount'], ['Method', (gap) => gap.methods.join(', ')]])}`,
    skippedGaps > 0 && `Left ${counted(skippedGaps, 'gap')}:\n${table(skipped, [...GAP_COLUMNS, ['Why', 'cause']])}`,
    filledGaps + skippedGaps > filled.length + skipped.length && 'Only the first thousand are listed.',
    filledGaps > 0 && !dryRun && 'Run `elnota settle` to bill them. An estimate that decides a peak needs approval.',
  );
}

function withScope(command: Command): Command {
  return command
    .option('--point <id>', 'only this metering point')
    .option('--from <when>', 'the first day, or a time such as "2025-02-10 06:00" (normal time)')
    .option('--through <when>', 'the last day (default: yesterday), or the time at which the last hour ends');
}

export function register(cli: Cli): void {
  const list = cli.command(
    'readings gaps',
    'List the hours that are missing, and the invoices that they hold',
    'readings gaps --through 2025-12-31',
  );
  withScope(list).action((request: ListGaps['request']) =>
    cli.using([GapsModule], ({ queries }) => {
      let count = 0;
      const pages = allPages(async (after = '') => {
        const { gaps, next } = await queries.execute(new ListGaps({ ...request, after }));
        if (next) cli.progress('gaps found', (count += gaps.length));
        return { items: gaps, next };
      });
      return cli.printPages(pages, gapsText, 'Nothing is missing.');
    }),
  );

  const estimate = cli.command(
    'readings estimate',
    'Fill gaps with estimates, which give way to any value that comes later',
    'readings estimate --point 735999100000000010 --through 2025-02-28 --dry-run',
    'readings estimate --older-than-days 5',
  );
  withScope(estimate)
    .option('--older-than-days <days>', 'leave the last days alone, since their values may still come')
    .option('--max-days <days>', `leave longer gaps than this (default: ${DEFAULT_MAX_DAYS})`)
    .option('--dry-run', 'show the estimates, and store nothing')
    .action(async (request: EstimateReadings['request']) => {
      const result = await cli.execute(GapsModule, new EstimateReadings(request, cli.caller));
      cli.print(result, () => estimationText(result, request.dryRun));
      if (result.skippedGaps > 0) cli.needsPerson();
    });
}
