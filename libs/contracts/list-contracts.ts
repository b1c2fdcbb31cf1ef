import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { MAX_PAGE, type Paged, paged, type PageRequest } from '#basics/paging';
import { Store } from '#event-store/store';
import { selectContracts } from './contracts.projection';
import { loadCustomers } from './customers.projection';
import type { Contract } from './rules/contract';
import { customerStream } from './rules/events';
import { ERASED, type Party } from './rules/party';

export interface ContractFilter extends PageRequest {
  readonly id?: string;
  readonly point?: string;
  readonly customer?: string;
  readonly tariff?: string;
  /** The start of a contract's, point's or customer's id, or any part of a customer's name. */
  readonly search?: string;
}

export interface ListedContract extends Contract {
  readonly customerDetails: Party;
}

/** Contracts by id. */
export class ListContracts extends Query<Paged<ListedContract>> {
  constructor(readonly filter: ContractFilter = {}) {
    super();
  }
}

const SEARCH = `(id LIKE ? ESCAPE '!' OR point LIKE ? ESCAPE '!' OR customer LIKE ? ESCAPE '!'
  OR '${customerStream('')}' || customer IN (SELECT stream FROM customers WHERE name LIKE ? ESCAPE '!'))`;

@QueryHandler(ListContracts)
export class ListContractsHandler implements IQueryHandler<ListContracts> {
  constructor(private readonly store: Store) {}

  execute({ filter }: ListContracts): Promise<Paged<ListedContract>> {
    const { after = '', limit = MAX_PAGE } = filter;
    const columns = (['id', 'point', 'customer', 'tariff'] as const).filter((column) => filter[column] !== undefined);
    const search = filter.search?.replace(/[!%_]/g, '!$&');
    const conditions = ['id > ?', ...columns.map((column) => `${column} = ?`), ...(search ? [SEARCH] : [])];
    const patterns = search ? [`${search}%`, `${search}%`, `${search}%`, `%${search.toLowerCase()}%`] : [];
    return this.store.read(async (sql) => {
      const found = await selectContracts(
        sql,
        `${conditions.join(' AND ')} ORDER BY id LIMIT ?`,
        after,
        ...columns.map((column) => filter[column] ?? ''),
        ...patterns,
        limit + 1,
      );
      const versionsOf = await loadCustomers(
        sql,
        found.map(({ customer }) => customer),
      );
      const contracts = found.map(({ pin, ...contract }) => {
        return { ...contract, customerDetails: versionsOf(contract.customer).at(-1)?.details ?? ERASED };
      });
      return paged(contracts, limit, ({ id }) => id);
    });
  }
}
