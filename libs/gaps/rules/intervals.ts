/** A channel's intervals with and without values, and the totals that its registers give. */
import { HOUR_MS, MINUTE_MS, type Month, type Span, spanOfMonth } from '#calendar';
import {
  type Channel,
  countingValues,
  type Facts,
  instantOfMinute,
  knownTotals,
  type Piece,
  rankingOf,
  type Resolution,
} from '#metering/rules';

export interface Interval {
  readonly startMs: number;
  readonly minutes: Resolution;
  /** Undefined where it is missing. */
  readonly wh?: number;
  readonly isMeasured?: boolean;
}

export const endOf = ({ startMs, minutes }: Interval): number => startMs + minutes * MINUTE_MS;

/** The energy that the missing intervals between two registers share. */
export interface Remainder {
  readonly missing: readonly Interval[];
  readonly wh: number;
}

export interface Series {
  /** Together they cover the whole of the months. */
  readonly intervals: readonly Interval[];
  readonly remainders: readonly Remainder[];
}

/** What is known of some consecutive months of a point. */
export interface Surroundings {
  readonly facts: Facts;
  readonly point: string;
  readonly months: readonly Month[];
}

/**
 * Adds the missing intervals to the values. Each gets the resolution of its hour, or else the meter's latest, so that a
 * value which comes late replaces exactly one estimate.
 */
function withMissing(values: readonly Interval[], fromMs: number, untilMs: number): Interval[] {
  const intervals: Interval[] = [];
  let next = 0;
  for (let startMs = fromMs; startMs < untilMs;) {
    const [last, coming] = [intervals.at(-1), values[next]];
    const isInHour = coming && coming.startMs < startMs - (startMs % HOUR_MS) + HOUR_MS;
    const minutes = (isInHour ? coming : (last ?? coming))?.minutes ?? 60;
    const interval = coming?.startMs === startMs ? coming : { startMs, minutes };
    if (interval === coming) next++;
    intervals.push(interval);
    startMs = endOf(interval);
  }
  return intervals;
}

/** Joins successive totals until each starts and ends where an interval does. */
function betweenIntervals(totals: readonly Piece[], isEdge: (ms: number) => boolean): Piece[] {
  const joined: Piece[] = [];
  let open: Piece | undefined;
  for (const total of totals) {
    if (open?.untilMs === total.fromMs) open = { fromMs: open.fromMs, untilMs: total.untilMs, wh: open.wh + total.wh };
    else open = isEdge(total.fromMs) ? total : undefined;
    if (!open || !isEdge(open.untilMs)) continue;
    joined.push(open);
    open = undefined;
  }
  return joined;
}

/** A total that is less than the known values is ignored, and so is one for intervals that another has already covered. */
function remaindersOf(intervals: readonly Interval[], counters: readonly (readonly Piece[])[]): Remainder[] {
  if (counters.every((totals) => totals.length === 0)) return [];
  const indexAt = new Map(
    intervals.flatMap((interval, index) => [[interval.startMs, index] as const, [endOf(interval), index + 1] as const]),
  );
  const covered = new Set<Interval>();
  return counters
    .flatMap((totals) => betweenIntervals(totals, (ms) => indexAt.has(ms)))
    .flatMap((total) => {
      const between = intervals.slice(indexAt.get(total.fromMs), indexAt.get(total.untilMs));
      const wh = between.reduce((rest, interval) => rest - (interval.wh ?? 0), total.wh);
      const missing = between.filter((interval) => interval.wh === undefined);
      if (missing.length === 0 || wh < 0 || missing.some((interval) => covered.has(interval))) return [];
      for (const interval of missing) covered.add(interval);
      return { missing, wh };
    });
}

/** The zeros of an outage are not taken as measured, since they say nothing of what a like day draws. */
export function seriesOf({ facts, point, months }: Surroundings, channel: Channel): Series {
  const values = months.flatMap((month) =>
    countingValues(rankingOf(facts, point, month))
      .filter((value) => value.channel === channel)
      .map(({ minute, wh, reading: { minutes, quality, origins } }) => ({
        startMs: instantOfMinute(minute, month),
        minutes,
        wh,
        isMeasured: quality !== 'estimated' && origins[0]?.kind !== 'outage',
      })),
  );
  const [first, last] = [months[0], months.at(-1)];
  if (!first || !last) return { intervals: [], remainders: [] };
  const intervals = withMissing(values, instantOfMinute(0, first), spanOfMonth(last).end * HOUR_MS);
  return { intervals, remainders: remaindersOf(intervals, knownTotals(facts, point, months, channel)) };
}

function isIn({ first, end }: Span, { startMs }: Interval): boolean {
  return startMs >= first * HOUR_MS && startMs < end * HOUR_MS;
}

/** The energy missing in a span, unless the registers cannot tell it from energy that is missing elsewhere. */
export function missingWhIn(span: Span, { intervals, remainders }: Series): number | undefined {
  const own = remainders.filter(({ missing }) => missing.every((interval) => isIn(span, interval)));
  const covered = new Set(own.flatMap(({ missing }) => missing));
  const isKnown = intervals.every(
    (interval) => interval.wh !== undefined || !isIn(span, interval) || covered.has(interval),
  );
  return isKnown ? own.reduce((sum, { wh }) => sum + wh, 0) : undefined;
}
