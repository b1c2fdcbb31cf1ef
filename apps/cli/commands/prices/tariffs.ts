import { parse, quoted, ValidationError } from '#basics';
import { parseJson, wholeText } from '#tables';
import {
  area,
  type EltariffImport,
  EltariffModule,
  ImportEltariff,
  type ImportOptions,
  ListPrices,
  type Publication,
  PublishTariffs,
  readTariffFile,
  RepriceTariff,
  ShowTariff,
  slug,
  TariffsModule,
  UpdateTariffs,
  writeTariffFile,
} from '#tariffs';
import type { Cli } from '../../cli';
import { type FileOptions, fromFile } from '../../input';
import { table } from '../../table';

function publishedText(publications: readonly Publication[]): string {
  const said = publications.map(({ tariff, from, outcome, until }) => {
    return `${tariff} from ${from}: ${outcome}.${until ? ` The version from ${until} takes over then.` : ''}`;
  });
  return said.join('\n');
}

function pricesFrom(pairs: readonly string[]): Record<string, string> {
  const prices = new Map<string, string>();
  for (const pair of pairs) {
    const [, code, price] = /^([^=]+)=(.*)$/.exec(pair) ?? [];
    if (code === undefined || price === undefined)
      throw new ValidationError('invalid', `${quoted(pair)} must be written CODE=PRICE`);
    if (prices.has(code)) throw new ValidationError('duplicate', `${quoted(code)} is given twice`);
    prices.set(code, price);
  }
  return Object.fromEntries(prices);
}

function importText({ published, leftOut, notes }: EltariffImport): string {
  return [
    published.length === 0
      ? 'No tariff was published.'
      : table(published, [
          ['Tariff', 'tariff'],
          ['From', 'from'],
          ['Through', 'through'],
          ['Outcome', 'outcome'],
        ]),
    ...notes.map(({ name, text }) => `Note on ${quoted(name)}: ${text}.`),
    ...leftOut.map(({ name, text }) => `Left out ${quoted(name)}: ${text}.`),
  ].join('\n');
}

export function register(cli: Cli): void {
  cli.command('tariffs list', 'List the tariffs', 'tariffs list').action(async () => {
    const { tariffs } = await cli.execute(TariffsModule, new ListPrices());
    cli.print(tariffs, () =>
      table(tariffs, [
        ['Tariff', 'id'],
        ['Title', 'title'],
        ['Direction', 'direction'],
        ['Versions from', (row) => row.versions.join(', ')],
        ['A contract states', (row) => row.parameters.join(', ')],
      ]),
    );
  });

  cli
    .command('tariffs show <tariff>', 'Print a tariff as a file that `tariffs publish` takes', 'tariffs show skara/n3')
    .month('--month', 'the version in force then (default: the latest)')
    .action((id: string, { month }: { month?: string }) =>
      cli.show(TariffsModule, new ShowTariff(id, month), (tariff) => writeTariffFile(tariff).trimEnd()),
    );

  cli
    .command('tariffs publish <file>', 'Publish the tariffs in a YAML file', 'tariffs publish our-tariffs.yaml')
    .encoding()
    .action(async (file: string, options: FileOptions) => {
      const command = new PublishTariffs(readTariffFile(file, await fromFile(file, options, wholeText)), cli.caller);
      await cli.show(TariffsModule, command, publishedText);
    });

  cli
    .command(
      'tariffs reprice <tariff> <CODE=PRICE...>',
      'Publish a version with these prices, in SEK per unit, and the rest as they were in that month',
      'tariffs reprice skara/n3 --from 2026-01 fixed=21000 transfer-other=0.043',
    )
    .requiredMonth('--from', 'the first month')
    .action((id: string, pairs: string[], { from }: { from: string }) =>
      cli.show(TariffsModule, new RepriceTariff(id, from, pricesFrom(pairs), cli.caller), publishedText),
    );

  cli
    .command(
      'tariffs update',
      "Bring this program's shipped tariffs and tax rates into an older store",
      'tariffs update',
    )
    .action(async () => {
      const updates = await cli.execute(TariffsModule, new UpdateTariffs(cli.caller));
      const lines = updates.map(
        ({ name, from, outcome }) =>
          `${name} from ${from}: ${outcome === 'kept' ? 'your own version is kept' : outcome}.`,
      );
      cli.print(updates, () => lines.join('\n') || 'The store has all that this program ships.');
    });

  cli
    .command(
      'tariffs import <file>',
      'Publish the tariffs of a response from the national tariff API, Eltariff',
      'tariffs import tariffs.json --company goteborg --area SE3',
    )
    .requiredOption('--company <id>', 'the first part of their ids', (written) => parse(slug, written, '--company'))
    .option('--area <area>', 'the bidding area, if a price follows the spot price', (written) =>
      parse(area, written, '--area'),
    )
    .encoding()
    .action(async (file: string, options: ImportOptions & FileOptions) => {
      const result = await fromFile(file, options, async (content) => {
        const command = new ImportEltariff(parseJson(await wholeText(content)), options, cli.caller);
        return cli.execute(EltariffModule, command);
      });
      cli.print(result, importText);
      if (result.leftOut.length > 0) cli.needsPerson();
    });
}
