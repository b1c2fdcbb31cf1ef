import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { LAST_YEAR, type Month } from '#calendar';
import { Store } from '#event-store';
import { loadPriceList } from './projections/prices.projection';
import type { TariffDefinition } from './rules/language';

/** The version in force in a month, or else the latest. */
export class ShowTariff extends Query<TariffDefinition> {
  constructor(
    readonly tariff: string,
    readonly month: Month = `${LAST_YEAR}-12`,
  ) {
    super();
  }
}

@QueryHandler(ShowTariff)
export class ShowTariffHandler implements IQueryHandler<ShowTariff> {
  constructor(private readonly store: Store) {}

  async execute({ tariff, month }: ShowTariff): Promise<TariffDefinition> {
    return (await this.store.read(loadPriceList)).get(tariff, month).definition;
  }
}
