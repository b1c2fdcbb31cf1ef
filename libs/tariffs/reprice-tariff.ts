import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { type Caller, decimal, parse, quoted, ValidationError } from '#basics';
import type { Month } from '#calendar';
import { Store } from '#event-store';
import { changePrices } from './change-prices';
import { type Publication, publish } from './publish-tariffs';
import { ENERGY_TAX_CODE, ownValue, type TariffDefinition } from './rules/language';

/** Publishes a version with these prices, and the rest as they were in that month. */
export class RepriceTariff extends Command<Publication[]> {
  constructor(
    readonly tariff: string,
    readonly from: Month,
    readonly prices: Readonly<Record<string, string | number>>,
    readonly caller: Caller,
  ) {
    super();
  }
}

function repriced(tariff: TariffDefinition, from: Month, changes: RepriceTariff['prices']): TariffDefinition {
  const prices = { ...tariff.prices };
  for (const [code, price] of Object.entries(changes)) {
    const path = ['prices', code];
    if (ownValue(prices, code) === undefined) {
      const hint =
        code === ENERGY_TAX_CODE ? 'use `elnota tax set`' : `its prices are ${Object.keys(prices).join(', ')}`;
      throw new ValidationError('not-found', `${tariff.id}: ${quoted(code)} has no price of its own; ${hint}`, path);
    }
    prices[code] = parse(decimal, price, code, path);
  }
  // New prices for a month after a tariff's end take it up again.
  return { ...tariff, from, through: (tariff.through ?? '') < from ? undefined : tariff.through, prices };
}

@CommandHandler(RepriceTariff)
export class RepriceTariffHandler implements ICommandHandler<RepriceTariff> {
  constructor(private readonly store: Store) {}

  execute({ tariff, from, prices, caller }: RepriceTariff): Promise<Publication[]> {
    return changePrices(this.store, caller, (list) =>
      publish(list, [repriced(list.get(tariff, from).definition, from, prices)]),
    );
  }
}
