import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { type Caller, decimal, parse } from '#basics';
import type { Month } from '#calendar';
import { Store } from '#event-store';
import { changePrices } from './change-prices';
import { EnergyTaxSet, type TaxRate } from './rules/events';

const standardRate = decimal.refine((ore) => Number(ore) <= 1000, 'must be at most 1000 öre per kWh');

/** Sets the standard rate, in öre per kWh. The northern deduction stays as it was unless one is given. */
export class SetEnergyTax extends Command<TaxRate> {
  constructor(
    readonly rate: { from: Month; standard: string | number; northernDeduction?: string | number },
    readonly caller: Caller,
  ) {
    super();
  }
}

@CommandHandler(SetEnergyTax)
export class SetEnergyTaxHandler implements ICommandHandler<SetEnergyTax> {
  constructor(private readonly store: Store) {}

  execute({ rate: { from, standard, northernDeduction }, caller }: SetEnergyTax): Promise<TaxRate> {
    return changePrices(this.store, caller, ({ taxRates }) => {
      const before = taxRates.findLast((rate) => rate.from <= from) ?? taxRates[0];
      const deduction = northernDeduction ?? before?.northernDeduction;
      const rate = {
        from,
        standard: parse(standardRate, standard, 'the rate', ['standard']),
        northernDeduction: parse(decimal, deduction, 'the northern deduction', ['northernDeduction']),
      };
      const isSame = (['from', 'standard', 'northernDeduction'] as const).every((key) => before?.[key] === rate[key]);
      return { drafts: isSame ? [] : [EnergyTaxSet.draft({ origin: 'operator', rate })], result: rate };
    });
  }
}
