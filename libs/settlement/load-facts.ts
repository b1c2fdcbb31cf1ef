import { earliest, type Month, monthsBetween } from '#calendar/normal-time';
import type { Contract } from '#contracts/rules/contract';
import type { Sql } from '#event-store/sql/database';
import type { PriceList } from '#tariffs/rules/price-list';
import type { Purpose } from '#tariffs/rules/tariff';
import { figuresId, loadFigures } from './figures.projection';
import type { Facts } from './rules/account';
import { contractFigures } from './rules/contract-figures';
import type { ContractState } from './rules/ledger-state';
import { firstMonthNeeded } from './rules/months-needed';

export interface Wanted {
  readonly contract: Contract;
  readonly state: ContractState;
  /** The months that will be worked out, earliest first. */
  readonly months: readonly { readonly month: Month; readonly purpose: Purpose }[];
}

/** Each contract's facts as the read models have them now. One query serves all, and reads only the months needed. */
export async function loadFacts<T extends Wanted>(
  sql: Sql,
  prices: PriceList,
  wanted: readonly T[],
): Promise<(T & { facts: Facts })[]> {
  const ranges = wanted.map((one) => {
    const firsts = one.months.map(({ month, purpose }) =>
      firstMonthNeeded(one.contract, prices, one.state, month, purpose),
    );
    const last = one.months.at(-1)?.month;
    return { one, months: last === undefined ? [] : monthsBetween(firsts.reduce(earliest), last) };
  });
  const figuresOf = await loadFigures(
    sql,
    ranges.flatMap(({ one, months }) => months.map((month) => figuresId(one.contract.id, month))),
  );
  return ranges.map(({ one, months }) => {
    const { contract, state } = one;
    const facts: Facts = {
      contract,
      prices,
      instalmentsIn: (year) => state.instalments[year],
      figuresIn(month) {
        // Were it let through, a month that was not loaded would pass for one without readings.
        if (!months.includes(month)) throw new Error(`the figures of ${contract.id} for ${month} were not loaded`);
        return figuresOf(figuresId(contract.id, month)) ?? contractFigures(contract, prices, { month });
      },
    };
    return { ...one, facts };
  });
}
