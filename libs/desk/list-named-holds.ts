import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { pageOf } from '#basics';
import { dayAt } from '#calendar';
import { Store } from '#event-store';
import { heldInvoiceSchema, type HoldFilter, loadHolds } from '#invoicing';
import { ERASED, loadCustomers } from '#parties';

export const namedHoldsSchema = pageOf(heldInvoiceSchema.extend({ customerName: z.string() }));
type NamedHolds = z.infer<typeof namedHoldsSchema>;
export type NamedHold = NamedHolds['items'][number];

/** What is held, with the customers' names, which a run's own report leaves out since it may be logged. */
export class ListNamedHolds extends Query<NamedHolds> {
  constructor(readonly filter: HoldFilter) {
    super();
  }
}

@QueryHandler(ListNamedHolds)
export class ListNamedHoldsHandler implements IQueryHandler<ListNamedHolds> {
  constructor(private readonly store: Store) {}

  execute({ filter }: ListNamedHolds): Promise<NamedHolds> {
    return this.store.read(async (sql) => {
      const { items, next } = await loadHolds(sql, filter, dayAt(this.store.clock()));
      const ids = items.map(({ customer }) => customer);
      const versionsOf = await loadCustomers(sql, ids);
      const nameOf = (customer: string): string => (versionsOf(customer).at(-1)?.details ?? ERASED).name;
      return { items: items.map((hold) => ({ ...hold, customerName: nameOf(hold.customer) })), next };
    });
  }
}
