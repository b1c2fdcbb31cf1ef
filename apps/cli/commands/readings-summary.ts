import { normalTimeText } from '#calendar';
import { channelsOf, MeteringModule, SummarizeReadings } from '#metering';
import type { Cli } from '../cli';
import { table } from '../table';

export function register(cli: Cli): void {
  cli
    .command(
      'readings summary',
      "Sum up a point's whole hours, per channel",
      'readings summary --point 735999100000000010',
    )
    .requiredOption('--point <id>', 'the metering point')
    .action(async ({ point }: { point: string }) => {
      const summary = await cli.using([MeteringModule], ({ queries }) => queries.execute(new SummarizeReadings(point)));
      cli.print(summary, () =>
        channelsOf(summary).length === 0
          ? `${point} has no whole hour.`
          : table(channelsOf(summary), [
              ['Channel', ([channel]) => channel],
              ['Hours', ([, figures]) => figures.hours, 'amount'],
              ['Estimated', ([, figures]) => figures.estimatedHours, 'amount'],
              ['kWh, kVArh', ([, figures]) => figures.energy, 'amount'],
              ['Peak kW, kVAr', ([, figures]) => figures.peak, 'amount'],
              ['Peak hour (normal time)', ([, figures]) => normalTimeText(figures.peakAt)],
            ]),
      );
    });
}
