import { indexBy, NotFound, quoted } from '#basics';
import {
  defineTable,
  emptyStream,
  type EventPlace,
  type EventReference,
  lastEventOf,
  type Projection,
  put,
  type Select,
  type Sql,
  startingWith,
  type Subquery,
} from '#event-store';
import { isCustomerNamed } from '#parties';
import type { Contract, RegisteredContract } from './rules/contract';
import { decodeContract, encodeContract } from './rules/contract-codec';
import { ContractRegistered, REGISTER_STREAM } from './rules/events';

/** `registered` holds the whole contract in one column, since each delivery reads it and every column costs time. */
const CONTRACTS = defineTable({
  name: 'contracts',
  columns: { id: 'text', point: 'text', tariff: 'text', customer: 'text', registered: 'text' },
  key: ['id'],
  indexes: [['point'], ['tariff'], ['customer']],
});

/** Says where in the register a contract's, or a customer's, events are. It holds no figures. */
const VERSIONS = defineTable({
  name: 'contract_versions',
  columns: { revision: 'integer', hash: 'text', contract: 'text', customer: 'text' },
  key: ['revision'],
  indexes: [['contract'], ['customer']],
});

async function contractsOf(query: Select<typeof CONTRACTS>): Promise<RegisteredContract[]> {
  const rows = await query.select('registered').execute();
  return rows.map(({ registered }) => decodeContract(registered));
}

export async function loadContracts(
  sql: Sql,
  by: 'id' | 'point' | 'customer',
  keys: readonly string[],
): Promise<RegisteredContract[]> {
  const contracts = keys.length === 0 ? [] : await contractsOf(sql.from(CONTRACTS).where(by, 'in', keys));
  return contracts.sort((a, b) => (a.id < b.id ? -1 : 1));
}

export async function loadContract(sql: Sql, id: string): Promise<RegisteredContract> {
  const [contract] = await loadContracts(sql, 'id', [id]);
  if (!contract) throw new NotFound(`there is no contract ${quoted(id)}`);
  return contract;
}

export interface ContractCriteria {
  readonly id?: string;
  readonly point?: string;
  readonly customer?: string;
  readonly tariff?: string;
  /** The start of a contract's, point's or customer's id, or any part of a customer's name. */
  readonly search?: string;
}

/** The next page of the contracts that meet all of the criteria, by id. */
export function findContracts(
  sql: Sql,
  { id, point, customer, tariff, search }: ContractCriteria,
  after: string,
  limit: number,
): Promise<RegisteredContract[]> {
  let query = sql
    .from(CONTRACTS)
    .where('id', '>', after)
    .where((eb) => eb.and({ id, point, customer, tariff }));
  if (search) {
    query = query.where((eb) =>
      eb.or([
        ...(['id', 'point', 'customer'] as const).map((column) => eb(column, 'ilike', startingWith(search))),
        isCustomerNamed(sql, eb.ref('customer'), search),
      ]),
    );
  }
  return contractsOf(query.orderBy('id').limit(limit));
}

/** The next page of a tariff's contracts, by id. */
export function contractsOnTariff(
  sql: Sql,
  tariff: string,
  after: string,
  limit: number,
): Promise<RegisteredContract[]> {
  return findContracts(sql, { tariff }, after, limit);
}

/** The next page of the points that have a contract, in order. */
export async function contractedPoints(sql: Sql, after: string, limit: number): Promise<string[]> {
  const rows = await sql
    .from(CONTRACTS)
    .select('point')
    .distinct()
    .where('point', '>', after)
    .orderBy('point')
    .limit(limit)
    .execute();
  return rows.map(({ point }) => point);
}

/** A subquery for the ids of a tariff's contracts. */
export function contractIdsOnTariff(sql: Sql, tariff: string): Subquery<{ id: string }> {
  return sql.from(CONTRACTS).select('id').where('tariff', '=', tariff);
}

/** A subquery for the ids of the contracts that a customer has or has had. An id can come several times. */
export function contractIdsOfCustomer(sql: Sql, customer: string): Subquery<{ contract: string }> {
  return sql.from(VERSIONS).select('contract').where('customer', '=', customer);
}

/** A subquery for every contract's point, tariff and customer, to be joined on `id`. */
export function contractSummaries(sql: Sql): Subquery<Record<'id' | 'point' | 'tariff' | 'customer', string>> {
  return sql.from(CONTRACTS).select(['id', 'point', 'tariff', 'customer']);
}

/** Where in the register these contracts' events are, in order. */
export async function registrationsOf(sql: Sql, contracts: readonly string[]): Promise<EventPlace[]> {
  const rows = await sql
    .from(VERSIONS)
    .select('revision')
    .where('contract', 'in', contracts)
    .orderBy('revision')
    .execute();
  return rows.map(({ revision }) => ({ stream: REGISTER_STREAM, revision }));
}

/** Where a contract was last registered before this revision of the register. */
export async function registrationBefore(
  sql: Sql,
  contract: string,
  revision: number,
): Promise<EventPlace | undefined> {
  const row = await sql
    .from(VERSIONS)
    .select('revision')
    .where('contract', '=', contract)
    .where('revision', '<', revision)
    .orderBy('revision', 'desc')
    .limit(1)
    .executeTakeFirst();
  return row && { stream: REGISTER_STREAM, revision: row.revision };
}

export async function registerHead(sql: Sql): Promise<EventReference> {
  const head = await sql
    .from(VERSIONS)
    .select(['revision', 'hash'])
    .orderBy('revision', 'desc')
    .limit(1)
    .executeTakeFirst();
  return { ...emptyStream(REGISTER_STREAM), ...head };
}

/** Gives the contracts that were registered. */
export const contractsProjection: Projection<Contract[]> = {
  tables: [CONTRACTS, VERSIONS],
  witnesses: [lastEventOf(REGISTER_STREAM, VERSIONS)],
  async apply({ events, sql }) {
    const registered = ContractRegistered.among(events);
    await put(
      sql,
      VERSIONS,
      registered.map(({ event: { revision, hash }, data }) => ({
        revision,
        hash,
        contract: data.id,
        customer: data.customer,
      })),
    );
    const present = [...indexBy(registered, ({ data }) => data.id).values()];
    const rows = present.map(({ event, data }) => {
      const { id, meteringPoint: point, tariff, customer } = data;
      return { id, point, tariff, customer, registered: encodeContract(data, event) };
    });
    await put(sql, CONTRACTS, rows);
    return present.map(({ data }) => data);
  },
};
