import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { type Caller, ValidationError } from '#basics';
import { type Draft, Store } from '#event-store';
import { changePrices, type Decision } from './change-prices';
import { TariffPublished } from './rules/events';
import type { TariffDefinition } from './rules/language';
import type { PriceList } from './rules/price-list';

export const publicationSchema = z.object({
  tariff: z.string(),
  from: z.string(),
  through: z.string().optional().describe('Its last month, if it states one.'),
  outcome: z.enum(['published', 'unchanged']),
  until: z.string().optional().describe('The first month of a later version, which takes over from this one.'),
  earlierPrices: z
    .record(z.string(), z.string().nullable())
    .optional()
    .describe('After a repricing: what those prices were.'),
});
export type Publication = z.infer<typeof publicationSchema>;

/** Publishes versions that `readTariffFile` or `defineTariff` has checked: all of them, or none. */
export class PublishTariffs extends Command<Publication[]> {
  constructor(
    readonly tariffs: readonly TariffDefinition[],
    readonly caller: Caller,
  ) {
    super();
  }
}

export function publish(prices: PriceList, tariffs: readonly TariffDefinition[]): Decision<Publication[]> {
  const drafts: Draft[] = [];
  const result = tariffs.map((tariff): Publication => {
    const { id, from, through, direction } = tariff;
    const versions = prices.versionsOf(id).map(({ definition }) => definition);
    const siblings = tariffs.filter((other) => other.id === id && other !== tariff);
    const others = [...versions, ...siblings];
    if (siblings.some((other) => other.from === from))
      throw new ValidationError('duplicate', `${id}: has two versions from ${from}`);
    if (others.some((other) => other.direction !== direction))
      throw new ValidationError('inconsistent', `${id}: direction: must be the same in every version of a tariff`);
    const isNew = JSON.stringify(versions.find((other) => other.from === from)) !== JSON.stringify(tariff);
    if (isNew) drafts.push(TariffPublished.draft({ origin: 'operator', tariff }));
    const [until] = others.flatMap((other) => (other.from > from ? other.from : [])).sort();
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
