import type { Month } from '#calendar';
import { type Draft, EventType } from '#event-store/rules';
import type { Channel, PerChannel, Reading } from './reading';

const PREFIX = 'readings-';

/** A stream of readings covers a point and a month, so it stays short however long the point lives. */
export function readingsStream(point: string, month: Month): string {
  return `${PREFIX}${month}-${point}`;
}

export function isReadingsStream(stream: string): boolean {
  return stream.startsWith(PREFIX);
}

export function pointMonthOf(stream: string): { point: string; month: Month } {
  return { month: stream.slice(PREFIX.length, PREFIX.length + 7), point: stream.slice(PREFIX.length + 8) };
}

/**
 * How far into the month a stream has come, in minutes: for each channel the end of its latest interval, and the minute
 * after the latest register. Every event carries the reach with itself included. A delivery that goes further is new.
 */
export type Reach = Readonly<PerChannel<number> & { registers?: number }>;

/** The part of a delivered reading that falls in the stream's month. */
export interface ReceivedReading extends Omit<Reading, 'point' | 'registeredAtMs'> {
  /** Where it came from, such as `kafka:TOPIC:PARTITION:OFFSET:TIMESTAMP` or `file:DIGEST:PART`. It counts once. */
  readonly delivery: string;
  readonly registeredAtMs: number;
  readonly reach: Reach;
}

export const ReadingsReceived = new EventType<ReceivedReading>('ReadingsReceived');

/** Some of an earlier event's values, by minutes of the month. A register at either end goes with them. */
export interface RetractedRange {
  readonly revision: number;
  readonly channel: Channel;
  readonly from: number;
  readonly until: number;
}

interface Retracted {
  readonly reason: string;
  readonly values: readonly RetractedRange[];
  readonly reach: Reach;
}

export const ReadingsRetracted = new EventType<Retracted>('ReadingsRetracted');

/** The reach of any event in a stream of readings. */
export function reachOf(event: Draft): Reach {
  if (ReadingsRetracted.is(event)) return ReadingsRetracted.read(event).reach;
  if (event.version !== ReadingsReceived.version) return ReadingsReceived.read(event).reach;
  // This skips the values, which are most of the event. Quotes in a text are escaped, so no text can pass for the key.
  const start = event.data.indexOf(',"reach":') + ',"reach":'.length;
  return JSON.parse(event.data.slice(start, event.data.indexOf('}', start) + 1)) as Reach;
}
