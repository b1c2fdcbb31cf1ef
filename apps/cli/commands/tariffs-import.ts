import { parse, quoted } from '#basics';
import { parseJson, wholeText } from '#tables';
import { area, type EltariffImport, EltariffModule, ImportEltariff, type ImportOptions, slug } from '#tariffs';
import type { Cli } from '../cli';
import { encodingOption, type FileOptions, fromFile } from '../input';
import { table } from '../table';

function importText({ published, leftOut, notes }: EltariffImport): string {
  return [
    published.length === 0
      ? 'No tariff was published.'
      : table(published, [
          ['Tariff', (row) => row.tariff],
          ['From', (row) => row.from],
          ['Through', (row) => row.through],
          ['Outcome', (row) => row.outcome],
        ]),
    ...notes.map(({ name, text }) => `Note on ${quoted(name)}: ${text}.`),
    ...leftOut.map(({ name, text }) => `Left out ${quoted(name)}: ${text}.`),
  ].join('\n');
}

export function register(cli: Cli): void {
  cli
    .command(
      'tariffs import <file>',
      'Publish the tariffs of a response from the national tariff API, Eltariff',
      'tariffs import tariffs.json --company goteborg --area SE3',
    )
    .requiredOption('--company <id>', 'the first part of their ids', (written: string) =>
      parse(slug, written, '--company'),
    )
    .option('--area <area>', 'the bidding area, if a price follows the spot price', (written: string) =>
      parse(area, written, '--area'),
    )
    .addOption(encodingOption())
    .action(async (file: string, options: ImportOptions & FileOptions) => {
      const result = await fromFile(file, options, async (content) => {
        const command = new ImportEltariff(parseJson(await wholeText(content)), options, cli.caller);
        return cli.using([EltariffModule], ({ commands }) => commands.execute(command));
      });
      cli.print(result, importText);
      if (result.leftOut.length > 0) cli.needsPerson();
    });
}
