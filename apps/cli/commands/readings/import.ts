import { grouped } from '#basics';
import { normalTimeText } from '#calendar';
import { type FileReport, fileSource, FormatsModule, ImportReadings } from '#formats';
import { CHANNELS, channelsOf } from '#metering';
import type { Cli } from '../../cli';
import { counted, labelled, lines } from '../../text';

const OUTCOMES: Record<FileReport['outcome'], string> = {
  imported: 'imported',
  resumed: 'completed an earlier import of',
  'already-imported': 'nothing changed, since it is already imported with its',
  'dry-run': 'would import',
};

function fileText(file: FileReport): string {
  const { name, outcome, values, registers, points, meters, from, until } = file;
  const facts = {
    Format: file.format,
    Columns: file.columns,
    Clock: file.clock,
    Resolution: file.resolutionMinutes.map((minutes) => `${minutes} minutes`).join(', '),
    Span: from && until && `${normalTimeText(from)} to ${normalTimeText(until)}, normal time`,
    Energy: channelsOf(file.energy).map(
      ([of, sum]) => `${of} ${grouped(sum)} ${of.startsWith('active') ? 'kWh' : 'kVArh'}`,
    ),
    'Left out': file.leftOut,
    Delivery: file.delivery,
  };
  const either = (one: string, count: number, other: string, otherCount: number): string =>
    [
      ...(count > 0 || otherCount === 0 ? [counted(count, one)] : []),
      ...(otherCount > 0 ? [counted(otherCount, other)] : []),
    ].join(' and ');
  const what = `${either('value', values, 'register', registers)} for ${either('point', points, 'meter', meters)}`;
  const heading = `${name}: ${OUTCOMES[outcome]} ${what}`;
  return lines(heading, ...labelled(facts, 12));
}

export function register(cli: Cli): void {
  cli
    .command(
      'readings import <file...>',
      'Import readings: messages (.jsonl), a table (CSV, xlsx), IEC 61968-9 or UTILTS',
      'readings import january.jsonl',
      'readings import export.csv --point 735999100000000010 --dry-run',
    )
    .option('--point <id>', 'the metering point, for a file that names none')
    .choice('--channel <name>', 'the channel, for a file that names none', CHANNELS)
    .option('--unit <unit>', 'the unit, for a file that names none: Wh, kWh, MWh, or mean W, kW, MW')
    .choice('--measure <kind>', "whether a table's values are each interval's energy or a counter", [
      'energy',
      'register',
    ])
    .choice('--resolution <minutes>', 'for rows too few to show it', ['5', '15', '30', '60'])
    .option('--constant <number>', "the meter's constant, for registers")
    .timedTable()
    .option('--again', 'import a file once more, such as after its values were retracted')
    .option('--dry-run', 'show how the files would be read, and store nothing')
    .action(async (paths: string[], { again, ...options }: ImportReadings['options'] & { again?: boolean }) => {
      const sources = paths.map((path) => fileSource(path, again));
      const command = new ImportReadings(sources, options, cli.caller);
      const report = await cli.execute(FormatsModule, command);
      cli.warn(report.files.flatMap(({ name, warnings = [] }) => warnings.map((warning) => `${name}: ${warning}`)));
      cli.print(report, ({ files }) => files.map(fileText).join('\n\n'));
    });
}
