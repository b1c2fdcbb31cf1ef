import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { pageOf } from '#basics';
import { dayAt } from '#calendar';
import { lineNamesOf, lineNamesSchema, loadContracts } from '#contracts';
import { Store } from '#event-store';
import { type HoldFilter, loadHolds, loadOpenPeriods, openPeriodSchema } from '#invoicing';
import { ERASED, loadCustomers } from '#parties';
import { loadPriceList } from '#tariffs';

export const namedHoldsSchema = pageOf(
  openPeriodSchema.extend({ customerName: z.string(), lineNames: lineNamesSchema }),
);
type NamedHolds = z.infer<typeof namedHoldsSchema>;
export type NamedHold = NamedHolds['items'][number];

export interface NamedHoldFilter extends HoldFilter {
  /** Also lists what has been dealt with since the last run. */
  readonly cleared?: boolean;
}

/** What is held, with the customers' names, which a run's own report leaves out since it may be logged. */
export class ListNamedHolds extends Query<NamedHolds> {
  constructor(readonly filter: NamedHoldFilter) {
    super();
  }
}

@QueryHandler(ListNamedHolds)
export class ListNamedHoldsHandler implements IQueryHandler<ListNamedHolds> {
  constructor(private readonly store: Store) {}

  execute({ filter: { cleared, ...filter } }: ListNamedHolds): Promise<NamedHolds> {
    return this.store.read(async (sql) => {
      const { items, next } = await (cleared ? loadOpenPeriods : loadHolds)(sql, filter, dayAt(this.store.clock()));
      const versionsOf = await loadCustomers(
        sql,
        items.map(({ customer }) => customer),
      );
      const contracts = await loadContracts(
        sql,
        'id',
        items.map(({ contract }) => contract),
      );
      const prices = await loadPriceList(sql);
      const lineNames = new Map(contracts.map((contract) => [contract.id, lineNamesOf(contract, prices)]));
      const named = items.map((hold) => ({
        ...hold,
        customerName: (versionsOf(hold.customer).at(-1)?.details ?? ERASED).name,
        lineNames: lineNames.get(hold.contract) ?? {},
      }));
      return { items: named, next };
    });
  }
}
