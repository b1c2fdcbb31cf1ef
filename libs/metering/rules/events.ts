import { present } from '#basics';
import type { Month } from '#calendar';
import { type Draft, EventType } from '#event-store/rules';
import type { Channel, PerChannel, Reading, Resolution } from './reading';

const PREFIX = 'readings-';
const RAW_PREFIX = 'raw-';

/** A stream of readings covers a point and a month, so it stays short however long the point lives. */
export function readingsStream(point: string, month: Month): string {
  return `${PREFIX}${month}-${point}`;
}

/** Raw readings are stored under their meter, so an amended installation moves them without touching them. */
export function rawStream(meter: string, month: Month): string {
  return `${RAW_PREFIX}${month}-${meter}`;
}

export function streamOfReading({ point, meterId }: Reading, month: Month): string {
  return point === undefined
    ? rawStream(present(meterId, "a raw reading's meter"), month)
    : readingsStream(point, month);
}

export function isPointStream(stream: string): boolean {
  return stream.startsWith(PREFIX);
}

export function isRawStream(stream: string): boolean {
  return stream.startsWith(RAW_PREFIX);
}

/** Whether it is a point's or a meter's. A reference to such a stream's event stands for the earlier events too. */
export function isReadingsStream(stream: string): boolean {
  return isPointStream(stream) || isRawStream(stream);
}

export function pointMonthOf(stream: string): { point: string; month: Month } {
  return { month: stream.slice(PREFIX.length, PREFIX.length + 7), point: stream.slice(PREFIX.length + 8) };
}

export function meterMonthOf(stream: string): { meter: string; month: Month } {
  return { month: stream.slice(RAW_PREFIX.length, RAW_PREFIX.length + 7), meter: stream.slice(RAW_PREFIX.length + 8) };
}

export function monthOfStream(stream: string): Month {
  return (isRawStream(stream) ? meterMonthOf(stream) : pointMonthOf(stream)).month;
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
  /**
   * Format 1 had no `dials`. It stored the differences as values, and only the first and last register of each unbroken
   * run, here. `wh` is the dial times the constant, and `rolloverWh` is set if the counter rolled over just before.
   */
  readonly registers?: readonly { channel: Channel; atMs: number; wh: number; constant: number; rolloverWh?: number }[];
}

export const ReadingsReceived = new EventType<ReceivedReading>('ReadingsReceived');

/** Some of an earlier event's values, by minutes of the month. A register at either end goes with them. */
export interface RetractedRange {
  readonly revision: number;
  readonly channel: Channel;
  readonly from: number;
  readonly until: number;
}

/**
 * A value that no single event holds, since it comes from two registers or two meters. It stays retracted until it
 * changes or is registered anew. The registers themselves stay, for the hours on either side.
 */
export interface RetractedValue {
  readonly channel: Channel;
  readonly minute: number;
  readonly minutes: Resolution;
  readonly wh: number;
  readonly registeredAtMs: number;
}

export interface Retraction {
  readonly reason: string;
  readonly values: readonly RetractedRange[];
  readonly derived?: readonly RetractedValue[];
  readonly reach: Reach;
}

export const ReadingsRetracted = new EventType<Retraction>('ReadingsRetracted');

/** The reach of any event in a stream of readings. */
export function reachOf(event: Draft): Reach {
  if (ReadingsRetracted.is(event)) return ReadingsRetracted.read(event).reach;
  if (event.version !== ReadingsReceived.version) return ReadingsReceived.read(event).reach;
  // This skips the values, which are most of the event. Quotes in a text are escaped, so no text can pass for the key.
  const start = event.data.indexOf(',"reach":') + ',"reach":'.length;
  return JSON.parse(event.data.slice(start, event.data.indexOf('}', start) + 1)) as Reach;
}
