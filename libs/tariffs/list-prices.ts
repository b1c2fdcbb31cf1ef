import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { present } from '#basics';
import { Store } from '#event-store';
import { loadPriceList } from './projections/prices.projection';
import type { BaseAmount, TaxRate } from './rules/events';
import { tariffDefinitionSchema } from './rules/language';

export const tariffSummarySchema = tariffDefinitionSchema
  .pick({ id: true, companyName: true, title: true, direction: true })
  .extend({
    versions: z.array(z.string()).describe('The first month of each version.'),
    parameters: z.array(z.string()).readonly().describe('What a contract must state.'),
  });
export type TariffSummary = z.infer<typeof tariffSummarySchema>;

interface PriceOverview {
  readonly tariffs: readonly TariffSummary[];
  readonly declaredParameters: readonly string[];
  readonly energyTax: readonly TaxRate[];
  readonly baseAmounts: readonly BaseAmount[];
}

export class ListPrices extends Query<PriceOverview> {}

@QueryHandler(ListPrices)
export class ListPricesHandler implements IQueryHandler<ListPrices> {
  constructor(private readonly store: Store) {}

  async execute(): Promise<PriceOverview> {
    const prices = await this.store.read(loadPriceList);
    const tariffs = prices.tariffIds.map((id) => {
      const versions = prices.versionsOf(id).map(({ definition }) => definition.from);
      const { definition, parameters } = present(prices.versionsOf(id).at(-1), id);
      const { companyName, title, direction } = definition;
      return { id, companyName, title, direction, versions, parameters };
    });
    return {
      tariffs,
      declaredParameters: prices.declaredParameters,
      energyTax: prices.taxRates.map(({ reference, perKwh, ...rate }) => rate),
      baseAmounts: [...prices.baseAmounts.values()].map(({ reference, ...own }) => own).sort((a, b) => a.year - b.year),
    };
  }
}
