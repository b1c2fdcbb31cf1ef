/** Estimates for missing intervals: a shape is guessed first, and then scaled to the registers where there are any. */
import { type Hour, HOUR_MS, MINUTE_MS } from '#calendar';
import { maxWh } from '#metering/rules';
import { endOf, type Interval, type Remainder, type Series } from './intervals';
import { fromLikeDays, type Measured } from './like-days';

/** A gap up to this long is interpolated. */
const SHORT_MINUTES = 120;

export const METHODS = [
  'interpolation',
  'like-days',
  'interpolation+registers',
  'like-days+registers',
  'registers',
] as const;

export interface Estimate extends Interval {
  readonly wh: number;
  readonly method: (typeof METHODS)[number];
}

interface Guess {
  /** Not rounded. */
  readonly wh: number;
  readonly method: 'interpolation' | 'like-days';
}

const hourOf = ({ startMs }: Interval): Hour => Math.floor(startMs / HOUR_MS);
const middleOf = ({ startMs, minutes }: Interval): number => startMs + (minutes * MINUTE_MS) / 2;

function measuredHours(intervals: readonly Interval[]): Measured {
  const hours = new Map<Hour, number>();
  for (const interval of intervals) {
    const wh = interval.isMeasured ? (interval.wh ?? NaN) : NaN;
    hours.set(hourOf(interval), (hours.get(hourOf(interval)) ?? 0) + wh);
  }
  return (hour) => hours.get(hour) ?? NaN;
}

/** Guesses within the run of missing intervals from `from` up to `until`. NaN where there is nothing to go by. */
function guesser(
  intervals: readonly Interval[],
  from: number,
  until: number,
  measuredWh: Measured,
): (interval: Interval) => Guess {
  const [before, after] = [intervals[from - 1], intervals[until]];
  const [first, last] = [intervals[from] as Interval, intervals[until - 1] as Interval];
  if (before?.wh !== undefined && after?.wh !== undefined && endOf(last) - first.startMs <= SHORT_MINUTES * MINUTE_MS) {
    const [startRate, endRate] = [before.wh / before.minutes, after.wh / after.minutes];
    return (interval) => {
      const share = (middleOf(interval) - middleOf(before)) / (middleOf(after) - middleOf(before));
      return { wh: (startRate + share * (endRate - startRate)) * interval.minutes, method: 'interpolation' };
    };
  }
  const whIn = fromLikeDays(measuredWh, hourOf(first), hourOf(last) + 1);
  return (interval) => ({ wh: (whIn(hourOf(interval)) * interval.minutes) / 60, method: 'like-days' });
}

/** Shares the remainder in proportion to the guesses, or else evenly. The running sum is rounded, so no Wh is lost. */
function scaled({ missing, wh: totalWh }: Remainder, guesses: ReadonlyMap<Interval, Guess>): [Interval, Estimate][] {
  const guessed = missing.map((interval) => guesses.get(interval)?.wh ?? NaN);
  const hasShape = guessed.reduce((sum, wh) => sum + wh) > 0;
  const weights = hasShape ? guessed : missing.map(({ minutes }) => minutes);
  const whole = weights.reduce((sum: number, weight) => sum + weight, 0);
  let [soFar, givenWh] = [0, 0];
  return missing.map((interval, index) => {
    soFar += weights[index] ?? 0;
    const wh = Math.round((totalWh * soFar) / whole) - givenWh;
    givenWh += wh;
    const shape = hasShape && missing.length > 1 ? guesses.get(interval)?.method : undefined;
    return [interval, { ...interval, wh, method: shape ? `${shape}+registers` : 'registers' }];
  });
}

/** Estimates for the missing intervals that are wanted, as far as there is anything to go by. */
export function estimate({ intervals, remainders }: Series, isWanted: (interval: Interval) => boolean): Estimate[] {
  const wanted = intervals.filter((interval) => interval.wh === undefined && isWanted(interval));
  const shared = remainders.filter(({ missing }) => missing.some(isWanted));
  const needed = new Set([...wanted, ...shared.flatMap(({ missing }) => missing)]);
  const measuredWh = measuredHours(intervals);
  const guesses = new Map<Interval, Guess>();
  for (let from = 0, until = 0; from < intervals.length; from = ++until) {
    while (until < intervals.length && intervals[until]?.wh === undefined) until++;
    const own = intervals.slice(from, until).filter((interval) => needed.has(interval));
    if (own.length === 0) continue;
    const guess = guesser(intervals, from, until, measuredWh);
    for (const interval of own) guesses.set(interval, guess(interval));
  }
  const exact = new Map(shared.flatMap((remainder) => scaled(remainder, guesses)));
  return wanted.flatMap((interval) => {
    const { wh = NaN, method = 'like-days' } = exact.get(interval) ?? guesses.get(interval) ?? {};
    return wh <= maxWh(interval.minutes) ? { ...interval, wh: Math.round(wh), method } : [];
  });
}
