import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { type Caller, ValidationError } from '#basics';
import type { Month } from '#calendar';
import { type Draft, Store } from '#event-store';
import { changePrices } from './change-prices';
import { TariffPublished } from './rules/events';
import type { TariffDefinition } from './rules/language';
import type { PriceList } from './rules/price-list';

export interface Publication {
  readonly tariff: string;
  readonly from: Month;
  /** Its last month, if it states one. */
  readonly through?: Month;
  readonly outcome: 'published' | 'unchanged';
  /** The first month of a later version, which takes over from this one. */
  readonly until?: Month;
}

/** Publishes versions that `readTariffFile` or `defineTariff` has checked: all of them, or none. */
export class PublishTariffs extends Command<Publication[]> {
  constructor(
    readonly tariffs: readonly TariffDefinition[],
    readonly caller: Caller,
  ) {
    super();
  }
}

export function publish(
  prices: PriceList,
  tariffs: readonly TariffDefinition[],
): { drafts: Draft[]; result: Publication[] } {
  const drafts: Draft[] = [];
  const result = tariffs.map((tariff): Publication => {
    const { id, from, through, direction } = tariff;
    const versions = prices.versionsOf(id).map(({ definition }) => definition);
    const siblings = tariffs.filter((other) => other.id === id && other !== tariff);
    if (siblings.some((other) => other.from === from))
      throw new ValidationError('TODO', `${id}: has two versions from ${from}`);
    if ([...versions, ...siblings].some((other) => other.direction !== direction)) {
      throw new ValidationError('TODO', `${id}: direction: must be the same in every version of a tariff`);
    }
    const isNew = JSON.stringify(versions.find((other) => other.from === from)) !== JSON.stringify(tariff);
    if (isNew) drafts.push(TariffPublished.draft({ origin: 'operator', tariff }));
    const [until] = [...versions, ...siblings]
      .map((other) => other.from)
      .filter((month) => month > from)
      .sort();
    return { tariff: id, from, through, outcome: isNew ? 'published' : 'unchanged', until };
  });
  return { drafts, result };
}

@CommandHandler(PublishTariffs)
export class PublishTariffsHandler implements ICommandHandler<PublishTariffs> {
  constructor(private readonly store: Store) {}

  execute({ tariffs, caller }: PublishTariffs): Promise<Publication[]> {
    return changePrices(this.store, caller, (prices) => publish(prices, tariffs));
  }
}
