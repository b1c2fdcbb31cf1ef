/** A channel's intervals with and without values, and the totals that its registers give. */
import { groupBy } from '#basics';
import { HOUR_MS, MINUTE_MS, type Month, type Span, spanOfMonth } from '#calendar';
import type { LoggedEvent } from '#event-store/rules';
import { bestFirst, type Channel, countingValues, type Register, type Resolution } from '#metering/rules';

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

export interface MonthEvents {
  readonly month: Month;
  readonly events: readonly LoggedEvent[];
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

/** `meters` holds each meter's registers, the best first. A pair that gives less than the known values is ignored. */
function remaindersOf(intervals: readonly Interval[], meters: readonly (readonly Register[])[]): Remainder[] {
  if (meters.length === 0) return [];
  const indexAt = new Map(
    intervals.flatMap((interval, index) => [[interval.startMs, index] as const, [endOf(interval), index + 1] as const]),
  );
  return meters.flatMap((all) => {
    const best = new Map(all.toReversed().map((register) => [register.atMs, register]));
    const registers = [...best.values()].filter(({ atMs }) => indexAt.has(atMs)).sort((a, b) => a.atMs - b.atMs);
    return registers.slice(1).flatMap((to, index) => {
      const from = registers[index] ?? to;
      const between = intervals.slice(indexAt.get(from.atMs), indexAt.get(to.atMs));
      const totalWh = to.wh - from.wh + (to.wh < from.wh ? (to.rolloverWh ?? 0) : 0);
      const wh = between.reduce((rest, interval) => rest - (interval.wh ?? 0), totalWh);
      const missing = between.filter((interval) => interval.wh === undefined);
      return missing.length > 0 && wh >= 0 ? { missing, wh } : [];
    });
  });
}

/** The months must be consecutive. */
export function seriesOf(months: readonly MonthEvents[], channel: Channel): Series {
  const startOf = (month: Month): number => spanOfMonth(month).first * HOUR_MS;
  const values = months.flatMap(({ month, events }) =>
    countingValues(month, events)
      .filter((value) => value.channel === channel)
      .map(({ minute, wh, data: { minutes, quality } }) => ({
        startMs: startOf(month) + minute * MINUTE_MS,
        minutes,
        wh,
        isMeasured: quality !== 'estimated',
      })),
  );
  const registers = months
    .flatMap(({ month, events }) => bestFirst(month, events))
    .filter(({ data }) => data.quality !== 'estimated')
    .flatMap(({ data: { meterId = '', registers: own = [] } }) =>
      own.filter((each) => each.channel === channel).map((each) => ({ ...each, meterId })),
    );
  const [first, last] = [months[0]?.month, months.at(-1)?.month];
  const intervals = first && last ? withMissing(values, startOf(first), spanOfMonth(last).end * HOUR_MS) : [];
  const meters = groupBy(registers, ({ constant, meterId }) => `${constant} ${meterId}`);
  return { intervals, remainders: remaindersOf(intervals, [...meters.values()]) };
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
