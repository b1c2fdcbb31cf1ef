import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import type { Month } from '#calendar/normal-time';
import { LAST_YEAR } from '#calendar/time-text';
import { Store } from '#event-store/store';
import { loadPriceList } from './prices.projection';
import type { Definition } from './rules/language';

/** The version in force in a month, or else the latest. */
export class ShowTariff extends Query<Definition> {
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

  async execute({ tariff, month }: ShowTariff): Promise<Definition> {
    return (await this.store.read(loadPriceList)).get(tariff, month).definition;
  }
}
