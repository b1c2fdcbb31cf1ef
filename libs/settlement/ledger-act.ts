import type { Caller } from '#basics/caller';
import { groupBy, indexBy, unique } from '#basics/collections';
import { NotFound, quoted, Refusal } from '#basics/refusal';
import { text } from '#basics/schema';
import type { Month } from '#calendar/normal-time';
import { loadContracts } from '#contracts/contracts.projection';
import type { Contract } from '#contracts/rules/contract';
import { retryOnConflict } from '#event-store/event-log';
import { chain, type Draft, type LoggedEvent } from '#event-store/rules/event';
import type { Store } from '#event-store/store';
import { loadPriceList } from '#tariffs/prices.projection';
import { companyOf } from '#tariffs/rules/language';
import type { PriceList } from '#tariffs/rules/price-list';
import { loadLedger, loadStates } from './ledger.projection';
import { type ContractState, NEW_PERIOD, type PeriodState } from './rules/ledger-state';
import { monthsOfPeriod, periodFrom } from './rules/periods';

export const reasonSchema = text(500);

/** What a person's act on a contract, or on one of its periods, is decided on. */
export interface Situation {
  readonly contract: Contract;
  readonly period: Month;
  readonly prices: PriceList;
  readonly contractState: ContractState;
  readonly state: PeriodState;
}

/** Decides on each target as the ledger stands. If one is refused, none is stored. */
export function actOnLedger(
  store: Store,
  caller: Caller,
  targets: readonly { readonly contract: string; readonly period?: Month }[],
  decide: (situation: Situation) => Draft[],
): Promise<LoggedEvent[]> {
  return retryOnConflict(async () => {
    const events = await store.read(async (sql) => {
      const ids = unique(targets.map(({ contract }) => contract));
      const contracts = indexBy(await loadContracts(sql, 'id', ids), ({ id }) => id);
      const [prices, statesOf] = [
        await loadPriceList(sql),
        await loadStates(sql, ids, targets.map(({ period = '' }) => period).sort()[0] ?? ''),
      ];
      const decided = targets.map(({ contract: id, period = '' }) => {
        const contract = contracts.get(id);
        if (!contract) throw new NotFound(`there is no contract ${quoted(id)}`);
        const { contract: contractState, periods } = statesOf(id);
        const drafts = decide({ contract, period, prices, contractState, state: periods.get(period) ?? NEW_PERIOD });
        return { company: companyOf(contract.tariff), drafts };
      });
      const all: LoggedEvent[] = [];
      for (const [company, own] of groupBy(decided, (one) => one.company)) {
        all.push(
          ...chain(
            await loadLedger(sql, company),
            own.flatMap(({ drafts }) => drafts),
            store.stamp(caller),
          ),
        );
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
  throw new Refusal(`${contract.id} has no invoice for ${period}${next ? `; its next is for ${next}` : ''}`);
}
