import { groupBy, unique } from '#basics';
import { earliest, type Month, monthsBetween } from '#calendar';
import {
  type Contract,
  counterpartsOf,
  endsYear,
  loadContracts,
  type RegisteredContract,
  runsIn,
  stintsOf,
} from '#contracts';
import type { Sql } from '#event-store';
import type { PriceList, Purpose } from '#tariffs';
import {
  determinantsId,
  determinantsInRow,
  type DeterminantsRow,
  liveStreamsOf,
} from './projections/determinants-table';
import { loadDeterminants } from './projections/measuring';
import { contractDeterminants } from './rules/determinants/contract-determinants';
import type { InstalmentsByYear } from './rules/instalments';
import { firstMonthNeeded } from './rules/months-needed';
import type { RatingInputs } from './rules/rating';

interface Wanted {
  readonly contract: Contract;
  readonly state: { readonly instalments: InstalmentsByYear };
  /** The months that will be worked out, earliest first. One that ends a stint's year is loaded for its year end. */
  readonly months: readonly { readonly month: Month; readonly purpose: Purpose }[];
}

export interface LoadedInputs {
  readonly inputs: RatingInputs;
  /** The months that were loaded and have readings. */
  readonly measured: ReadonlyMap<Month, DeterminantsRow>;
  /** The live streams that they rest on, which must be folded before a document can. */
  readonly live: readonly string[];
}

/** The contracts on the points of those whose tariffs ask for the other contract, by point. */
async function loadNeighbours(
  sql: Sql,
  prices: PriceList,
  wanted: readonly Wanted[],
): Promise<Map<string, RegisteredContract[]>> {
  const asks = ({ tariff }: Contract): boolean =>
    prices.versionsOf(tariff).some(({ usesOtherContract }) => usesOtherContract);
  const points = wanted.flatMap(({ contract }) => (stintsOf(contract).some(asks) ? contract.meteringPoint : []));
  return groupBy(await loadContracts(sql, 'point', unique(points)), ({ meteringPoint }) => meteringPoint);
}

/** Each contract's inputs as the read models have them now. One query serves all, and reads only the months needed. */
export async function loadRatingInputs<T extends Wanted>(
  sql: Sql,
  prices: PriceList,
  wanted: readonly T[],
): Promise<(T & LoadedInputs)[]> {
  const ranges = wanted.map((one) => {
    const firsts = one.months.flatMap(({ month, purpose }) =>
      stintsOf(one.contract).map((stint) => {
        if (!runsIn(stint, month)) return month;
        const rated = purpose === 'monthly' && endsYear(stint, month) ? 'yearEnd' : purpose;
        return firstMonthNeeded(stint, prices, one.state.instalments, month, rated);
      }),
    );
    const last = one.months.at(-1)?.month;
    return { one, months: last === undefined ? [] : monthsBetween(firsts.reduce(earliest), last) };
  });
  const all = ranges.flatMap(({ one: { contract }, months }) => months.map((month) => ({ contract, month })));
  const stored = await loadDeterminants(sql, prices, all);
  const neighbours = await loadNeighbours(sql, prices, wanted);
  return ranges.map(({ one, months }) => {
    const { contract, state } = one;
    const measured = new Map<Month, DeterminantsRow>();
    for (const month of months) {
      const row = stored.get(determinantsId(contract.id, month));
      if (row) measured.set(month, row);
    }
    const inputs: RatingInputs = {
      contract,
      prices,
      counterparts: counterpartsOf(contract, neighbours.get(contract.meteringPoint) ?? [], prices),
      instalmentsIn: (year) => state.instalments[year],
      determinantsIn(month, stint) {
        // A month that was not loaded must not be mistaken for one without readings.
        if (!months.includes(month)) throw new Error(`the determinants of ${contract.id} for ${month} were not loaded`);
        const row = measured.get(month);
        return row ? determinantsInRow(row, stint) : contractDeterminants(stint, prices, { month });
      },
    };
    return { ...one, inputs, measured, live: [...measured.values()].flatMap(liveStreamsOf) };
  });
}
