import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { loadCompaniesOf } from '#contracts';
import { Store } from '#event-store';
import { entriesOfNumbers } from '../projections/ledger-entries';
import { statementsNumbered } from '../projections/statement-tables';
import { ledgerStream } from '../rules/ledger/ledger-events';

/** A `number` is that of a document or a statement. */
export type Subject = 'contract' | 'point' | 'customer' | 'number';

/** Whether all of these exist, and belong to the grid company and to no other. */
export class IsOfCompany extends Query<boolean> {
  constructor(
    readonly company: string,
    readonly subject: Subject,
    readonly ids: readonly string[],
  ) {
    super();
  }
}

@QueryHandler(IsOfCompany)
export class IsOfCompanyHandler implements IQueryHandler<IsOfCompany> {
  constructor(private readonly store: Store) {}

  execute({ company, subject, ids }: IsOfCompany): Promise<boolean> {
    return this.store.read(async (sql) => {
      if (subject !== 'number') {
        const companiesOf = await loadCompaniesOf(sql, subject, ids);
        return ids.every((id) => companiesOf(id).join() === company);
      }
      const found = [...(await entriesOfNumbers(sql, ids)), ...(await statementsNumbered(sql, ids))];
      return found.length >= ids.length && found.every(({ stream }) => stream === ledgerStream(company));
    });
  }
}
