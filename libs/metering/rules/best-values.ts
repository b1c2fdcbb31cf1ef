/** Which value counts, when several were delivered for one interval. */
import { groupBy } from '#basics';
import type { Month } from '#calendar';
import type { LoggedEvent } from '#event-store/rules';
import { ReadingsReceived, ReadingsRetracted, type ReceivedReading, type RetractedRange } from './events';
import { addToHours, minuteOfMonth, type MonthHours } from './hours';
import { type Channel, channelsOf } from './reading';

export interface Delivered {
  readonly event: LoggedEvent;
  readonly data: ReceivedReading;
}

/** A value that counts, with the delivery that brought it. */
export interface CountingValue extends Delivered {
  readonly channel: Channel;
  /** The minute of the month at which its interval starts. */
  readonly minute: number;
  readonly wh: number;
}

function without(withdrawn: readonly RetractedRange[], data: ReceivedReading, month: Month): ReceivedReading {
  const wh: Partial<Record<Channel, (number | null)[]>> = {};
  for (const [channel, values] of channelsOf(data.wh)) wh[channel] = [...values];
  const indexOf = (minute: number): number => Math.max(0, (minute - minuteOfMonth(data.startMs, month)) / data.minutes);
  for (const { channel, from, until } of withdrawn) wh[channel]?.fill(null, indexOf(from), indexOf(until));
  const registers = data.registers?.filter((register) => {
    const minute = minuteOfMonth(register.atMs, month);
    return !withdrawn.some(
      ({ channel, from, until }) => channel === register.channel && from <= minute && minute <= until,
    );
  });
  return { ...data, wh, registers };
}

/** Ranks what was delivered and not retracted. Estimates come last. Then the latest registered, or to arrive, wins. */
export function bestFirst(month: Month, events: readonly LoggedEvent[]): Delivered[] {
  const retractions = ReadingsRetracted.among(events).flatMap(({ data }) => data.values);
  const byRevision = groupBy(retractions, ({ revision }) => revision);
  const standing = ReadingsReceived.among(events).map(({ event, data }) => {
    const withdrawn = byRevision.get(event.revision);
    return { event, data: withdrawn ? without(withdrawn, data, month) : data };
  });
  const isEstimate = ({ data }: Delivered): number => Number(data.quality === 'estimated');
  return standing.sort(
    (a, b) =>
      isEstimate(a) - isEstimate(b) ||
      b.data.registeredAtMs - a.data.registeredAtMs ||
      b.event.revision - a.event.revision,
  );
}

/** The best value comes first, so it takes its interval and sets its hour's resolution. */
export function hoursFrom(month: Month, events: readonly LoggedEvent[]): MonthHours {
  const hours: MonthHours = {};
  for (const { data } of bestFirst(month, events)) addToHours(hours, month, data);
  return hours;
}

/** The values that make up `hoursFrom`, in order of time. */
export function countingValues(month: Month, events: readonly LoggedEvent[]): CountingValue[] {
  const hours: MonthHours = {};
  const values: CountingValue[] = [];
  for (const { event, data } of bestFirst(month, events)) {
    addToHours(hours, month, data, (channel, minute, wh) => values.push({ event, data, channel, minute, wh }));
  }
  return values.sort((a, b) => a.minute - b.minute);
}
