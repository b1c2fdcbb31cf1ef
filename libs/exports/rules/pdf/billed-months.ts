import { addMonths, type Month, monthsBetween } from '#calendar';
import type { Document } from '#invoicing/rules';

/** A year and a month, so that the period stands beside the same month last year. */
const MONTHS_SHOWN = 13;

export interface BilledMonth {
  readonly month: Month;
  /** Undefined if no invoice stands for the month, and no other system billed it. */
  readonly energy?: Document['energy'][number];
}

export function firstMonthShown(period: Month): Month {
  return addMonths(period, 1 - MONTHS_SHOWN);
}

/** Each month's energy as it was last invoiced. `issued` is in the order issued. */
export function billedMonths(
  { period, earlierEnergy = [] }: Pick<Document, 'period' | 'earlierEnergy'>,
  issued: readonly Pick<Document, 'number' | 'kind' | 'credits' | 'energy'>[],
): BilledMonth[] {
  const credited = new Set(issued.map(({ credits }) => credits));
  const standing = issued.filter(({ kind, number }) => kind === 'invoice' && !credited.has(number));
  const months = [...earlierEnergy, ...standing.flatMap(({ energy }) => energy)];
  return monthsBetween(firstMonthShown(period), period).map((month) => ({
    month,
    energy: months.findLast((energy) => energy.month === month),
  }));
}
