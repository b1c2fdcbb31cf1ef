import type { Expression, SqlBool } from 'kysely';
import { indexBy, memoized, NotFound, quoted, unique } from '#basics';
import {
  defineTable,
  type EventPlace,
  type EventReference,
  lastEventOf,
  type Projection,
  prepared,
  put,
  referenceTo,
  type Select,
  type Sql,
  startingWith,
  type Subquery,
} from '#event-store';
import { isCustomerNamed } from '#parties/projections';
import type { RegisteredContract } from '../rules/contract';
import { ContractRegistered, REGISTER_STREAM } from '../rules/events';
import { stintsOf } from '../rules/stints';

/** Each contract as it stands. `registered` is the whole contract as JSON, and the other columns are for finding it. */
const CONTRACTS = defineTable({
  name: 'contracts',
  columns: { id: 'text', point: 'text', tariff: 'text', customer: 'text', registered: 'text' },
  key: ['id'],
  indexes: [['point'], ['customer']],
});

/** The tariff of each of a contract's stints. */
const TARIFFS = defineTable({
  name: 'contract_tariffs',
  columns: { contract: 'text', tariff: 'text' },
  key: ['contract', 'tariff'],
  indexes: [['tariff', 'contract']],
});

/** Where in the register each contract's and each customer's events are. */
const VERSIONS = defineTable({
  name: 'contract_versions',
  columns: { revision: 'integer', hash: 'text', contract: 'text', customer: 'text' },
  key: ['revision'],
  indexes: [['contract'], ['customer']],
});

type EveryField = { [Field in Exclude<keyof RegisteredContract, 'whole'>]: RegisteredContract[Field] };

/** Loaded contracts all get every field. Otherwise V8 compiles the month end anew for each set of optional fields. */
function contractOf({ registered }: { registered: string }): EveryField {
  const stored = JSON.parse(registered) as RegisteredContract;
  const { id, meteringPoint, tariff, customer, business, vatLiable, from, through, billFrom, billing } = stored;
  const { subscribedKw, subscribedWinterKw, preliminaryKw, preliminaryWinterKw, parameters } = stored;
  const { expectedAnnualKwh, energyTax, reactiveMetered, cancelled, changes, reference } = stored;
  // prettier-ignore
  return {
    id, meteringPoint, tariff, customer, business, vatLiable, from, through, billFrom, billing,
    subscribedKw, subscribedWinterKw, preliminaryKw, preliminaryWinterKw, parameters,
    expectedAnnualKwh, energyTax, reactiveMetered, cancelled, changes, reference,
  };
}

const selectBy = memoized((column: 'id' | 'point' | 'customer') =>
  prepared((sql, keys: readonly string[]) => sql.from(CONTRACTS).select('registered').where(column, 'in', keys)),
);

export async function loadContracts(
  sql: Sql,
  by: 'id' | 'point' | 'customer',
  keys: readonly string[],
): Promise<RegisteredContract[]> {
  const rows = keys.length === 0 ? [] : (await selectBy(by)(sql, keys)).rows;
  return rows.map(contractOf).sort((a, b) => (a.id < b.id ? -1 : 1));
}

export async function loadContract(sql: Sql, id: string): Promise<RegisteredContract> {
  const [contract] = await loadContracts(sql, 'id', [id]);
  if (!contract) throw new NotFound(`there is no contract ${quoted(id)}`);
  return contract;
}

/** The one with this id among a point's contracts. */
export function contractAmong(onPoint: readonly RegisteredContract[], id: string, point: string): RegisteredContract {
  const contract = onPoint.find((one) => one.id === id);
  if (!contract) throw new NotFound(`there is no contract ${quoted(id)} on ${quoted(point)}`, ['contract']);
  return contract;
}

const MAX_SEARCHED_WORDS = 8;

export interface ContractCriteria {
  readonly id?: string;
  readonly point?: string;
  readonly customer?: string;
  readonly company?: string;
  /** A tariff that it has at any time. */
  readonly tariff?: string;
  /** Words that must each start an id, be part of the customer's name or be its number. Or else one word with spaces. */
  readonly search?: string;
}

/** The next page of the contracts that meet all of the criteria, by id. */
export async function findContracts(
  sql: Sql,
  { id, point, customer, company, tariff, search }: ContractCriteria,
  after: string,
  limit: number,
): Promise<RegisteredContract[]> {
  let query = sql
    .from(CONTRACTS)
    .where('id', '>', after)
    .where((eb) => eb.and({ id, point, customer }));
  if (company !== undefined) query = query.where('tariff', 'ilike', startingWith(`${company}/`));
  if (tariff !== undefined)
    query = query.where('id', 'in', sql.from(TARIFFS).select('contract').where('tariff', '=', tariff));
  if (search) {
    const words = search.trim().split(/\s+/).slice(0, MAX_SEARCHED_WORDS);
    query = query.where((eb) => {
      const has = (word: string): Expression<SqlBool> =>
        eb.or([
          ...(['id', 'point', 'customer'] as const).map((column) => eb(column, 'ilike', startingWith(word))),
          isCustomerNamed(sql, eb.ref('customer'), word),
        ]);
      const whole = words.length > 1 ? [search, search.replace(/\s/g, '')] : [];
      return eb.or([eb.and(words.map(has)), ...whole.map(has)]);
    });
  }
  return (await query.select('registered').orderBy('id').limit(limit).execute()).map(contractOf);
}

