import { HOUR_MS, MINUTE_MS, type Month, monthAt, spanOfMonth } from '#calendar';

export const CHANNELS = ['activeImport', 'activeExport', 'reactiveImport', 'reactiveExport'] as const;
export type Channel = (typeof CHANNELS)[number];
export type PerChannel<T> = Partial<Record<Channel, T>>;

export const QUALITIES = ['measured', 'estimated', 'corrected'] as const;
export type Quality = (typeof QUALITIES)[number];

export const RESOLUTIONS = [5, 15, 30, 60] as const;
/** The length of an interval, in minutes. */
export type Resolution = (typeof RESOLUTIONS)[number];

/** 2 GW for an hour, which is more than any point in Sweden carries. It lets an hour's Wh fit in 32 bits. */
const MAX_HOUR_WH = 2_000_000_000;

type Lists = PerChannel<readonly (number | null)[]>;

/** Values and registers for successive intervals. Every format of readings is turned into this. */
export interface Reading {
  /** A reading without a point is raw. It counts wherever its meter stood, times that installation's constant. */
  readonly point?: string;
  /** The start of the first interval, in milliseconds. Only a lone register of a named meter may be off the grid. */
  readonly startMs: number;
  readonly minutes: Resolution;
  /** If it is absent, the time of the delivery is used. */
  readonly registeredAtMs?: number;
  readonly quality: Quality;
  readonly meterId?: string;
  /** Wh or VArh, which are whole unless the reading is raw. A null is no value, and does not erase an earlier one. */
  readonly wh: Lists;
  /** The registers at the start and at each step after it, in Wh or VArh as the meter shows them. */
  readonly dials?: Lists;
  /** What the dials are multiplied by, if it is not 1. A raw reading has none. */
  readonly constant?: number;
  /** How Elnota worked the values out, if they are its own estimates. */
  readonly method?: string;
  /** The installations that those estimates were worked out with. They lapse if one is moved, rescaled or cancelled. */
  readonly restsOn?: readonly { readonly id: string; readonly meter: string; readonly constant: number }[];
}

/** The part of a delivered reading that falls in the stream's month. */
export interface ReceivedReading extends Omit<Reading, 'point' | 'registeredAtMs'> {
  /** Where it came from, such as `kafka:TOPIC:PARTITION:OFFSET:TIMESTAMP` or `file:DIGEST:PART`. It counts once. */
  readonly delivery: string;
  readonly registeredAtMs: number;
  /**
   * Format 1 had no `dials`. It stored the differences as values, and only the first and last register of each unbroken
   * run, here. `wh` is the dial times the constant, and `rolloverWh` is set if the counter rolled over just before.
   */
  readonly registers?: readonly { channel: Channel; atMs: number; wh: number; constant: number; rolloverWh?: number }[];
}

/** A meter's clock is seldom exact, so a time this close to the grid is on it. */
export const GRID_TOLERANCE_MS = 60_000;

/** The time on the grid of five minutes that this one stands for, or the time itself if none is close enough. */
export function snapped(ms: number): number {
  const nearest = Math.round(ms / (5 * MINUTE_MS)) * 5 * MINUTE_MS;
  return Math.abs(ms - nearest) <= GRID_TOLERANCE_MS ? nearest : ms;
}

export function maxWh(minutes: number): number {
  return Math.floor((MAX_HOUR_WH * minutes) / 60);
}

export function channelsOf<T>(values: PerChannel<T>): [Channel, T][] {
  const entries: [Channel, T][] = [];
  // This is several times quicker than `Object.entries`, and runs for every value that is sent alone.
  for (const channel in values) entries.push([channel as Channel, values[channel as Channel] as T]);
  return entries;
}

export function countValues(lists: Lists = {}): number {
  let count = 0;
  for (const [, values] of channelsOf(lists)) for (const value of values) if (value !== null) count++;
  return count;
}

const hasValue = (list: readonly (number | null)[]): boolean => list.some((value) => value !== null);

/** A stretch of each list. Those that have no value in it are left out. */
function sliced(lists: Lists, from: number, until: number): Lists | undefined {
  const channels = channelsOf(lists);
  if (from === 0 && channels.length > 0 && channels.every(([, list]) => list.length <= until && hasValue(list)))
    return lists;
  let slices: Lists | undefined;
  for (const [channel, values] of channels) {
    const slice = values.slice(from, until);
    if (hasValue(slice)) (slices ??= {})[channel] = slice;
  }
  return slices;
}

type Timed = Pick<Reading, 'startMs' | 'minutes' | 'wh' | 'dials'>;

function longestOf({ activeImport, activeExport, reactiveImport, reactiveExport }: Lists): number {
  return Math.max(
    activeImport?.length ?? 0,
    activeExport?.length ?? 0,
    reactiveImport?.length ?? 0,
    reactiveExport?.length ?? 0,
  );
}

/** The length of its longest list. */
export function lengthOf({ wh, dials }: Timed): number {
  return Math.max(longestOf(wh), dials ? longestOf(dials) : 0);
}

/** The values and registers that start within the time, or nothing if none does. */
export function partWithin<T extends Timed>(reading: T, fromMs: number, untilMs: number): T | undefined {
  const stepMs = reading.minutes * MINUTE_MS;
  const indexAt = (ms: number): number => Math.max(0, Math.ceil((ms - reading.startMs) / stepMs));
  const [from, until] = [indexAt(fromMs), indexAt(untilMs)];
  const [wh, dials] = [sliced(reading.wh, from, until), reading.dials && sliced(reading.dials, from, until)];
  if (!(wh ?? dials)) return undefined;
  if (dials === reading.dials && (wh ? wh === reading.wh : longestOf(reading.wh) === 0)) return reading;
  return { ...reading, startMs: reading.startMs + from * stepMs, wh: wh ?? {}, dials };
}

/** Cuts the reading at the borders of months, and drops the channels and parts that have no value. */
export function byMonth(reading: Reading): [Month, Reading][] {
  const lastMs = reading.startMs + (lengthOf(reading) - 1) * reading.minutes * MINUTE_MS;
  const parts: [Month, Reading][] = [];
  for (let fromMs = reading.startMs; fromMs <= lastMs;) {
    const month = monthAt(fromMs);
    const untilMs = spanOfMonth(month).end * HOUR_MS;
    const part = partWithin(reading, fromMs, untilMs);
    if (part) parts.push([month, part]);
    fromMs = untilMs;
  }
  return parts;
}

/** A reading with the identity of its arrival. The same identity must always bring the same reading. */
export interface Delivery {
  readonly id: string;
  /** Its `registeredAt` if the reading names none. */
  readonly receivedAtMs: number;
  /** Numbers that follow from the id, and mostly rise. One that sorts after all that a stream has had needs no search there. */
  readonly sequence?: readonly number[];
  readonly reading: Reading;
}
