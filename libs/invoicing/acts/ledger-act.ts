import { type Caller, groupBy, indexBy, NotFound, quoted, text, unique, ValidationError } from '#basics';
import type { Month } from '#calendar';
import { type Contract, loadContracts, monthsOfPeriod, periodFrom } from '#contracts';
import { chain, type Draft, type LoggedEvent, retryOnConflict, type Sql, type Store } from '#event-store';
import { companyOf, loadPriceList, type PriceList } from '#tariffs';
import { loadLedger, loadStates } from '../ledger/ledger.projection';
import { type ContractState, NEW_PERIOD, type PeriodState } from '../rules/ledger/ledger-state';

export const reasonSchema = text(500);

/** What a person's act on a contract, or on one of its periods, is decided on. */
export interface Situation {
  readonly contract: Contract;
  readonly period: Month;
  readonly prices: PriceList;
  readonly contractState: ContractState;
  readonly state: PeriodState;
}

interface Target {
  readonly contract: string;
  readonly period?: Month;
}

type Decide = (situation: Situation) => Draft[];

async function loadSituations(sql: Sql, targets: readonly Target[]): Promise<Situation[]> {
  const ids = unique(targets.map(({ contract }) => contract));
  const contracts = indexBy(await loadContracts(sql, 'id', ids), ({ id }) => id);
  const prices = await loadPriceList(sql);
  const statesOf = await loadStates(sql, ids, targets.map(({ period = '' }) => period).sort()[0] ?? '');
  return targets.map(({ contract: id, period = '' }) => {
    const contract = contracts.get(id);
    if (!contract) throw new NotFound(`there is no contract ${quoted(id)}`);
    const { contract: contractState, periods } = statesOf(id);
    return { contract, period, prices, contractState, state: periods.get(period) ?? NEW_PERIOD };
  });
}

/** Decides on each target as the ledger stands. If one is refused, none is stored. */
export function actOnLedger(
  store: Store,
  caller: Caller,
  targets: readonly Target[],
  decide: Decide,
): Promise<LoggedEvent[]> {
  return loadAndActOnLedger(store, caller, targets, () => Promise.resolve(decide));
}

/** The same, for a decision that first needs to load more from the snapshot that it is made on. */
export function loadAndActOnLedger(
  store: Store,
  caller: Caller,
  targets: readonly Target[],
  load: (sql: Sql, situations: readonly Situation[]) => Promise<Decide>,
): Promise<LoggedEvent[]> {
  return retryOnConflict(async () => {
    const events = await store.read(async (sql) => {
      const situations = await loadSituations(sql, targets);
      const decide = await load(sql, situations);
      const all: LoggedEvent[] = [];
      for (const [company, own] of groupBy(situations, ({ contract }) => companyOf(contract.tariff))) {
        all.push(...chain(await loadLedger(sql, company), own.flatMap(decide), store.stamp(caller)));
      }
      return all;
    }, caller.progress);
    await store.log.append(events);
    return events;
  });
}

/** The months that the period bills. Refuses a period that the contract does not have. */
export function billedMonths({ contract, period }: Situation): Month[] {
  const months = monthsOfPeriod(contract, period);
  if (months.length > 0) return months;
  const next = periodFrom(contract, period);
  throw new ValidationError(
    'TODO',
    `${contract.id} has no invoice for ${period}${next ? `; its next is for ${next}` : ''}`,
  );
}
