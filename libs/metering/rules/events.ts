import { present } from '#basics';
import type { Month } from '#calendar';
import { type Draft, EventType } from '#event-store/rules';
import { asLongReadings, type Bundle, unbundled } from './bundles/bundle';
import type { Channel, PerChannel, Reading, ReceivedReading, Resolution } from './reading';

const PREFIX = 'readings-';
const RAW_PREFIX = 'raw-';
const LIVE_PREFIX = 'live-';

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

/**
 * Brief deliveries from Kafka wait in a live stream until they are folded into the lasting one, and are then discarded. Live
 * events are not chained or sealed, and no document refers to them.
 */
export function liveStream(stream: string): string {
  return LIVE_PREFIX + stream;
}

export function isLiveStream(stream: string): boolean {
  return stream.startsWith(LIVE_PREFIX);
}

/** The stream that a live one is folded into. Any other is given back as it is. */
export function lastingStream(stream: string): string {
  return isLiveStream(stream) ? stream.slice(LIVE_PREFIX.length) : stream;
}

/** Whether it is a point's or a meter's, lasting or live. */
export function holdsReadings(stream: string): boolean {
  return isReadingsStream(stream) || isLiveStream(stream);
}

export function pointMonthOf(stream: string): { point: string; month: Month } {
  return { month: stream.slice(PREFIX.length, PREFIX.length + 7), point: stream.slice(PREFIX.length + 8) };
}

export function meterMonthOf(stream: string): { meter: string; month: Month } {
  return { month: stream.slice(RAW_PREFIX.length, RAW_PREFIX.length + 7), meter: stream.slice(RAW_PREFIX.length + 8) };
}

export function monthOfStream(stream: string): Month {
  const lasting = lastingStream(stream);
  return (isRawStream(lasting) ? meterMonthOf(lasting) : pointMonthOf(lasting)).month;
}

/**
 * How far into the month a stream has come, in minutes: for each channel the end of its latest interval, and the minute
 * after the latest register. Every event carries the reach with itself included. A delivery that goes further is new.
 */
export interface Reach extends Readonly<PerChannel<number>> {
  readonly registers?: number;
  /** The highest `sequence` of its deliveries. Format 1 noted none, so a stream that it began has none. */
  readonly sequence?: readonly number[];
  /** How many deliveries the live stream has had, or how many of them the lasting one has folded. */
  readonly streamed?: number;
}

export const ReadingsReceived = new EventType<ReceivedReading & { readonly reach: Reach }>('ReadingsReceived');

/** Several brief deliveries in one event. Each keeps its identity, its time of registration and its place in the order. */
export const ReadingsBundled = new EventType<Bundle & { readonly reach: Reach }>('ReadingsBundled');

/** The deliveries of any event in a stream of readings, in the order of arrival. */
export function receivedIn(event: Draft): ReceivedReading[] {
  if (ReadingsBundled.is(event)) return unbundled(ReadingsBundled.read(event));
  return ReadingsReceived.is(event) ? [ReadingsReceived.read(event)] : [];
}

/** The same values and registers, for where it does not matter which delivery brought each or how they rank. */
export function valuesIn(event: Draft): ReceivedReading[] {
  if (!ReadingsBundled.is(event)) return receivedIn(event);
  const bundle = ReadingsBundled.read(event);
  return asLongReadings(bundle) ?? unbundled(bundle);
}

/** How many deliveries a bundle has, which its data begins with. */
export function countIn({ data }: Draft): number {
  return parseInt(data.slice('{"count":'.length));
}

/** Some of an earlier event's values, by minutes of the month. A register at either end goes with them. */
export interface RetractedRange {
  readonly revision: number;
  /** Which of a bundle's deliveries, from 0. */
  readonly item?: number;
  readonly channel: Channel;
  readonly from: number;
  readonly until: number;
}

/**
 * A value that no single event holds, since it comes from two registers or two meters. It stays retracted until it
 * is registered anew or comes from something else, but not for another constant. The registers themselves stay, for the hours on either side.
 */
export interface RetractedValue {
  readonly channel: Channel;
  readonly minute: number;
  readonly minutes: Resolution;
  /** The registers and deliveries that it came from. */
  readonly basis: string;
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
  const type = ReadingsBundled.is(event) ? ReadingsBundled : ReadingsReceived;
  return event.version === type.version ? (JSON.parse(reachText(event)) as Reach) : type.read(event).reach;
}

/** This skips the values, which are most of the event. Quotes in a text are escaped, so no text can pass for a key. */
function reachText({ data }: Draft): string {
  const start = data.indexOf('"reach":') + '"reach":'.length;
  return data.slice(start, data.indexOf('}', start) + 1);
}

/** Whether the stream has had any register, up to and including this event. */
export function reachesRegisters(event: Draft): boolean {
  return reachText(event).includes('"registers":');
}

export function streamedBy(event: Draft | undefined): number {
  return event && reachText(event).includes('"streamed":') ? (reachOf(event).streamed ?? 0) : 0;
}
