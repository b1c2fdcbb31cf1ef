import { indexBy } from '#basics/collections';
import { NotFound, quoted } from '#basics/refusal';
import type { Projection } from '#event-store/projection';
import { emptyStream, type Pin } from '#event-store/rules/event';
import { put, type Sql, type Table } from '#event-store/sql/database';
import type { Contract, RegisteredContract } from './rules/contract';
import { ContractRegistered, REGISTER_STREAM } from './rules/events';

export interface ContractRow {
  id: string;
  point: string;
  tariff: string;
  customer: string;
  revision: number;
  hash: string;
  terms: string;
}

const CONTRACTS: Table<ContractRow> = {
  name: 'contracts',
  columns: {
    id: 'text',
    point: 'text',
    tariff: 'text',
    customer: 'text',
    revision: 'integer',
    hash: 'text',
    terms: 'text',
  },
  key: ['id'],
  indexes: [['point'], ['tariff'], ['customer']],
};

/** Says where in the register a contract's, or a customer's, events are. It holds no figures. */
const VERSIONS: Table<{ revision: number; hash: string; contract: string; customer: string }> = {
  name: 'contract_versions',
  columns: { revision: 'integer', hash: 'text', contract: 'text', customer: 'text' },
  key: ['revision'],
  indexes: [['contract'], ['customer']],
};

export function contractFromRow({ terms, revision, hash }: ContractRow): RegisteredContract {
  return Object.assign(JSON.parse(terms) as Contract, { pin: { stream: REGISTER_STREAM, revision, hash } });
}

export async function loadContracts(
  sql: Sql,
  by: 'id' | 'point' | 'customer',
  keys: readonly string[],
): Promise<RegisteredContract[]> {
  if (keys.length === 0) return [];
  return (await sql.all<ContractRow>(`SELECT * FROM contracts WHERE ${by} = ANY(?) ORDER BY id`, keys)).map(
    contractFromRow,
  );
}

export async function loadContract(sql: Sql, id: string): Promise<RegisteredContract> {
  const [contract] = await loadContracts(sql, 'id', [id]);
  if (!contract) throw new NotFound(`there is no contract ${quoted(id)}`);
  return contract;
}

/** The next page of a tariff's contracts, by id. */
export async function contractsOnTariff(
  sql: Sql,
  tariff: string,
  after: string,
  limit: number,
): Promise<RegisteredContract[]> {
  const query = 'SELECT * FROM contracts WHERE tariff = ? AND id > ? ORDER BY id LIMIT ?';
  return (await sql.all<ContractRow>(query, tariff, after, limit)).map(contractFromRow);
}

export async function registerHead(sql: Sql): Promise<Pin> {
  const [head] = await sql.all<Omit<Pin, 'stream'>>(
    'SELECT revision, hash FROM contract_versions ORDER BY revision DESC LIMIT 1',
  );
  return { ...emptyStream(REGISTER_STREAM), ...head };
}

/** Gives the contracts that were registered. */
export const contractsProjection: Projection<Contract[]> = {
  tables: [CONTRACTS, VERSIONS],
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
    const rows = present.map(
      ({ event: { revision, hash, data: terms }, data: { id, meteringPoint, tariff, customer } }) => {
        return { id, point: meteringPoint, tariff, customer, revision, hash, terms };
      },
    );
    await put(sql, CONTRACTS, rows);
    return present.map(({ data }) => data);
  },
};
