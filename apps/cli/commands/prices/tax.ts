import { ListPrices, SetEnergyTax, TariffsModule } from '#tariffs';
import type { Cli } from '../../cli';
import { table } from '../../table';

export function register(cli: Cli): void {
  cli
    .command(
      'tax set <öre>',
      'Set the standard energy tax per kWh, until the next rate or the end of that year',
      'tax set --from 2027-01 36.5',
    )
    .requiredMonth('--from', 'the first month')
    .option('--northern-deduction <öre>', 'how much lower the northern rate is (default: as before)')
    .action(async (standard: string, options: { from: string; northernDeduction?: string }) => {
      const rate = await cli.execute(TariffsModule, new SetEnergyTax({ ...options, standard }, cli.caller));
      const { standard: ore, northernDeduction: less, from } = rate;
      if (Number(ore) < Number(less))
        cli.note(`Warning: the rate is in öre, not kronor, and ${ore} is less than the northern deduction.`);
      cli.print(rate, () => `The energy tax is ${ore} öre/kWh from ${from}, and ${less} öre less in the north.`);
    });

  cli.command('tax list', 'Show the energy tax table', 'tax list').action(async () => {
    const { energyTax } = await cli.execute(TariffsModule, new ListPrices());
    cli.print(energyTax, () =>
      table(energyTax, [
        ['From', 'from'],
        ['öre/kWh', 'standard', 'amount'],
        ['Northern deduction', 'northernDeduction', 'amount'],
      ]),
    );
  });
}
