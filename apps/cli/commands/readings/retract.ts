import { normalTimeText } from '#calendar';
import { CHANNELS, type DeliveredValues, MeteringModule, RetractReadings } from '#metering';
import type { Cli } from '../../cli';
import { table } from '../../table';
import { sections } from '../../text';

function valuesText(rows: readonly DeliveredValues[]): string {
  return table(rows, [
    ['Delivery', 'delivery'],
    ['Channel', 'channel'],
    ['From (normal time)', (row) => normalTimeText(row.from)],
    ['Until', (row) => normalTimeText(row.until)],
    ['Values', 'values', 'amount'],
    ['kWh, kVArh', 'energy', 'amount'],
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
    .reason()
    .choice('--channel <name>', 'only this channel', CHANNELS)
    .option(
      '--delivery <id>',
      "this delivery's values, as --dry-run or the import names it (default: those that count)",
    )
    .option('--dry-run', 'show what would be retracted, and what would then count')
    .action((request: RetractReadings['request']) =>
      cli.show(MeteringModule, new RetractReadings(request, cli.caller), ({ retracted, counting }) =>
        sections(
          `${request.dryRun ? 'Would retract' : 'Retracted'}:\n${valuesText(retracted)}`,
          counting.length > 0 ? `These count instead:\n${valuesText(counting)}` : 'No other values count in that span.',
          !request.dryRun && 'The next `elnota settle` corrects the invoices that this reaches.',
        ),
      ),
    );
}
