import { basename } from 'node:path';
import { parse } from '#basics';
import { readSpotPrices, SPOT_UNITS, type SpotOptions, spotOptionsSchema } from '#formats';
import { area, ImportSpotPrices, TariffsModule } from '#tariffs';
import type { Cli } from '../../cli';
import { fromFile } from '../../input';
import { table } from '../../table';
import { labelled, sections } from '../../text';

export function register(cli: Cli): void {
  cli
    .command(
      'spot import <file>',
      'Import spot prices, by the hour or the quarter, from a table or from JSON',
      'spot import prices.csv --area SE3 --unit SEK/MWh',
    )
    .requiredOption('--area <area>', 'the bidding area, such as SE3', (written) => parse(area, written, '--area'))
    .requiredChoice('--unit <unit>', 'what the prices are in, without VAT', Object.keys(SPOT_UNITS))
    .timedTable()
    .action(async (file: string, given: SpotOptions) => {
      const options = parse(spotOptionsSchema, given);
      const read = await fromFile(file, options, (content) => readSpotPrices(content, options, basename(file)));
      const months = await cli.execute(TariffsModule, new ImportSpotPrices(options.area, read.prices, cli.caller));
      cli.warn(read.warnings ?? []);
      const facts = { Format: read.format, Columns: read.columns, Clock: read.clock, 'Left out': read.leftOut };
      cli.print(months, () =>
        sections(
          labelled(facts, 12, '').join('\n'),
          table(months, [
            ['Month', 'month'],
            ['Prices', (row) => (row.changed ? 'stored' : 'unchanged')],
            ['Quarters without a price', 'missingQuarters', 'amount'],
          ]),
        ),
      );
    });
}
