import { partition } from 'es-toolkit/array/partition';
import { parse, quoted, ValidationError } from '#basics';
import { addMonths } from '#calendar';
import { type ExamplesTested, faultsText, readTestedTariffs, testExamples } from '#rating/rules';
import { parseJson, wholeText } from '#tables';
import {
  area,
  doubtsAbout,
  type EltariffImport,
  EltariffModule,
  ImportEltariff,
  type ImportOptions,
  ListPrices,
  type Publication,
  PublishTariffs,
  readWithExamples,
  RepriceTariffs,
  ShowTariff,
  slug,
  TariffsModule,
  UpdateTariffs,
  writeTariffFile,
} from '#tariffs';
import type { Cli } from '../../cli';
import { type FileOptions, fromFile } from '../../input';
import { table } from '../../table';
import { counted, lines } from '../../text';

function publishedText(publications: readonly Publication[]): string {
  const said = publications.map(({ tariff, from, through, outcome, until, earlierPrices = {} }) => {
    const earlier = Object.entries(earlierPrices).flatMap(([name, price]) =>
      price === null ? [] : `${name} was ${price}`,
    );
    const isLeftOpen = through !== undefined && (until === undefined || until > addMonths(through, 1));
    const end = isLeftOpen ? ` It ends with ${through}, and later months are held until they have prices.` : '';
    return `${tariff} from ${from}: ${outcome}${earlier.length > 0 ? ` (${earlier.join(', ')})` : ''}.${end}${until ? ` The version from ${until} takes over then, with its own prices.` : ''}`;
  });
  return said.join('\n');
}

function testedText({ examples, untested }: ExamplesTested): string {
  const failed = examples.filter(({ faults }) => faults.length > 0);
  return lines(
    ...failed.flatMap(faultsText),
    `${counted(examples.length - failed.length, 'example')} of ${examples.length} came out as stated.`,
    untested.length > 0 && `There is no example for ${untested.join(', ')}.`,
  );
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
  if (prices.size === 0) throw new ValidationError('missing', 'give at least one price, as CODE=PRICE');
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
    .command(
      'tariffs test <file>',
      'Check a YAML file of tariffs and its worked examples, and store nothing',
      'tariffs test our-tariffs.yaml',
    )
    .encoding()
    .action(async (file: string, options: FileOptions) => {
      const tested = testExamples(readWithExamples(file, await fromFile(file, options, wholeText)));
      cli.warn(tested.warnings);
      cli.print(tested, testedText);
      if (!tested.ok) cli.needsPerson();
    });

  cli
    .command(
      'tariffs publish <file>',
      'Publish the tariffs in a YAML file, if its examples hold',
      'tariffs publish our-tariffs.yaml',
    )
    .encoding()
    .action(async (file: string, options: FileOptions) => {
      const command = new PublishTariffs(readTestedTariffs(file, await fromFile(file, options, wholeText)), cli.caller);
      cli.warn(command.tariffs.flatMap(doubtsAbout));
      await cli.show(TariffsModule, command, publishedText);
    });

  cli
    .command(
      'tariffs reprice <tariff> <CODE=PRICE...>',
      'Publish a version of one or more tariffs with these prices, in SEK per unit, and the rest as they were in that month',
      'tariffs reprice skara/n3 --from 2026-01 fixed=21000 transfer-other=0.043',
      'tariffs reprice gotene/16a gotene/20a --from 2026-01 --through 2026-01 transfer=0.185',
      "tariffs reprice 'skara/*' --from 2026-01 grid-benefit-high-load=0.03",
    )
    .requiredMonth('--from', 'the first month')
    .month('--through', 'the last month; later ones are held until they are priced')
    .action((first: string, rest: string[], { from, through }: { from: string; through?: string }) => {
      const [others, pairs] = partition(rest, (word) => /^[^=]+\/[^=]+$/.test(word));
      const repricing = { tariffs: [first, ...others], from, through, prices: pricesFrom(pairs) };
      return cli.show(TariffsModule, new RepriceTariffs(repricing, cli.caller), publishedText);
    });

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
      'tariffs import tariffs.json --company linkoping --org-number 556483-4926',
    )
    .requiredOption('--company <id>', 'the first part of their ids', (written) => parse(slug, written, '--company'))
    .option('--org-number <number>', 'take only the tariffs of the company with this organisation number')
    .option('--area <area>', 'the bidding area of a spot price, where the response names none', (written) =>
      parse(area, written, '--area'),
    )
    .option('--tariff-area <NAME=AREA...>', "one tariff's bidding area, whatever the response says")
    .option('--hourly-spot-mean', "bill each hour at the mean of its quarters' spot prices")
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
