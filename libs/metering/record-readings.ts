import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import type { Caller } from '#basics';
import type { Month } from '#calendar';
import {
  emptyStream,
  type EventLog,
  type LoggedEvent,
  MAX_APPEND_BYTES,
  nextEvent,
  retryOnConflict,
  type Stamp,
  Store,
} from '#event-store';
import { type Reach, reachOf, ReadingsReceived, streamOfReading } from './rules/events';
import { minuteOfMonth } from './rules/hours/hours';
import { byMonth, channelsOf, type Delivery, type Reading } from './rules/reading';

/** Stores a batch of deliveries durably. Those already stored change nothing. Returns the number of new events. */
export class RecordReadings extends Command<number> {
  constructor(
    readonly deliveries: readonly Delivery[],
    readonly caller: Caller,
  ) {
    super();
  }
}

/** What a delivery has for one stream, which is a point's or a meter's month. */
interface Part {
  readonly stream: string;
  readonly delivery: Delivery;
  readonly month: Month;
  readonly reading: Reading;
}

function endsOf({ month, reading: { startMs, minutes, wh, dials = {} } }: Part): [keyof Reach, number][] {
  const start = minuteOfMonth(startMs, month);
  const ends = channelsOf(wh).map(([channel, { length }]): [keyof Reach, number] => [
    channel,
    start + length * minutes,
  ]);
  for (const { length } of Object.values(dials)) ends.push(['registers', start + (length - 1) * minutes + 1]);
  return ends;
}

/** How many events are read at a time, backwards, in the search for an earlier delivery. */
const LOOK_BACK = 256;

/** The end of one stream, and as much of its past as it takes to tell a new delivery from one seen before. */
class StreamEnd {
  private readonly deliveries = new Set<string>();
  /** Revisions from this one on have been read. */
  private readFrom: number;
  /** The reach of the events that have not been read. */
  private unreadReach: Reach;
  private reach: Reach;

  constructor(
    private readonly stream: string,
    private last: LoggedEvent | undefined,
  ) {
    this.readFrom = (last?.revision ?? -1) + 1;
    this.reach = this.unreadReach = last ? reachOf(last) : {};
  }

  /** Whether an unread event may hold this part. One that goes beyond their reach, as most do, needs no search. */
  mayBeUnread(part: Part): boolean {
    return this.readFrom > 0 && endsOf(part).every(([key, end]) => (this.unreadReach[key] ?? 0) >= end);
  }

  async lookBack(log: EventLog): Promise<void> {
    const through = this.readFrom - 1;
    this.readFrom = Math.max(0, this.readFrom - LOOK_BACK);
    const earlier = ReadingsReceived.among(await log.read(this.stream, this.readFrom, through));
    for (const { data } of earlier) this.deliveries.add(data.delivery);
    this.unreadReach = earlier[0]?.data.reach ?? this.unreadReach;
  }

  /** The part as the stream's next event, unless it has been delivered before. */
  add(part: Part, stamp: Stamp): LoggedEvent | undefined {
    const { delivery, reading } = part;
    if (this.deliveries.has(delivery.id)) return undefined;
    this.deliveries.add(delivery.id);
    const { point, registeredAtMs = delivery.receivedAtMs, wh, ...rest } = reading;
    const reach = (this.reach = { ...this.reach });
    for (const [key, end] of endsOf(part)) reach[key] = Math.max(reach[key] ?? 0, end);
    const draft = ReadingsReceived.draft({ delivery: delivery.id, registeredAtMs, ...rest, reach, wh });
    return (this.last = nextEvent(this.last ?? emptyStream(this.stream), draft, stamp));
  }
}

@CommandHandler(RecordReadings)
export class RecordReadingsHandler implements ICommandHandler<RecordReadings> {
  constructor(private readonly store: Store) {}

  execute({ deliveries, caller }: RecordReadings): Promise<number> {
    const parts = deliveries.flatMap((delivery) =>
      byMonth(delivery.reading).map(([month, reading]) => {
        return { stream: streamOfReading(reading, month), delivery, month, reading };
      }),
    );
    return retryOnConflict(() => this.record(parts, this.store.stamp(caller)));
  }

  private async record(parts: readonly Part[], stamp: Stamp): Promise<number> {
    const { log } = this.store;
    const lastEvents = await log.lastEvents(parts.map(({ stream }) => stream));
    const ends = new Map<string, StreamEnd>();
    const pending = { events: [] as LoggedEvent[], bytes: new Map<string, number>() };
    let count = 0;
    for (const part of parts) {
      const { stream } = part;
      const end = ends.get(stream) ?? new StreamEnd(stream, lastEvents.get(stream));
      ends.set(stream, end);
      while (end.mayBeUnread(part)) await end.lookBack(log);
      const event = end.add(part, stamp);
      if (!event) continue;
      if ((pending.bytes.get(stream) ?? 0) + event.data.length > MAX_APPEND_BYTES / 2) {
        await log.append(pending.events.splice(0));
        pending.bytes.clear();
      }
      pending.events.push(event);
      pending.bytes.set(stream, (pending.bytes.get(stream) ?? 0) + event.data.length);
      count++;
    }
    await log.append(pending.events);
    return count;
  }
}
