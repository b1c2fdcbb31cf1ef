import { ValidationError } from '#basics';
import { MINUTE_MS } from '#calendar';
import { type Resolution, RESOLUTIONS } from '#metering/rules';
import type { Sample } from './sample-buffer';

/** This many successive times at a longer step show a change of resolution, rather than missing values. */
const STRETCH = 6;
/** A day is this short when the clock is put forward. */
export const SHORTEST_DAY_MINUTES = 23 * 60;

export function isResolution(minutes: number): minutes is Resolution {
  return RESOLUTIONS.includes(minutes as Resolution);
}

export function unfitResolution(minutes: number): ValidationError {
  return new ValidationError(
    'unsupported',
    minutes >= SHORTEST_DAY_MINUTES
      ? 'daily or monthly values hold no hours: export hours or quarter hours instead'
      : `intervals must be 5, 15, 30 or 60 minutes long, not ${Math.round(minutes * 100) / 100}`,
  );
}

/** The length of each interval that is longer than the series' shortest, by its time. All are in minutes. */
function longerOnes(times: readonly number[], shortest: number, stamp: 'start' | 'end'): Map<number, number> {
  const lengths = new Map<number, number>();
  const at = (index: number): number => times[index] ?? (index < 0 ? -Infinity : Infinity);
  for (const length of RESOLUTIONS.filter((minutes) => minutes > shortest)) {
    for (let first = 0, last = 0; first < times.length; first = ++last) {
      while (at(last) % length === 0 && at(last + 1) - at(last) === length) last++;
      for (let index = first; last - first + 1 >= STRETCH && index <= last; index++) {
        const room = stamp === 'start' ? at(index + 1) - at(index) : at(index) - at(index - 1);
        if (room >= length) lengths.set(at(index), length);
      }
    }
  }
  return lengths;
}

/** Gives each value the length of its interval, where the file states none. Registers need none. */
export function setLengths(series: readonly Sample[]): void {
  const open = series.find(({ minutes }) => minutes === 0);
  if (!open || open.kind.measure === 'register') return;
  const times = series
    .map(({ atMs }) => atMs / MINUTE_MS)
    .sort((a, b) => a - b)
    .filter((time, index, all) => time !== all[index - 1]);
  const shortest = times.reduce(
    (least, time, index) => Math.min(least, time - (times[index - 1] ?? -Infinity)),
    Infinity,
  );
  if (shortest > 60 && (shortest < SHORTEST_DAY_MINUTES || shortest === Infinity)) {
    const cause = 'no two values follow one another, so the length of an interval is not seen: give --resolution';
    throw new ValidationError('ambiguous', cause, ['resolution']);
  }
  if (!isResolution(shortest)) throw unfitResolution(shortest);
  const longer = longerOnes(times, shortest, open.kind.stamp);
  for (const sample of series) sample.minutes ||= longer.get(sample.atMs / MINUTE_MS) ?? shortest;
}
