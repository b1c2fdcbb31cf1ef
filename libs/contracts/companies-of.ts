/** What belongs to a grid company follows from its contracts. That matters to a caller who is kept to one. */
import { groupBy, quoted, unique, ValidationError } from '#basics';
import type { Sql } from '#event-store';
import { loadInstallations, loadSharing } from '#metering';
import { companyOf } from '#tariffs';
import { contractsOfCustomers, loadContracts } from './projections/contracts.projection';

export type Owned = 'contract' | 'point' | 'customer' | 'meter';

/** Each id with those of the next kind that decide whose it is. */
async function deciding(
  sql: Sql,
  kind: Exclude<Owned, 'contract'>,
  ids: readonly string[],
): Promise<[string, string][]> {
  if (kind === 'meter')
    return (await loadInstallations(sql, 'meter', ids)).map((one) => [one.meter, one.meteringPoint]);
  if (kind === 'customer') return (await contractsOfCustomers(sql, ids)).map((one) => [one.customer, one.contract]);
  const sharing = await loadSharing(sql, ids);
  const points = ids.flatMap((id) => [id, ...sharing(id)].map((point) => [id, point] as const));
  const contracts = await loadContracts(sql, 'point', unique(points.map(([, point]) => point)));
  const onPoint = groupBy(contracts, ({ meteringPoint }) => meteringPoint);
  return points.flatMap(([id, point]) => (onPoint.get(point) ?? []).map((one): [string, string] => [id, one.id]));
}

/** Gives the companies that have, or have had, a contract with each of these. A part counts with its summed point. */
export async function loadCompaniesOf(
  sql: Sql,
  kind: Owned,
  ids: readonly string[],
): Promise<(id: string) => string[]> {
  if (kind === 'contract') {
    const found = groupBy(await loadContracts(sql, 'id', ids), ({ id }) => id);
    return (id) => (found.get(id) ?? []).map(({ tariff }) => companyOf(tariff));
  }
  const pairs = await deciding(sql, kind, ids);
  const ofNext = await loadCompaniesOf(
    sql,
    kind === 'meter' ? 'point' : 'contract',
    unique(pairs.map(([, next]) => next)),
  );
  const byId = groupBy(pairs, ([id]) => id);
  return (id) => unique((byId.get(id) ?? []).flatMap(([, next]) => ofNext(next)));
}

/** Refuses what another company has a contract with. What no company has is free to take. */
export async function expectNoOtherCompany(
  sql: Sql,
  company: string,
  kind: Owned,
  ids: readonly string[],
): Promise<void> {
  const companiesOf = await loadCompaniesOf(sql, kind, unique(ids));
  const others = unique(ids).filter((id) => companiesOf(id).some((other) => other !== company));
  if (others.length === 0) return;
  throw new ValidationError(
    'not-allowed',
    others.map(
      (id) =>
        `the ${kind} ${quoted(id)} is or has been another grid company's, and the token is kept to ${company}: use one that is not`,
    ),
  );
}
