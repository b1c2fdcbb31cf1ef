import type { Command } from '@nestjs/cqrs';
import { type Caller, grouped } from '#basics';
import { normalTimeText } from '#calendar';
import { fileSource } from '#formats';
import {
  type Imported,
  ImportInstallations,
  ImportOutages,
  ImportPoints,
  type ListedInstallation,
  type ListedOutage,
  type ListedPoint,
  ListInstallations,
  ListOutages,
  ListPoints,
  type MasterDataFile,
  MasterDataModule,
  type OutagesImported,
} from '#master-data';
import { ListUnknownMeters, MeteringModule, type UnknownMeter } from '#metering';
import type { Cli } from '../../cli';
import type { CliCommand } from '../../options';
import { table } from '../../table';
import { counted, sections } from '../../text';

type Import<Result> = new (file: MasterDataFile, caller: Caller) => Command<Result>;

function importing<Result extends Imported>(
  cli: Cli,
  command: CliCommand,
  Import: Import<Result>,
  noun: string,
  more?: (result: Result) => string,
): void {
  command.table().action(async (file: string, options: MasterDataFile['options']) => {
    const imported = await cli.execute(MasterDataModule, new Import({ source: fileSource(file), options }, cli.caller));
    const { added, amended, unchanged, leftOut } = imported;
    for (const what of leftOut) cli.note(`Left out of ${file}: ${what}`);
    const counts = `${counted(added, noun)} added, ${grouped(amended)} amended, ${grouped(unchanged)} unchanged.`;
    const rest = more?.(imported);
    cli.print(imported, () => sections(counts, rest));
  });
}

function compensationText({ compensation: { count, amount, unknown, items } }: OutagesImported): string {
  if (count === 0) return '';
  const rows = table(items, [
    ['Contract', 'contract'],
    ['Outages', ({ outages }) => outages.join(', ')],
    ['From, normal time', ({ from }) => timeOf(from)],
    ['Until', ({ until }) => timeOf(until)],
    ['Annual cost', (row) => row.annualCost ?? 'unknown', 'amount'],
    ['Compensation', (row) => row.amount ?? 'unknown', 'amount'],
    ['On the invoice for', 'period'],
  ]);
  return sections(
    rows,
    `${counted(count, 'outage period is', 'outage periods are')} owed compensation: ${grouped(amount)} in all${unknown > 0 ? `, and ${grouped(unknown)} unknown` : ''}.`,
    items.some(({ annualCost }) => annualCost === null) &&
      'Where no invoice gives the annual cost, import the outage again with "annualCost": { "CONTRACT": SEK }.',
    items.some((item) => item.annualCost !== null && item.amount === null) &&
      "Set the year's price base amount with `elnota base-amount set YEAR SEK`.",
  );
}

function withTimes(command: CliCommand): CliCommand {
  return command.option(
    '--time-zone <zone>',
    'for a table: the clock of times without an offset, normal or such as Europe/Stockholm',
  );
}

const timeOf = (instant: string | undefined): string | undefined => instant && normalTimeText(instant);

function pointsText(points: readonly ListedPoint[]): string {
  return table(points, [
    ['Point', 'id'],
    ['Grid area', 'gridArea'],
    ['Capacity, kW', 'capacityKw', 'amount'],
    ['Address', ({ address }) => address && `${address.street}, ${address.postalCode} ${address.city}`],
    ['Sum of', ({ sumOf }) => sumOf?.join(', ')],
  ]);
}

function installationsText(installations: readonly ListedInstallation[]): string {
  return table(installations, [
    ['Installation', 'id'],
    ['Meter', 'meter'],
    ['Point', 'meteringPoint'],
    ['Constant', 'constant', 'amount'],
    ['From, normal time', ({ from }) => timeOf(from)],
    ['Until', ({ until, cancelled }) => (cancelled ? 'cancelled' : timeOf(until))],
  ]);
}

function unknownText(meters: readonly UnknownMeter[]): string {
  return table(meters, [
    ['Meter', 'meter'],
    ['From, normal time', ({ from }) => timeOf(from)],
    ['Until', ({ until }) => timeOf(until)],
    ['Readings', 'readings', 'amount'],
  ]);
}

function outagesText(outages: readonly ListedOutage[]): string {
  return table(outages, [
    ['Outage', 'id'],
    ['Point', 'meteringPoint'],
    ['From, normal time', ({ from }) => timeOf(from)],
    ['Until', ({ until, cancelled }) => (cancelled ? 'cancelled' : timeOf(until))],
    ['Note', ({ compensated }) => (compensated === false ? 'not compensated' : undefined)],
  ]);
}

export function register(cli: Cli): void {
  const points = cli.command(
    'points import <file>',
    'Add or amend metering points by id, from JSON or a table',
    'points import points.json',
  );
  importing(cli, points, ImportPoints, 'point');
  cli
    .command('points list', 'List the registered metering points', 'points list --grid-area GOT')
    .option('--point <id>', 'only this one')
    .option('--grid-area <id>', 'only those in this grid area')
    .action((filter: ListPoints['filter']) =>
      cli.list(MasterDataModule, (after) => new ListPoints({ ...filter, after }), pointsText, 'No points.'),
    );

  const meters = cli.command(
    'meters import <file>',
    "Add or amend meters' installations by id, from JSON or a table",
    'meters import meters.json',
  );
  importing(cli, withTimes(meters), ImportInstallations, 'installation');
  cli
    .command('meters list', "List meters' installations", 'meters list --point 735999100000000010')
    .option('--point <id>', "only this point's")
    .option('--meter <id>', "only this meter's")
    .action((filter: ListInstallations['filter']) =>
      cli.list(
        MasterDataModule,
        (after) => new ListInstallations({ ...filter, after }),
        installationsText,
        'No installations.',
      ),
    );
  cli
    .command('meters unknown', 'List the meters with readings that no installation covers', 'meters unknown')
    .action(() =>
      cli.list(MeteringModule, (after) => new ListUnknownMeters({ after }), unknownText, 'No unknown meters.'),
    );

  const outages = cli.command(
    'outages import <file>',
    'Add or amend outages by id, from JSON or a table',
    'outages import outages.json',
  );
  importing(cli, withTimes(outages), ImportOutages, 'point outage', (imported) => {
    if (imported.compensation.unknown > 0) cli.needsPerson();
    return compensationText(imported);
  });
  cli
    .command('outages list', 'List outages, with a row for each point', 'outages list --point 735999100000000010')
    .option('--id <id>', 'only this outage')
    .option('--point <id>', "only this point's")
    .action((filter: ListOutages['filter']) =>
      cli.list(MasterDataModule, (after) => new ListOutages({ ...filter, after }), outagesText, 'No outages.'),
    );
}
