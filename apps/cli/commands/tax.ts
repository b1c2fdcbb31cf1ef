import { ListPrices, SetEnergyTax, TariffsModule } from '#tariffs';
import { monthNamed } from '../arguments';
import type { Cli } from '../cli';
import { table } from '../table';

export function register(cli: Cli): void {
  cli
    .command(
      'tax set <öre>',
      'Set the standard energy tax per kWh, until the next rate or the end of that year',
      'tax set --from 2027-01 36.5',
    )
    .requiredOption('--from <YYYY-MM>', 'the first month', monthNamed('--from'))
    .option('--northern-deduction <öre>', 'how much lower the northern rate is (default: as before)')
    .action(async (standard: string, options: { from: string; northernDeduction?: string }) => {
      const rate = await cli.using([TariffsModule], ({ commands }) =>
        commands.execute(new SetEnergyTax({ ...options, standard }, cli.caller)),
      );
      if (Number(rate.standard) < Number(rate.northernDeduction)) {
        cli.note(`Warning: the rate is in öre, not kronor, and ${rate.standard} is less than the northern deduction.`);
      }
      cli.print(
        rate,
        () =>
          `The energy tax is ${rate.standard} öre/kWh from ${rate.from}, and ${rate.northernDeduction} öre less in the north.`,
      );
    });

  cli.command('tax list', 'Show the energy tax table', 'tax list').action(async () => {
    const { energyTax } = await cli.using([TariffsModule], ({ queries }) => queries.execute(new ListPrices()));
    cli.print(energyTax, () =>
      table(energyTax, [
        ['From', (row) => row.from],
        ['öre/kWh', (row) => row.standard, 'amount'],
        ['Northern deduction', (row) => row.northernDeduction, 'amount'],
      ]),
    );
  });
}
