/** How much of a price for some length of time a contract's month bears. */
import { Decimal, memoized, roundToOre } from '#basics';
import {
  addMonths,
  daysOf,
  hoursIn,
  type Month,
  monthNumber,
  type Span,
  spanOfMonth,
  spanOfYear,
  yearOf,
} from '#calendar';
import { type Contract, spanIn } from '#contracts/rules';
import type { LineRule, Tariff } from '#tariffs/rules';

/** The days billed, counted from the start of a time that has `whole` days. */
export interface Share {
  readonly from: number;
  readonly until: number;
  readonly whole: number;
}

/** Every month of the year is counted as if it were as long as this one. */
function yearByTwelfths(month: Month): Span {
  const own = spanOfMonth(month);
  const first = own.first - (monthNumber(month) - 1) * hoursIn(own);
  return { first, end: first + 12 * hoursIn(own) };
}

/** The unbroken run of the season's months that this one is in. It may cross New Year. */
function seasonAround(month: Month, season: readonly number[]): Span {
  const furthest = (from: Month, step: number): Month =>
    season.includes(monthNumber(addMonths(from, step))) ? furthest(addMonths(from, step), step) : from;
  return { first: spanOfMonth(furthest(month, -1)).first, end: spanOfMonth(furthest(month, 1)).end };
}

/** Undefined for a line whose price is not for a length of time. */
export function shareOf(
  { per, season = [] }: LineRule,
  { definition }: Tariff,
  stint: Contract,
  month: Month,
): Share | undefined {
  if (!per) return undefined;
  const own = spanIn(stint, month);
  const within = (span: Span): Share => {
    return { from: (own.first - span.first) / 24, until: (own.end - span.first) / 24, whole: daysOf(span) };
  };
  const outOf = (whole: number): Share => ({ from: 0, until: daysOf(own), whole });
  switch (per) {
    case 'year':
      return within(definition.yearlyFees === 'days' ? spanOfYear(yearOf(month)) : yearByTwelfths(month));
    case 'season':
      return within(seasonAround(month, season));
    case 'month':
      return outOf(daysOf(spanOfMonth(month)));
    case 'week':
      return outOf(7);
    case 'day':
      return outOf(1);
  }
}

/** The key is the fee and the share's three numbers. It is remembered, since many contracts have the same and division is slow. */
const partOf = memoized((key: string): Decimal => {
  const [full = '', from = '', until = '', whole = ''] = key.split(' ');
  const accrued = (days: string): Decimal => roundToOre(new Decimal(full).times(days).dividedBy(whole));
  return accrued(until).minus(accrued(from));
});

/** A share of a fee is the difference of two rounded running totals, so that a year's or a season's shares add up to the öre. */
export function amountFor(full: Decimal, { from, until, whole }: Share): Decimal {
  return until - from === whole ? roundToOre(full) : partOf(`${full.toString()} ${from} ${until} ${whole}`);
}
