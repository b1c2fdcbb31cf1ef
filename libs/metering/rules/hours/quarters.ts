import { hoursIn, type Month, spanOfMonth } from '#calendar';
import type { Channel, PerChannel, Reading } from '../reading';
import { minuteOfMonth } from './hours';

/** The mean power of each quarter of an hour in a month, in W or VAr. */
export type MonthQuarters = PerChannel<Int32Array>;

export function emptyQuarters(month: Month): Int32Array {
  return new Int32Array(4 * hoursIn(spanOfMonth(month)));
}

/** A longer value is taken to be even over its quarters. */
export function addToQuarter(watts: Int32Array, minute: number, minutes: number, wh: number): void {
  const count = Math.ceil(minutes / 15);
  const first = Math.floor(minute / 15);
  for (let quarter = first; quarter < first + count; quarter++)
    watts[quarter] = (watts[quarter] ?? 0) + (4 * wh) / count;
}

/** Adds a reading. It must not overlap any value that is already there, since nothing is replaced. */
export function addToQuarters(
  watts: Int32Array,
  month: Month,
  channel: Channel,
  { startMs, minutes, wh }: Pick<Reading, 'startMs' | 'minutes' | 'wh'>,
): void {
  const firstMinute = minuteOfMonth(startMs, month);
  wh[channel]?.forEach((value, index) => addToQuarter(watts, firstMinute + index * minutes, minutes, value ?? 0));
}
