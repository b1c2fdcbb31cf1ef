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
 * Per channel, the minute of the month at which the stream's latest interval ends; and the minute after its latest
 * register. Every event in a stream of readings carries it, with itself included.
 */
export type Reach = Readonly<PerChannel<number> & { registers?: number }>;

/** The part of a delivered reading that falls in the stream's month. */
export interface Received extends Omit<Reading, 'point' | 'registeredAtMs'> {
  /** Where it came from, such as `kafka:TOPIC:PARTITION:OFFSET:TIMESTAMP` or `file:DIGEST:PART`. It counts once. */
  readonly delivery: string;
  readonly registeredAtMs: number;
  readonly reach: Reach;
}

export const ReadingsReceived = new EventType<Received>('ReadingsReceived');

/** Some of an earlier event's values, by minutes of the month. A register at either end goes with them. */
export interface Withdrawn {
  readonly revision: number;
  readonly channel: Channel;
  readonly from: number;
  readonly until: number;
}

export interface Retracted {
  readonly reason: string;
  readonly values: readonly Withdrawn[];
  readonly reach: Reach;
}

export const ReadingsRetracted = new EventType<Retracted>('ReadingsRetracted');

/** The reach of any event in a stream of readings. */
export function reachOf(event: Draft): Reach {
  if (ReadingsRetracted.is(event)) return ReadingsRetracted.read(event).reach;
  if (!ReadingsReceived.isCurrent(event)) return ReadingsReceived.read(event).reach;
  // This skips the values, which are most of the event. Quotes within a text are escaped, so no text can pass for the key.
  const { data } = event;
  const start = data.indexOf(',"reach":') + ',"reach":'.length;
  return JSON.parse(data.slice(start, data.indexOf('}', start) + 1)) as Reach;
}
