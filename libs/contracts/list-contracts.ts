import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { MAX_PAGE, type Paged, paged, type PageRequest } from '#basics';
import { Store } from '#event-store';
import { ERASED, loadCustomers, partyDetailsSchema } from '#parties';
import { type ContractCriteria, findContracts } from './projections/contracts.projection';
import { storedContractSchema } from './rules/stored-contract';

export interface ContractFilter extends ContractCriteria, PageRequest {}

export const listedContractSchema = storedContractSchema.extend({ customerDetails: partyDetailsSchema });
export type ListedContract = z.infer<typeof listedContractSchema>;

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
      const found = await findContracts(sql, filter, after, limit + 1);
      const customers = found.map(({ customer }) => customer);
      const versionsOf = await loadCustomers(sql, customers);
      const contracts = found.map(({ reference, ...contract }) => {
        return { ...contract, customerDetails: versionsOf(contract.customer).at(-1)?.details ?? ERASED };
      });
      return paged(contracts, limit, ({ id }) => id);
    });
  }
}
