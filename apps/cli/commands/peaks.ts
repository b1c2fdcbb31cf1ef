import { groupBy } from '#basics';
import { normalTimeText } from '#calendar';
import { ListPeaks, type MonthPeaks, type PeakHour, RatingModule } from '#rating';
import type { Cli } from '../cli';
import { type Column, table } from '../table';

function peakColumns(heading: string, peakOf: (month: MonthPeaks) => PeakHour | null): Column<MonthPeaks>[] {
  return [
    [heading, (row) => peakOf(row)?.power, 'amount'],
    [
      'Day, hour',
      (row) => {
        const peak = peakOf(row);
        return peak && normalTimeText(peak.at).slice(8);
      },
    ],
  ];
}

function peaksText(months: readonly MonthPeaks[]): string {
  const tables = [...groupBy(months, ({ channel }) => channel)].map(([channel, rows]) => {
    const figures = table<MonthPeaks>(rows, [
      ['Month', (row) => row.month],
      ['kWh', (row) => row.energy, 'amount'],
      ...peakColumns('Peak kW', (row) => row.peak),
      ...peakColumns('High load kW', (row) => row.highLoadPeak),
      ...peakColumns('Reactive kVAr', (row) => row.reactivePeak),
      ['Missing h', (row) => row.missingHours || '', 'amount'],
      ['Estimated h', (row) => row.estimatedHours || '', 'amount'],
    ]);
    return `${channel}\n${figures}`;
  });
  const general = months.some(({ highLoadPeak, highLoadWindow }) => highLoadPeak && !highLoadWindow);
  return [
    ...tables,
    `Hours are on normal time.${general ? ' Where no tariff says what high load is, it is winter weekdays 06–22.' : ''}`,
  ].join('\n\n');
}

export function register(cli: Cli): void {
  cli
    .command(
      'peaks',
      "Show a point's monthly energy, peak, high-load peak and reactive maximum",
      'peaks --point 735999100000000010',
    )
    .requiredOption('--point <id>', 'the metering point')
    .action(async ({ point }: { point: string }) => {
      const months = await cli.using([RatingModule], ({ queries }) => queries.execute(new ListPeaks(point)));
      cli.print(months, () => (months.length > 0 ? peaksText(months) : `${point} has no readings.`));
    });
}