/** The next page of the ids of the contracts that have a tariff at any time, or of all contracts. */
export async function contractIdsOn(
  sql: Sql,
  tariff: string | undefined,
  after: string,
  limit: number,
): Promise<string[]> {
  const query = sql
    .from(TARIFFS)
    .select('contract')
    .distinct()
    .where((eb) => eb.and({ tariff }))
    .where('contract', '>', after);
  return (await query.orderBy('contract').limit(limit).execute()).map(({ contract }) => contract);
}

/** The next page of the contracts that have a tariff at any time, by id. */
export async function contractsOnTariff(
  sql: Sql,
  tariff: string,
  after: string,
  limit: number,
): Promise<RegisteredContract[]> {
  const ids = await contractIdsOn(sql, tariff, after, limit);
  const found = indexBy(await loadContracts(sql, 'id', ids), ({ id }) => id);
  // The database's order of ids is kept, since the next page begins after the last of them.
  return ids.flatMap((id) => found.get(id) ?? []);
}

/** The next page of the points that have a contract, in order. */
export async function contractedPoints(sql: Sql, after: string, limit: number): Promise<string[]> {
  const points = sql.from(CONTRACTS).select('point').distinct().where('point', '>', after);
  return (await points.orderBy('point').limit(limit).execute()).map(({ point }) => point);
}

/** A subquery for the ids of the contracts that a customer has or has had. An id can come several times. */
export function contractIdsOfCustomer(sql: Sql, customer: string): Subquery<{ contract: string }> {
  return sql.from(VERSIONS).select('contract').where('customer', '=', customer);
}

/** The contracts that these customers have or have had. */
export function contractsOfCustomers(
  sql: Sql,
  customers: readonly string[],
): Promise<Record<'customer' | 'contract', string>[]> {
  return sql.from(VERSIONS).select(['customer', 'contract']).distinct().where('customer', 'in', customers).execute();
}

function ofCompany(sql: Sql, company: string): Select<typeof CONTRACTS> {
  return sql.from(CONTRACTS).where('tariff', 'ilike', startingWith(`${company}/`));
}

/** A subquery for the ids of a grid company's contracts. */
export function contractIdsOfCompany(sql: Sql, company: string): Subquery<{ id: string }> {
  return ofCompany(sql, company).select('id');
}

/** A subquery for the points of a grid company's contracts. */
export function pointsOfCompany(sql: Sql, company: string): Subquery<{ point: string }> {
  return ofCompany(sql, company).select('point');
}

/** A subquery for every contract's point, tariff and customer, to be joined on `id`. */
export function contractSummaries(sql: Sql): Subquery<Record<'id' | 'point' | 'tariff' | 'customer', string>> {
  return sql.from(CONTRACTS).select(['id', 'point', 'tariff', 'customer']);
}

/** Where in the register these contracts' events are, in order. */
export async function registrationsOf(sql: Sql, contracts: readonly string[]): Promise<EventPlace[]> {
  const query = sql.from(VERSIONS).select('revision').where('contract', 'in', contracts).orderBy('revision');
  return (await query.execute()).map(({ revision }) => ({ stream: REGISTER_STREAM, revision }));
}

async function lastOf(versions: Select<typeof VERSIONS>): Promise<EventReference | undefined> {
  const row = await versions.select(['revision', 'hash']).orderBy('revision', 'desc').limit(1).executeTakeFirst();
  return row && { stream: REGISTER_STREAM, ...row };
}

/** Where a contract was last registered before this revision of the register. */
export function registrationBefore(sql: Sql, contract: string, revision: number): Promise<EventPlace | undefined> {
  return lastOf(sql.from(VERSIONS).where('contract', '=', contract).where('revision', '<', revision));
}

export const contractsProjection: Projection<void> = {
  name: 'contracts',
  tables: [CONTRACTS, TARIFFS, VERSIONS],
  version: 2,
  witnesses: [lastEventOf(REGISTER_STREAM, VERSIONS)],
  takes: (event) => ContractRegistered.is(event),
  async apply({ events, sql }) {
    const registered = ContractRegistered.among(events);
    const versions = registered.map(({ event: { revision, hash }, data: { id, customer } }) => {
      return { revision, hash, contract: id, customer };
    });
    await put(sql, VERSIONS, versions);
    const present = [...indexBy(registered, ({ data }) => data.id).values()];
    const rows = present.map(({ event, data }) => {
      const { id, meteringPoint: point, tariff, customer } = data;
      const contract: RegisteredContract = { ...data, reference: referenceTo(event) };
      return { id, point, tariff, customer, registered: JSON.stringify(contract) };
    });
    await put(sql, CONTRACTS, rows);
    const ids = rows.map(({ id }) => id);
    await sql.deleteFrom(TARIFFS).where('contract', 'in', ids).execute();
    const tariffs = present.flatMap(({ data }) =>
      unique(stintsOf(data).map(({ tariff }) => tariff)).map((tariff) => ({ contract: data.id, tariff })),
    );
    await sql.insert(TARIFFS, tariffs);
  },
};
