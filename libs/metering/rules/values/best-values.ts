/** What counts of a ranking. The best value comes first, so it takes its interval and sets its hour's resolution. */
import type { Month } from '#calendar';
import { addToHours, type MonthHours, sumOfHours } from '../hours/hours';
import { addToQuarter, emptyQuarters, type MonthQuarters } from '../hours/quarters';
import type { Channel } from '../reading';
import type { RankedReading } from './ranked-reading';
import type { Ranking } from './ranking';

/** A value that counts, with the reading that it is part of. */
export interface CountingValue {
  /** The point that it was measured at, which for a summed point is one of the parts. */
  readonly point: string;
  readonly channel: Channel;
  /** The minute of the month at which its interval starts. */
  readonly minute: number;
  readonly wh: number;
  readonly reading: RankedReading;
}

export function hoursOf({ month, parts }: Ranking): MonthHours {
  const all = parts.map(({ readings }) => {
    const hours: MonthHours = {};
    for (const reading of readings) addToHours(hours, month, reading);
    return hours;
  });
  return all.length > 1 ? sumOfHours(month, all) : (all[0] ?? {});
}

/** The values that count among these readings of one point, which come best first. */
export function valuesOf(month: Month, point: string, readings: readonly RankedReading[]): CountingValue[] {
  const hours: MonthHours = {};
  const values: CountingValue[] = [];
  for (const reading of readings)
    addToHours(hours, month, reading, (channel, minute, wh) => values.push({ point, channel, minute, wh, reading }));
  return values;
}

/** The values that make up the hours, in order of time. */
export function countingValues({ month, parts }: Ranking): CountingValue[] {
  return parts.flatMap(({ point, readings }) => valuesOf(month, point, readings)).sort((a, b) => a.minute - b.minute);
}

export function quartersOf({ month, parts }: Ranking): MonthQuarters {
  const quarters: MonthQuarters = {};
  for (const { readings } of parts) {
    const hours: MonthHours = {};
    for (const reading of readings) {
      addToHours(hours, month, reading, (channel, minute, wh) =>
        addToQuarter((quarters[channel] ??= emptyQuarters(month)), minute, reading.minutes, wh),
      );
    }
  }
  return quarters;
}
