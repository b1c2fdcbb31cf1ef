import { hoursIn, type Month, spanOfMonth } from '#calendar/normal-time';
import type { LoggedEvent } from '#event-store/rules/event';
import { countingValues } from '#metering/rules/best-values';
import type { PerChannel } from '#metering/rules/reading';

/** The mean power of each quarter of an hour in a month, in W or VAr. */
export type MonthQuarters = PerChannel<Float64Array>;

/** From a readings stream. A longer value is taken to be even over its quarters. */
export function quartersFrom(month: Month, events: readonly LoggedEvent[]): MonthQuarters {
  const quarters: MonthQuarters = {};
  for (const { channel, minute, wh, data } of countingValues(month, events)) {
    const watts = (quarters[channel] ??= new Float64Array(4 * hoursIn(spanOfMonth(month))));
    const count = Math.ceil(data.minutes / 15);
    const first = Math.floor(minute / 15);
    for (let quarter = first; quarter < first + count; quarter++)
      watts[quarter] = (watts[quarter] ?? 0) + (4 * wh) / count;
  }
  return quarters;
}
