import { indexBy } from '#basics/collections';
import { NotFound, quoted } from '#basics/refusal';
import type { Projection } from '#event-store/projection';
import { emptyStream, type Pin } from '#event-store/rules/event';
import { type Parameter, put, type Sql, type Table } from '#event-store/sql/database';
import type { Contract, RegisteredContract } from './rules/contract';
import { decodeContract, encodeContract } from './rules/contract-codec';
import { ContractRegistered, REGISTER_STREAM } from './rules/events';

interface ContractRow {
  id: string;
  point: string;
  tariff: string;
  customer: string;
  /** All of it in one column, since each delivery reads it, and pays by the column. */
  registered: string;
}

const CONTRACTS: Table<ContractRow> = {
  name: 'contracts',
  columns: { id: 'text', point: 'text', tariff: 'text', customer: 'text', registered: 'text' },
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

/** The contracts that meet a condition, which may end with an order and a limit. */
export async function selectContracts(
  sql: Sql,
  where: string,
  ...parameters: Parameter[]
): Promise<RegisteredContract[]> {
  const rows = await sql.all<Pick<ContractRow, 'registered'>>(
    `SELECT registered FROM contracts WHERE ${where}`,
    ...parameters,
  );
  return rows.map(({ registered }) => decodeContract(registered));
}

export async function loadContracts(
  sql: Sql,
  by: 'id' | 'point' | 'customer',
  keys: readonly string[],
): Promise<RegisteredContract[]> {
  const contracts = keys.length === 0 ? [] : await selectContracts(sql, `${by} = ANY(?)`, keys);
  return contracts.sort((a, b) => (a.id < b.id ? -1 : 1));
}

export async function loadContract(sql: Sql, id: string): Promise<RegisteredContract> {
  const [contract] = await loadContracts(sql, 'id', [id]);
  if (!contract) throw new NotFound(`there is no contract ${quoted(id)}`);
  return contract;
}

/** The next page of a tariff's contracts, by id. */
export function contractsOnTariff(
  sql: Sql,
  tariff: string,
  after: string,
  limit: number,
): Promise<RegisteredContract[]> {
  return selectContracts(sql, 'tariff = ? AND id > ? ORDER BY id LIMIT ?', tariff, after, limit);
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
    const rows = present.map(({ event, data }) => {
      const { id, meteringPoint: point, tariff, customer } = data;
      return { id, point, tariff, customer, registered: encodeContract(data, event) };
    });
    await put(sql, CONTRACTS, rows);
    return present.map(({ data }) => data);
  },
};
