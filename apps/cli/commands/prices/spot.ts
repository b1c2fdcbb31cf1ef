import { parse } from '#basics';
import { area, ImportSpotPrices, readSpotPrices, SPOT_UNITS, spotRows, type SpotUnit, TariffsModule } from '#tariffs';
import type { Cli } from '../../cli';
import { type FileOptions, fromFile } from '../../input';
import { table } from '../../table';

export function register(cli: Cli): void {
  cli
    .command(
      'spot import <file>',
      'Import spot prices, by the hour or the quarter, from a table of `start` and `price`',
      'spot import prices.csv --area SE3 --unit SEK/MWh',
    )
    .requiredOption('--area <area>', 'the bidding area, such as SE3', (written) => parse(area, written, '--area'))
    .requiredChoice('--unit <unit>', 'what the prices are in, without VAT', Object.keys(SPOT_UNITS))
    .encoding()
    .action(async (file: string, options: FileOptions & { area: string; unit: SpotUnit }) => {
      const { unit } = options;
      const prices = await fromFile(file, options, async (content) => readSpotPrices(await spotRows(content), unit));
      const months = await cli.execute(TariffsModule, new ImportSpotPrices(options.area, prices, cli.caller));
      cli.print(months, () =>
        table(months, [
          ['Month', 'month'],
          ['Prices', (row) => (row.changed ? 'stored' : 'unchanged')],
          ['Quarters without a price', 'missingQuarters', 'amount'],
        ]),
      );
    });
}
