import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import type { Caller } from '#basics';
import type { Month } from '#calendar';
import { type Draft, Store } from '#event-store';
import { changePrices, type Decision } from './change-prices';
import { BaseAmountSet, EnergyTaxSet, type Origin, TariffPublished } from './rules/events';
import { ENERGY_TAX_CODE } from './rules/language';
import { shippedPrices } from './shipped';

export const tariffUpdateSchema = z.object({
  name: z.string().describe("A tariff's id, or `energy-tax`."),
  from: z.string(),
  outcome: z.enum(['added', 'replaced', 'kept']).describe("`kept`: the operator's own for that month stays."),
});
type Update = z.infer<typeof tariffUpdateSchema>;

/** Brings this program's shipped tariffs and tax rates into a store that an older one made. */
export class UpdateTariffs extends Command<Update[]> {
  constructor(readonly caller: Caller) {
    super();
  }
}

function subjectOf(event: Draft): { name: string; from: Month; origin: Origin; data: string } {
  if (TariffPublished.is(event)) {
    const { origin, tariff } = TariffPublished.read(event);
    return { name: tariff.id, from: tariff.from, origin, data: TariffPublished.upcast(event).data };
  }
  const { origin, rate } = EnergyTaxSet.read(event);
  return { name: ENERGY_TAX_CODE, from: rate.from, origin, data: EnergyTaxSet.upcast(event).data };
}

export function update(stored: readonly Draft[], shipped: readonly Draft[]): Decision<Update[]> {
  const known = stored.filter((event) => !BaseAmountSet.is(event)).map(subjectOf);
  const drafts: Draft[] = [];
  const result = shipped.flatMap((draft): Update[] => {
    const { name, from } = subjectOf(draft);
    const earlier = known.filter((event) => event.name === name && event.from === from);
    if (earlier.findLast(({ origin }) => origin === 'shipped')?.data === draft.data) return [];
    if (earlier.at(-1)?.origin === 'operator') return [{ name, from, outcome: 'kept' }];
    drafts.push(draft);
    return [{ name, from, outcome: earlier.length > 0 ? 'replaced' : 'added' }];
  });
  return { drafts, result };
}

@CommandHandler(UpdateTariffs)
export class UpdateTariffsHandler implements ICommandHandler<UpdateTariffs> {
  constructor(private readonly store: Store) {}

  execute({ caller }: UpdateTariffs): Promise<Update[]> {
    return changePrices(this.store, caller, ({ events }) => update(events, shippedPrices()));
  }
}
