import { quoted, ValidationError } from '#basics';
import { wholeText } from '#tables';
import {
  ListPrices,
  type Publication,
  PublishTariffs,
  readTariffFile,
  RepriceTariff,
  ShowTariff,
  TariffsModule,
  UpdateTariffs,
  writeTariffFile,
} from '#tariffs';
import { monthNamed } from '../arguments';
import type { Cli } from '../cli';
import { encodingOption, type FileOptions, fromFile } from '../input';
import { table } from '../table';

export function publishedText(publications: readonly Publication[]): string {
  return publications
    .map(
      ({ tariff, from, outcome, until }) =>
        `${tariff} from ${from}: ${outcome}.${until ? ` The version from ${until} takes over then.` : ''}`,
    )
    .join('\n');
}

function pricesFrom(pairs: readonly string[]): Record<string, string> {
  const prices = new Map<string, string>();
  for (const pair of pairs) {
    const [, code, price] = /^([^=]+)=(.*)$/.exec(pair) ?? [];
    if (code === undefined || price === undefined)
      throw new ValidationError('TODO', `${quoted(pair)} must be written CODE=PRICE`);
    if (prices.has(code)) throw new ValidationError('TODO', `${quoted(code)} is given twice`);
    prices.set(code, price);
  }
  return Object.fromEntries(prices);
}

export function register(cli: Cli): void {
  cli.command('tariffs list', 'List the tariffs', 'tariffs list').action(async () => {
    const { tariffs } = await cli.using([TariffsModule], ({ queries }) => queries.execute(new ListPrices()));
    cli.print(tariffs, () =>
      table(tariffs, [
        ['Tariff', (row) => row.id],
        ['Title', (row) => row.title],
        ['Direction', (row) => row.direction],
        ['Versions from', (row) => row.versions.join(', ')],
        ['A contract states', (row) => row.parameters.join(', ')],
      ]),
    );
  });

  cli
    .command('tariffs show <tariff>', 'Print a tariff as a file that `tariffs publish` takes', 'tariffs show skara/n3')
    .option('--month <YYYY-MM>', 'the version in force then (default: the latest)', monthNamed('--month'))
    .action(async (id: string, { month }: { month?: string }) => {
      cli.print(
        await cli.using([TariffsModule], ({ queries }) => queries.execute(new ShowTariff(id, month))),
        (tariff) => writeTariffFile(tariff).trimEnd(),
      );
    });

  cli
    .command('tariffs publish <file>', 'Publish the tariffs in a YAML file', 'tariffs publish our-tariffs.yaml')
    .addOption(encodingOption())
    .action(async (file: string, options: FileOptions) => {
      const command = new PublishTariffs(readTariffFile(file, await fromFile(file, options, wholeText)), cli.caller);
      cli.print(await cli.using([TariffsModule], ({ commands }) => commands.execute(command)), publishedText);
    });

  cli
    .command(
      'tariffs reprice <tariff> <CODE=PRICE...>',
      'Publish a version with these prices, in SEK per unit, and the rest as they were in that month',
      'tariffs reprice skara/n3 --from 2026-01 fixed=21000 transfer-other=0.043',
    )
    .requiredOption('--from <YYYY-MM>', 'the first month', monthNamed('--from'))
    .action(async (id: string, pairs: string[], { from }: { from: string }) => {
      const command = new RepriceTariff(id, from, pricesFrom(pairs), cli.caller);
      cli.print(await cli.using([TariffsModule], ({ commands }) => commands.execute(command)), publishedText);
    });

  cli
    .command(
      'tariffs update',
      "Bring this program's shipped tariffs and tax rates into an older store",
      'tariffs update',
    )
    .action(async () => {
      const updates = await cli.using([TariffsModule], ({ commands }) =>
        commands.execute(new UpdateTariffs(cli.caller)),
      );
      const lines = updates.map(
        ({ name, from, outcome }) =>
          `${name} from ${from}: ${outcome === 'kept' ? 'your own version is kept' : outcome}.`,
      );
      cli.print(updates, () => lines.join('\n') || 'The store has all that this program ships.');
    });
}
