/** Which value counts, when several were delivered for one interval. */
import type { Month } from '#calendar/normal-time';
import type { LoggedEvent } from '#event-store/rules/event';
import { ReadingsReceived, type Received } from './events';
import { addToHours, type MonthHours } from './hours';
import type { Channel } from './reading';

export interface Delivered {
  readonly event: LoggedEvent;
  readonly data: Received;
}

/** A value that counts, with the delivery that brought it. */
export interface CountingValue extends Delivered {
  readonly channel: Channel;
  /** The minute of the month at which its interval starts. */
  readonly minute: number;
  readonly wh: number;
}

/** Any other before an estimate, then the latest registered, then the last to arrive. */
function bestFirst(events: readonly LoggedEvent[]): Delivered[] {
  const isEstimate = ({ data }: Delivered): number => Number(data.quality === 'estimated');
  return ReadingsReceived.among(events).sort(
    (a, b) =>
      isEstimate(a) - isEstimate(b) ||
      b.data.registeredAtMs - a.data.registeredAtMs ||
      b.event.revision - a.event.revision,
  );
}

/** The best value comes first, so it takes its interval and sets its hour's resolution. */
export function hoursFrom(month: Month, events: readonly LoggedEvent[]): MonthHours {
  const hours: MonthHours = {};
  for (const { data } of bestFirst(events)) addToHours(hours, month, data);
  return hours;
}

/** The values that make up `hoursFrom`, in order of time. */
export function countingValues(month: Month, events: readonly LoggedEvent[]): CountingValue[] {
  const hours: MonthHours = {};
  const values: CountingValue[] = [];
  for (const { event, data } of bestFirst(events)) {
    addToHours(hours, month, data, (channel, minute, wh) => values.push({ event, data, channel, minute, wh }));
  }
  return values.sort((a, b) => a.minute - b.minute);
}
