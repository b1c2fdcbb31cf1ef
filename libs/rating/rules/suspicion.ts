/** How suspect hours bear on a bill. They keep their values, but a person must look before it is issued. */
import { type Month, spanOfMonth } from '#calendar';
import type { Contract } from '#contracts/rules';
import { channelsOf, isWhole, type MonthHours, type Suspect, wholeHour } from '#metering/rules';
import { type Bill, billPeriod, decidedByEstimates } from './bill';
import type { ContractDeterminants } from './determinants/contract-determinants';

/** The months of a contract that have suspect hours. `measure` takes those hours, and no others, for estimates. */
export type Suspicion = ReadonlyMap<
  Month,
  { suspects: readonly Suspect[]; measure(stint: Contract): ContractDeterminants }
>;

/** The hours with the suspect ones marked as estimates, and all others as measured. */
export function withSuspectsAsEstimates(month: Month, hours: MonthHours, suspects: readonly Suspect[]): MonthHours {
  const marked: MonthHours = {};
  for (const [channel, own] of channelsOf(hours)) {
    const indexes = new Set(
      suspects.flatMap((one) => (one.channel === channel ? one.hour - spanOfMonth(month).first : [])),
    );
    marked[channel] = {
      ...own,
      state: own.state.map((state, at) => (isWhole(state) ? wholeHour(indexes.has(at)) : 0)),
    };
  }
  return marked;
}

/** The period's own suspect hours. A stale register only moves energy to the next hour, so it holds only if it decides. */
export function suspectsThatHold({ months }: Bill, suspicion: Suspicion): Suspect[] {
  return months.flatMap(({ month, tariff }) =>
    (suspicion.get(month)?.suspects ?? []).filter(
      ({ check, channel }) => check !== 'stale-register' && channel === tariff.channel,
    ),
  );
}

/** The codes of the lines that would differ if every suspect hour had the power 0, and the hours that are to blame. */
export function decidedBySuspects(bill: Bill, suspicion: Suspicion): { codes: string[]; suspects: Suspect[] } {
  const { inputs } = bill.rating;
  const determinantsIn = (month: Month, stint: Contract): ContractDeterminants =>
    suspicion.get(month)?.measure(stint) ?? withoutEstimatesNoted(inputs.determinantsIn(month, stint));
  const codes = decidedByEstimates(billPeriod({ ...inputs, determinantsIn }, bill.period, bill.adjustments));
  if (codes.length === 0) return { codes, suspects: [] };
  const all = [...suspicion].flatMap(([month, { suspects }]) => (month <= bill.period ? suspects : []));
  const deciding = bill.charges.flatMap(({ line, quantity }) => (codes.includes(line.code) ? quantity.hours : []));
  const named = all.filter((one) => deciding.some(({ hour, channel }) => hour === one.hour && channel === one.channel));
  return { codes, suspects: named.length > 0 ? named : all };
}

/** Real estimates are judged on their own, so here they count as they are. */
function withoutEstimatesNoted(determinants: ContractDeterminants): ContractDeterminants {
  const later = Object.entries(determinants.byLaterVersions ?? {}).map(
    ([from, own]) => [from, withoutEstimatesNoted(own)] as const,
  );
  return { ...determinants, withoutEstimates: undefined, byLaterVersions: Object.fromEntries(later) };
}
