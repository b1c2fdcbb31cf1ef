import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { MAX_PAGE, type Paged, paged, type PageRequest } from '#basics';
import { type Sql, Store } from '#event-store';
import { ERASED, loadCustomers, loadRecipients, partyDetailsSchema, recipientSchema } from '#parties';
import { type ContractCriteria, findContracts } from './projections/contracts.projection';
import type { RegisteredContract } from './rules/contract';
import { storedContractSchema } from './rules/stored-contract';

export interface ContractFilter extends ContractCriteria, PageRequest {}

export const listedContractSchema = storedContractSchema.extend({
  customerDetails: partyDetailsSchema,
  ...recipientSchema.shape,
});
export type ListedContract = z.infer<typeof listedContractSchema>;

/** The contracts with their present personal details. */
export async function withDetails(sql: Sql, contracts: readonly RegisteredContract[]): Promise<ListedContract[]> {
  const versionsOf = await loadCustomers(
    sql,
    contracts.map(({ customer }) => customer),
  );
  const recipientsOf = await loadRecipients(
    sql,
    contracts.map(({ id }) => id),
  );
  return contracts.map((contract) => {
    const { reference, invoiceAddress } = recipientsOf(contract.id, contract.customer).at(-1) ?? {};
    const customerDetails = versionsOf(contract.customer).at(-1)?.details ?? ERASED;
    return { ...contract, customerDetails, reference, invoiceAddress };
  });
}

/** Contracts by id. */
export class ListContracts extends Query<Paged<ListedContract>> {
  constructor(readonly filter: ContractFilter = {}) {
    super();
  }
}

@QueryHandler(ListContracts)
export class ListContractsHandler implements IQueryHandler<ListContracts> {
  constructor(private readonly store: Store) {}

  execute({ filter }: ListContracts): Promise<Paged<ListedContract>> {
    const { after = '', limit = MAX_PAGE } = filter;
    return this.store.read(async (sql) => {
      const contracts = await withDetails(sql, await findContracts(sql, filter, after, limit + 1));
      return paged(contracts, limit, ({ id }) => id);
    });
  }
}
