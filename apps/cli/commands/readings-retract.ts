import { Option } from 'commander';
import { normalTimeText } from '#calendar';
import { CHANNELS, type DeliveredValues, MeteringModule, RetractReadings } from '#metering';
import type { Cli } from '../cli';
import { table } from '../table';

function listed(rows: readonly DeliveredValues[]): string {
  return table(rows, [
    ['Delivery', (row) => row.delivery],
    ['Channel', (row) => row.channel],
    ['From (normal time)', (row) => normalTimeText(row.from)],
    ['Until', (row) => normalTimeText(row.until)],
    ['Values', (row) => row.values, 'amount'],
    ['kWh, kVArh', (row) => row.energy, 'amount'],
  ]);
}

export function register(cli: Cli): void {
  cli
    .command(
      'readings retract',
      'Take back values, such as those sent to the wrong point, so that the next best count',
      'readings retract --point 735999100000000010 --from 2025-02-10 --through 2025-02-12 --reason "Wrong point" --dry-run',
    )
    .requiredOption('--point <id>', 'the metering point')
    .requiredOption('--from <when>', 'the first day, or a time such as "2025-02-10 06:00" (normal time)')
    .requiredOption('--through <when>', 'the last day, or the time at which the last interval ends')
    .requiredOption('--reason <text>', 'why, for the log')
    .addOption(new Option('--channel <name>', 'only this channel').choices(CHANNELS))
    .option(
      '--delivery <id>',
      "this delivery's values, as --dry-run or the import names it (default: those that count)",
    )
    .option('--dry-run', 'show what would be retracted, and what would then count')
    .action(async (request: RetractReadings['request']) => {
      const command = new RetractReadings(request, cli.caller);
      const result = await cli.using([MeteringModule], ({ commands }) => commands.execute(command));
      cli.print(result, ({ retracted, counting }) =>
        [
          `${request.dryRun ? 'Would retract' : 'Retracted'}:\n${listed(retracted)}`,
          counting.length > 0 ? `These count instead:\n${listed(counting)}` : 'No other values count in that span.',
          ...(request.dryRun ? [] : ['The next `elnota settle` corrects the invoices that this reaches.']),
        ].join('\n\n'),
      );
    });
}
