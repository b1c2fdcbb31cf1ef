/** The end of a stream of readings, to which deliveries are added. */
import type { Month } from '#calendar';
import {
  type Draft,
  emptyStream,
  type EventReference,
  type LoggedEvent,
  nextEvent,
  type Stamp,
} from '#event-store/rules';
import { isLiveStream, monthOfStream, type Reach, reachOf, ReadingsBundled, ReadingsReceived } from '../events';
import { minuteOfMonth } from '../hours/hours';
import { type Channel, CHANNELS, type ReceivedReading } from '../reading';
import { asLongReadings, bundled, MAX_BUNDLED, unbundled } from './bundle';

/** What a delivery has for one stream. */
export interface Part {
  readonly data: ReceivedReading;
  readonly sequence?: readonly number[];
}

function endsOf({ startMs, minutes, wh, dials }: ReceivedReading, month: Month): [Channel | 'registers', number][] {
  const start = minuteOfMonth(startMs, month);
  const ends: [Channel | 'registers', number][] = [];
  for (const channel of CHANNELS) {
    if (wh[channel]) ends.push([channel, start + wh[channel].length * minutes]);
    if (dials?.[channel]) ends.push(['registers', start + (dials[channel].length - 1) * minutes + 1]);
  }
  return ends;
}

function sortsAfter(sequence: readonly number[], other: readonly number[]): boolean {
  const index = sequence.findIndex((number, at) => number !== other[at]);
  return index >= 0 && (sequence[index] as number) > (other[index] ?? -Infinity);
}

export class StreamEnd {
  /** The events that have been added. */
  readonly events: LoggedEvent[] = [];
  private readonly month: Month;
  private reach: Reach;

  constructor(
    private readonly stream: string,
    private last: LoggedEvent | undefined,
    private readonly stamp: Stamp,
  ) {
    this.month = monthOfStream(stream);
    this.reach = last ? reachOf(last) : { sequence: [] };
  }

  get head(): EventReference {
    return this.last ?? emptyStream(this.stream);
  }

  get streamed(): number {
    return this.reach.streamed ?? 0;
  }

  /** One that has a higher sequence than any before it, or goes beyond their reach, is new without a search. */
  mayHold({ data, sequence }: Part): boolean {
    const { reach } = this;
    if (!this.last || (sequence && reach.sequence && sortsAfter(sequence, reach.sequence))) return false;
    return endsOf(data, this.month).every(([key, end]) => (reach[key] ?? 0) >= end);
  }

  /** Adds a delivery as an event of its own. */
  add(part: Part): void {
    const { delivery, registeredAtMs, startMs, minutes, quality, meterId, constant, method, restsOn, dials, wh } =
      part.data;
    const reach = this.extended([part]);
    // prettier-ignore
    this.append(ReadingsReceived.draft({
      delivery, registeredAtMs, startMs, minutes, quality, meterId, constant, method, restsOn, reach, dials, wh,
    }));
  }

  /** Adds brief deliveries. `streamed` is the count of live deliveries with these included, if they are or were live. */
  addBundle(parts: readonly Part[], streamed?: number, actor = this.stamp.actor): void {
    if (streamed !== undefined) this.reach = { ...this.reach, streamed };
    const { count, series } = bundled(parts.map(({ data }) => data));
    this.append(
      ReadingsBundled.draft({ count, reach: this.extended(parts, asLongReadings({ count, series })), series }),
      { ...this.stamp, actor },
    );
  }

  /** Adds what these live events hold beyond that which has been folded before. No live event is divided, and the actor stays. */
  fold(live: readonly LoggedEvent[]): void {
    let [parts, streamed, actor] = [[] as Part[], this.streamed, ''];
    for (const event of live) {
      const { reach, ...bundle } = ReadingsBundled.read(event);
      if ((reach.streamed ?? 0) <= streamed) continue;
      if (parts.length > 0 && (parts.length + bundle.count > MAX_BUNDLED || event.actor !== actor))
        this.addBundle(parts.splice(0), streamed, actor);
      parts = parts.concat(unbundled(bundle).map((data) => ({ data, sequence: reach.sequence })));
      [streamed, actor] = [reach.streamed ?? 0, event.actor];
    }
    if (parts.length > 0) this.addBundle(parts, streamed, actor);
  }

  private extended(parts: readonly Part[], readings = parts.map(({ data }) => data)): Reach {
    const reach: { -readonly [Key in keyof Reach]: Reach[Key] } = { ...this.reach };
    for (const data of readings)
      for (const [key, end] of endsOf(data, this.month)) reach[key] = Math.max(reach[key] ?? 0, end);
    for (const { sequence } of parts)
      if (sequence && reach.sequence && sortsAfter(sequence, reach.sequence)) reach.sequence = sequence;
    return (this.reach = reach);
  }

  private append(draft: Draft, stamp = this.stamp): void {
    const { head } = this;
    this.last = nextEvent(isLiveStream(this.stream) ? { ...head, hash: '' } : head, draft, stamp);
    this.events.push(this.last);
  }
}
