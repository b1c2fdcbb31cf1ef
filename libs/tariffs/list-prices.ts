import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { present } from '#basics';
import type { Month } from '#calendar';
import { Store } from '#event-store';
import { loadPriceList } from './prices.projection';
import type { TaxRate } from './rules/events';
import type { Parameter, TariffDefinition } from './rules/language';

export interface TariffSummary extends Pick<TariffDefinition, 'id' | 'companyName' | 'title' | 'direction'> {
  /** The first month of each version. */
  readonly versions: readonly Month[];
  /** What a contract must state. */
  readonly parameters: readonly Parameter[];
}

export interface PriceOverview {
  readonly tariffs: readonly TariffSummary[];
  readonly energyTax: readonly TaxRate[];
}

export class ListPrices extends Query<PriceOverview> {}

@QueryHandler(ListPrices)
export class ListPricesHandler implements IQueryHandler<ListPrices> {
  constructor(private readonly store: Store) {}

  async execute(): Promise<PriceOverview> {
    const prices = await this.store.read(loadPriceList);
    return {
      tariffs: prices.tariffIds.map((id) => {
        const versions = prices.versionsOf(id);
        const { definition, parameters } = present(versions.at(-1), id);
        const { companyName, title, direction } = definition;
        return {
          id,
          companyName,
          title,
          direction,
          versions: versions.map((version) => version.definition.from),
          parameters,
        };
      }),
      energyTax: prices.taxRates.map(({ from, standard, northernDeduction }) => ({
        from,
        standard,
        northernDeduction,
      })),
    };
  }
}
