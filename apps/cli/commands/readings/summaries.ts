import { groupBy } from '#basics';
import { normalTimeText } from '#calendar';
import { channelsOf, MeteringModule, SummarizeReadings } from '#metering';
import { ListPeaks, type MonthPeaks, type PeakHour, RatingModule } from '#rating';
import type { Cli } from '../../cli';
import { type Column, table } from '../../table';
import { sections } from '../../text';

function peakColumns(heading: string, peakOf: (month: MonthPeaks) => PeakHour | null): Column<MonthPeaks>[] {
  const hourOf = (peak: PeakHour | null): string | null => peak && normalTimeText(peak.at).slice('YYYY-MM-'.length);
  return [
    [heading, (row) => peakOf(row)?.power, 'amount'],
    ['Day, hour', (row) => hourOf(peakOf(row))],
  ];
}

function peaksText(months: readonly MonthPeaks[]): string {
  const tables = [...groupBy(months, ({ channel }) => channel)].map(([channel, rows]) => {
    const peaks = table(rows, [
      ['Month', 'month'],
      ['kWh', 'energy', 'amount'],
      ...peakColumns('Peak kW', (row) => row.peak),
      ...peakColumns('High load kW', (row) => row.highLoadPeak),
      ...peakColumns('Reactive kVAr', (row) => row.reactivePeak),
      ['Missing h', (row) => row.missingHours || '', 'amount'],
      ['Estimated h', (row) => row.estimatedHours || '', 'amount'],
    ]);
    return `${channel}\n${peaks}`;
  });
  const hasDefaultWindow = months.some(({ highLoadPeak, highLoadWindow }) => highLoadPeak && !highLoadWindow);
  const note = hasDefaultWindow ? ' Where no tariff says what high load is, it is winter weekdays 06–22.' : '';
  return sections(...tables, `Hours are on normal time.${note}`);
}

export function register(cli: Cli): void {
  cli
    .command(
      'readings summary',
      "Sum up a point's whole hours, per channel",
      'readings summary --point 735999100000000010',
    )
    .requiredOption('--point <id>', 'the metering point')
    .action(async ({ point }: { point: string }) => {
      const summary = await cli.execute(MeteringModule, new SummarizeReadings(point));
      const rows = channelsOf(summary).map(([channel, sums]) => ({ channel, ...sums }));
      const text = table(rows, [
        ['Channel', 'channel'],
        ['Hours', 'hours', 'amount'],
        ['Estimated', 'estimatedHours', 'amount'],
        ['kWh, kVArh', 'energy', 'amount'],
        ['Peak kW, kVAr', 'peak', 'amount'],
        ['Peak hour (normal time)', (row) => normalTimeText(row.peakAt)],
      ]);
      cli.print(summary, () => (rows.length > 0 ? text : `${point} has no whole hour.`));
    });

  cli
    .command(
      'peaks',
      "Show a point's monthly energy, peak, high-load peak and reactive maximum",
      'peaks --point 735999100000000010',
    )
    .requiredOption('--point <id>', 'the metering point')
    .action(async ({ point }: { point: string }) => {
      const months = await cli.execute(RatingModule, new ListPeaks(point));
      cli.print(months, () => (months.length > 0 ? peaksText(months) : `${point} has no readings.`));
    });
}
