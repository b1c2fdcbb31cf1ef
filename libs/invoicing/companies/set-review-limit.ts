import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { type Caller, decimal, NotFound, parse, quoted } from '#basics';
import { nextEvent, retryOnConflict, Store } from '#event-store';
import { type Company, CompanyDescribed, type CompanyInput, updated } from '#parties';
import { reasonSchema } from '../acts/ledger-act';
import { loadCompanies } from './load-companies';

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
    const change = {
      reviewLimitPercent: parse(decimal.nullable(), percent, 'percent'),
      reviewLimitReason: parse(reasonSchema, reason, 'reason'),
    };
    return retryOnConflict(async () => {
      const { head, described, all } = await this.store.read(loadCompanies);
      const name = all.find((company) => company.id === id)?.name;
      if (name === undefined) throw new NotFound(`there is no grid company ${quoted(id)}`);
      const company = updated<CompanyInput>(
        described.find((other) => other.id === id),
        { id, name, ...change },
      );
      await this.store.log.append([nextEvent(head, CompanyDescribed.draft(company), this.store.stamp(caller))]);
      return company;
    });
  }
}
