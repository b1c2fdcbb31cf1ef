import { groupBy, unique } from '#basics';
import type { Contract } from '#contracts';
import type { Sql } from '#event-store';
import { loadOutages } from '#metering';
import { loadPriceList } from '#tariffs';
import { loadStates } from '../projections/ledger.projection';
import type { OutageState } from '../rules/outages/awards';
import { type OutagePeriod, outagePeriodsOf } from '../rules/outages/outage-periods';

/** Gives the outage periods of those of these contracts whose point has ever had an outage. */
export async function loadOutagePeriods(
  sql: Sql,
  contracts: readonly Contract[],
): Promise<Map<Contract, OutagePeriod[]>> {
  const outages = await loadOutages(sql, unique(contracts.map(({ meteringPoint }) => meteringPoint)));
  const [atPoint, prices] = [groupBy(outages, ({ meteringPoint }) => meteringPoint), await loadPriceList(sql)];
  return new Map(
    contracts.flatMap((contract) => {
      const own = atPoint.get(contract.meteringPoint);
      return own ? [[contract, outagePeriodsOf(contract, own, prices)] as const] : [];
    }),
  );
}

/** The same with their ledgers, for those that have an outage period or an award. */
export async function loadOutageStates(sql: Sql, contracts: readonly Contract[]): Promise<OutageState[]> {
  const struck = [...(await loadOutagePeriods(sql, contracts))];
  const idsOf = (some: typeof struck): string[] => some.map(([{ id }]) => id);
  const ownStateOf = await loadStates(sql, idsOf(struck), '9999');
  const owed = struck.filter(([{ id }, periods]) => periods.length > 0 || ownStateOf(id).contract.awards?.length);
  const ledgerOf = await loadStates(sql, idsOf(owed), '');
  return owed.map(([contract, outagePeriods]) => ({ contract, outagePeriods, ledger: ledgerOf(contract.id) }));
}
