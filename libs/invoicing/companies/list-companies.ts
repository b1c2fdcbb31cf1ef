import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { Store } from '#event-store';
import { type Companies, loadCompanies } from './load-companies';

/** Every grid company that has a tariff or details. */
export class ListCompanies extends Query<Companies['all']> {}

@QueryHandler(ListCompanies)
export class ListCompaniesHandler implements IQueryHandler<ListCompanies> {
  constructor(private readonly store: Store) {}

  async execute(): Promise<Companies['all']> {
    return (await this.store.read(loadCompanies)).all;
  }
}
