import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { type Caller, decimal, parse } from '#basics';
import { Store } from '#event-store';
import type { Company } from '#parties';
import { reasonSchema } from '../decisions/decide-on-ledger';
import { decideReviewLimit } from '../rules/decisions/companies';
import { decideOnCompanies } from './companies';

/** From now on, a company's invoice that departs from its contract's history by more than this waits for approval. */
export class SetReviewLimit extends Command<Company> {
  constructor(
    /** A null percent turns the limit off. */
    readonly limit: { readonly company: string; readonly percent: string | number | null; readonly reason: string },
    readonly caller: Caller,
  ) {
    super();
  }
}

@CommandHandler(SetReviewLimit)
export class SetReviewLimitHandler implements ICommandHandler<SetReviewLimit> {
  constructor(private readonly store: Store) {}

  async execute({ limit: { company: id, percent, reason }, caller }: SetReviewLimit): Promise<Company> {
    const limit = {
      id,
      reviewLimitPercent: parse(decimal.nullable(), percent, 'percent', ['percent']),
      reviewLimitReason: parse(reasonSchema, reason, 'reason', ['reason']),
    };
    const { events } = await decideOnCompanies(this.store, caller, (state) => decideReviewLimit(limit, state));
    return events[0].data;
  }
}
