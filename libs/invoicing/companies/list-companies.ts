import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { Store } from '#event-store';
import { companyDetailsSchema } from '#parties';
import { loadCompanies } from './companies';

export const companyListSchema = z.array(companyDetailsSchema.required({ numberPrefix: true })).readonly();
export type CompanyList = z.infer<typeof companyListSchema>;

/** Every grid company that has a tariff or details. */
export class ListCompanies extends Query<CompanyList> {}

@QueryHandler(ListCompanies)
export class ListCompaniesHandler implements IQueryHandler<ListCompanies> {
  constructor(private readonly store: Store) {}

  async execute(): Promise<CompanyList> {
    return (await this.store.read(loadCompanies)).all;
  }
}
