import { grouped } from '#basics';
import { ListPrices, SetBaseAmount, TariffsModule } from '#tariffs';
import type { Cli } from '../../cli';
import { table } from '../../table';

export function register(cli: Cli): void {
  cli
    .command(
      'base-amount set <year> <SEK>',
      "Set a year's price base amount, which gives the least compensation for an outage",
      'base-amount set 2028 60100',
    )
    .action((year: string, amount: string) =>
      cli.show(
        TariffsModule,
        new SetBaseAmount({ year, amount }, cli.caller),
        (set) => `The price base amount of ${set.year} is ${grouped(set.amount)} kr.`,
      ),
    );

  cli.command('base-amount list', 'Show the price base amounts', 'base-amount list').action(async () => {
    const { baseAmounts } = await cli.execute(TariffsModule, new ListPrices());
    cli.print(baseAmounts, () =>
      table(baseAmounts, [
        ['Year', ({ year }) => String(year)],
        ['SEK', 'amount', 'amount'],
      ]),
    );
  });
}
