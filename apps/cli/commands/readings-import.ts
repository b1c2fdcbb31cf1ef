import { Option } from 'commander';
import { grouped } from '#basics';
import { normalTimeText } from '#calendar';
import { type FileReport, fileSource, FormatsModule, ImportReadings } from '#formats';
import { CHANNELS, channelsOf } from '#metering';
import type { Cli } from '../cli';
import { encodingOption } from '../input';
import { counted } from '../table';

const OUTCOMES: Record<FileReport['outcome'], string> = {
  imported: 'imported',
  resumed: 'completed an earlier import of',
  'already-imported': 'nothing changed, since it is already imported with its',
  'dry-run': 'would import',
};

function describe(file: FileReport): string {
  const { from, until } = file;
  const facts: [string, readonly (string | null | undefined)[]][] = [
    ['Format', [file.format]],
    ['Columns', file.columns ?? []],
    ['Clock', [file.clock]],
    ['Resolution', [file.resolutionMinutes.map((minutes) => `${minutes} minutes`).join(', ')]],
    ['Span', [from && until && `${normalTimeText(from)} to ${normalTimeText(until)}, normal time`]],
    [
      'Energy',
      channelsOf(file.energy).map(([name, sum]) => `${name} ${grouped(sum)} ${name[0] === 'a' ? 'kWh' : 'kVArh'}`),
    ],
    ['Left out', file.leftOut ?? []],
    ['Delivery', [file.delivery]],
  ];
  return [
    `${file.name}: ${OUTCOMES[file.outcome]} ${counted(file.values, 'value')} for ${counted(file.points, 'point')}`,
    ...facts.flatMap(([heading, lines]) =>
      lines.filter(Boolean).map((line, index) => `  ${(index === 0 ? heading : '').padEnd(12)}${line ?? ''}`),
    ),
  ].join('\n');
}

export function register(cli: Cli): void {
  cli
    .command(
      'readings import <file...>',
      'Import readings: messages (.jsonl), a table (CSV, xlsx), IEC 61968-9 or UTILTS E66',
      'readings import january.jsonl',
      'readings import export.csv --point 735999100000000010 --dry-run',
    )
    .option('--point <id>', 'the metering point, for a file that names none')
    .addOption(new Option('--channel <name>', 'the channel, for a file that names none').choices(CHANNELS))
    .option('--time-zone <zone>', 'the clock of times without an offset: normal (UTC+1), or such as Europe/Stockholm')
    .addOption(new Option('--stamp <edge>', 'which end of its interval a time stands for').choices(['start', 'end']))
    .option('--unit <unit>', 'the unit, for a file that names none: Wh, kWh, MWh, or mean W, kW, MW')
    .addOption(new Option('--date-order <order>', 'how to read a date such as 01/02/2025').choices(['dmy', 'mdy']))
    .addOption(new Option('--decimal <mark>', 'how to read a number such as 1,234').choices(['point', 'comma']))
    .addOption(new Option('--resolution <minutes>', 'for rows too few to show it').choices(['5', '15', '30', '60']))
    .option('--constant <number>', "the meter's constant, for registers")
    .option('--column <header>', 'the one column of values to read')
    .option('--sheet <name>', 'the sheet to read, in a workbook with several tables')
    .addOption(encodingOption())
    .option('--again', 'import a file once more, such as after its values were retracted')
    .option('--dry-run', 'show how the files would be read, and store nothing')
    .action(async (paths: string[], { again, ...options }: ImportReadings['options'] & { again?: boolean }) => {
      const sources = paths.map((path) => fileSource(path, again));
      const command = new ImportReadings(sources, options, cli.caller);
      const result = await cli.using([FormatsModule], ({ commands }) => commands.execute(command));
      cli.print(result, ({ files }) => files.map(describe).join('\n\n'));
    });
}
