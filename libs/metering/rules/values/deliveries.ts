/** What a stream of readings holds once its retractions are applied, and how its deliveries rank. */
import { groupBy } from '#basics';
import { MINUTE_MS, type Month } from '#calendar';
import type { LoggedEvent } from '#event-store/rules';
import { isPointStream, monthOfStream, ReadingsReceived, ReadingsRetracted } from '../events';
import type { ReceivedReading, RetractedRange } from '../events';
import { minuteOfMonth } from '../hours/hours';
import { channelsOf, type Quality, type Reading } from '../reading';

export interface Rank {
  readonly quality: Quality;
  readonly registeredAtMs: number;
  /** Sorts as the arrivals did. It is empty for a value from registers, so that an interval value wins a tie with it. */
  readonly arrival: string;
}

export interface Delivered extends Rank {
  readonly event: LoggedEvent;
  readonly data: ReceivedReading;
}

/** Sorts the best first. Estimates come last. Then the latest registered wins, and then the last to arrive. */
export function byRank(a: Rank, b: Rank): number {
  return (
    Number(a.quality === 'estimated') - Number(b.quality === 'estimated') ||
    b.registeredAtMs - a.registeredAtMs ||
    Number(a.arrival < b.arrival) - Number(a.arrival > b.arrival)
  );
}

/** The rank of a value that is made from others. It is measured only if they all are. */
export function jointRank(ranks: readonly Rank[]): Rank {
  const has = (wanted: Quality): boolean => ranks.some(({ quality }) => quality === wanted);
  return {
    quality: has('estimated') ? 'estimated' : has('corrected') ? 'corrected' : 'measured',
    registeredAtMs: Math.max(...ranks.map(({ registeredAtMs }) => registeredAtMs)),
    arrival: '',
  };
}

function without(withdrawn: readonly RetractedRange[], data: ReceivedReading, month: Month): ReceivedReading {
  const byChannel = groupBy(withdrawn, ({ channel }) => channel);
  const isKept = (channel: RetractedRange['channel'], atMs: number, isRegister: boolean): boolean => {
    const minute = minuteOfMonth(atMs, month);
    return !byChannel
      .get(channel)
      ?.some(({ from, until }) => from <= minute && (isRegister ? minute <= until : minute < until));
  };
  const kept = (lists: Reading['wh'], areRegisters: boolean): Reading['wh'] =>
    Object.fromEntries(
      channelsOf(lists).map(([channel, values]) => [
        channel,
        values.map((value, index) =>
          isKept(channel, data.startMs + index * data.minutes * MINUTE_MS, areRegisters) ? value : null,
        ),
      ]),
    );
  return {
    ...data,
    wh: kept(data.wh, false),
    dials: data.dials && kept(data.dials, true),
    registers: data.registers?.filter(({ channel, atMs }) => isKept(channel, atMs, true)),
  };
}

/** The deliveries among one stream's events, in the order of arrival, without what has been retracted. */
export function deliveriesIn(events: readonly LoggedEvent[]): Delivered[] {
  const retractions = ReadingsRetracted.among(events).flatMap(({ data }) => data.values);
  const byRevision = groupBy(retractions, ({ revision }) => revision);
  // Only the time of recording orders two streams. It is kept from going back, so that it agrees with the revisions.
  let recordedAt = '';
  return ReadingsReceived.among(events).map(({ event, data }) => {
    const { stream, revision } = event;
    if (event.recordedAt > recordedAt) ({ recordedAt } = event);
    const withdrawn = byRevision.get(revision);
    return {
      event,
      data: withdrawn ? without(withdrawn, data, monthOfStream(stream)) : data,
      quality: data.quality,
      registeredAtMs: data.registeredAtMs,
      arrival: `${recordedAt} ${Number(isPointStream(stream))} ${String(revision).padStart(9)}`,
    };
  });
}
