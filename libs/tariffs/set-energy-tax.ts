import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { type Caller, decimal, parse, ValidationError } from '#basics';
import type { Month } from '#calendar';
import { Store } from '#event-store';
import { changePrices } from './change-prices';
import { EnergyTaxSet, type TaxRate } from './rules/events';

const MAX_ORE = 1000;

/** Sets the standard rate, in öre per kWh. The northern deduction stays as it was unless one is given. */
export class SetEnergyTax extends Command<TaxRate> {
  constructor(
    readonly rate: {
      readonly from: Month;
      readonly standard: string | number;
      readonly northernDeduction?: string | number;
    },
    readonly caller: Caller,
  ) {
    super();
  }
}

@CommandHandler(SetEnergyTax)
export class SetEnergyTaxHandler implements ICommandHandler<SetEnergyTax> {
  constructor(private readonly store: Store) {}

  async execute({ rate: { from, standard, northernDeduction }, caller }: SetEnergyTax): Promise<TaxRate> {
    return changePrices(this.store, caller, ({ taxRates }) => {
      const before = taxRates.findLast((rate) => rate.from <= from) ?? taxRates[0];
      const rate = {
        from,
        standard: parse(decimal, standard, 'the rate'),
        northernDeduction: parse(decimal, northernDeduction ?? before?.northernDeduction, 'the northern deduction'),
      };
      if (Number(rate.standard) > MAX_ORE)
        throw new ValidationError('TODO', `the rate: must be at most ${MAX_ORE} öre per kWh`);
      const isSame =
        before?.from === from &&
        before.standard === rate.standard &&
        before.northernDeduction === rate.northernDeduction;
      return { drafts: isSame ? [] : [EnergyTaxSet.draft({ origin: 'operator', rate })], result: rate };
    });
  }
}
