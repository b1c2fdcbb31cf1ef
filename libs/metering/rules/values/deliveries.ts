/** What a stream of readings holds once its retractions are applied, and how its deliveries rank. */
import { groupBy } from '#basics';
import { MINUTE_MS, type Month } from '#calendar';
import type { LoggedEvent } from '#event-store/rules';
import {
  isLiveStream,
  isPointStream,
  lastingStream,
  monthOfStream,
  ReadingsRetracted,
  receivedIn,
  type RetractedRange,
} from '../events';
import { minuteOfMonth } from '../hours/hours';
import type { Lasting } from '../master-data/versions';
import { channelsOf, partWithin, type Quality, type Reading, type ReceivedReading } from '../reading';

export interface Rank {
  readonly quality: Quality;
  readonly registeredAtMs: number;
  /** Sorts as the arrivals did. It is empty for a value from registers, so that an interval value wins a tie with it. */
  readonly arrival: string;
  /** Its place in its bundle, unless it is its event's first. */
  readonly item?: number;
}

export interface Delivered extends Rank {
  readonly event: LoggedEvent;
  readonly data: ReceivedReading;
}

/** Sorts the last to arrive first. */
export function byArrival(a: Rank, b: Rank): number {
  return a.arrival === b.arrival ? (b.item ?? 0) - (a.item ?? 0) : a.arrival < b.arrival ? 1 : -1;
}

/** Sorts the best first. Estimates come last. Then the latest registered wins, and then the last to arrive. */
export function byRank(a: Rank, b: Rank): number {
  return (
    Number(a.quality === 'estimated') - Number(b.quality === 'estimated') ||
    b.registeredAtMs - a.registeredAtMs ||
    byArrival(a, b)
  );
}

/** The rank of a value that is made from others. It is measured only if they all are. */
export function jointRank(ranks: readonly Rank[]): Rank {
  let [quality, registeredAtMs]: [Quality, number] = ['measured', 0];
  for (const rank of ranks) {
    if (quality !== 'estimated' && rank.quality !== 'measured') ({ quality } = rank);
    registeredAtMs = Math.max(registeredAtMs, rank.registeredAtMs);
  }
  return { quality, registeredAtMs, arrival: '' };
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

/**
 * The deliveries among one stream's events, in the order of arrival, without what has been retracted. Live events come last.
 * With `within`, only what starts in that time is kept.
 */
export function deliveriesIn(
  events: readonly LoggedEvent[],
  within?: Required<Lasting>,
  read = receivedIn,
): Delivered[] {
  const retractions = ReadingsRetracted.among(events).flatMap(({ data }) => data.values);
  const byRevision = groupBy(retractions, ({ revision }) => revision);
  const deliveries: Delivered[] = [];
  // Only the time of recording orders two streams. It is kept from going back, so that it agrees with the revisions.
  let recordedAt = '';
  for (const event of events) {
    const { stream, revision } = event;
    if (event.recordedAt > recordedAt) ({ recordedAt } = event);
    const isLive = isLiveStream(stream);
    const arrival = `${recordedAt} ${Number(isPointStream(lastingStream(stream)))} ${Number(isLive)} ${String(revision).padStart(9)}`;
    const ofEvent = isLive ? undefined : byRevision.get(revision);
    read(event).forEach((received, index) => {
      const item = index > 0 ? index : undefined;
      const withdrawn = ofEvent?.filter((range) => range.item === item);
      const kept = withdrawn?.length ? without(withdrawn, received, monthOfStream(stream)) : received;
      const data = within ? partWithin(kept, within.fromMs, within.untilMs) : kept;
      if (data)
        deliveries.push({ event, item, data, quality: data.quality, registeredAtMs: data.registeredAtMs, arrival });
    });
  }
  return deliveries;
}
