import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import type { Paged } from '#basics';
import { Store } from '#event-store';
import { type HeldInvoice, type HoldFilter, loadHolds } from '#invoicing';
import { ERASED, loadCustomers } from '#parties';

export type NamedHold = HeldInvoice & { readonly customerName: string };

/** What is held, with the customers' names, which a run's own report leaves out since it may be logged. */
export class ListNamedHolds extends Query<Paged<NamedHold>> {
  constructor(readonly filter: HoldFilter) {
    super();
  }
}

@QueryHandler(ListNamedHolds)
export class ListNamedHoldsHandler implements IQueryHandler<ListNamedHolds> {
  constructor(private readonly store: Store) {}

  execute({ filter }: ListNamedHolds): Promise<Paged<NamedHold>> {
    return this.store.read(async (sql) => {
      const { items, next } = await loadHolds(sql, filter);
      const versionsOf = await loadCustomers(
        sql,
        items.map(({ customer }) => customer),
      );
      const nameOf = (customer: string): string => (versionsOf(customer).at(-1)?.details ?? ERASED).name;
      return { items: items.map((hold) => ({ ...hold, customerName: nameOf(hold.customer) })), next };
    });
  }
}
