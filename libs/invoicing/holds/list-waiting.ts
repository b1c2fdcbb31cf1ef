import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { allPages, money, sum } from '#basics';
import { dayAt } from '#calendar';
import { Store } from '#event-store';
import { approvalSchema } from '../rules/decisions/approval';
import { type HoldFilter, loadHolds } from './list-holds';

export const waitingSchema = z.object({
  count: z.int(),
  owed: z.string().describe('What the customers would owe for these periods, with VAT.'),
  billedBefore: z.string().describe('How much of that stands on the invoices that would be corrected.'),
  approvals: z.array(approvalSchema).describe('Approving these is refused if an amount has changed since.'),
});
export type Waiting = z.infer<typeof waitingSchema>;

/** All that waits for approval, with its sum, so that a person can see what approving it all would do. */
export class ListWaiting extends Query<Waiting> {
  constructor(readonly filter: Pick<HoldFilter, 'contract' | 'company' | 'period' | 'cause'>) {
    super();
  }
}

@QueryHandler(ListWaiting)
export class ListWaitingHandler implements IQueryHandler<ListWaiting> {
  constructor(private readonly store: Store) {}

  async execute({ filter }: ListWaiting): Promise<Waiting> {
    const { store } = this;
    const [approvals, before] = [[] as Waiting['approvals'], [] as string[]];
    const pages = allPages((after) =>
      store.read((sql) => loadHolds(sql, { ...filter, reason: 'needs-approval', after }, dayAt(store.clock()))),
    );
    for await (const page of pages) {
      approvals.push(...page.map(({ contract, period, owed }) => ({ contract, period, owed })));
      before.push(...page.flatMap(({ billedBefore }) => billedBefore ?? []));
    }
    const owed = money(sum(approvals.flatMap((approval) => approval.owed ?? [])));
    return { count: approvals.length, owed, billedBefore: money(sum(before)), approvals };
  }
}
