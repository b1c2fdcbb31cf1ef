import { groupBy } from '#basics';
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

/** Where a meter's counter stood. Two from one meter give the total of a gap between them. */
export interface Register {
  readonly channel: Channel;
  readonly atMs: number;
  /** The counter times the constant. */
  readonly wh: number;
  readonly constant: number;
  /** What the counter lost by rolling over since the register before. */
  readonly rolloverWh?: number;
}

/** Values for successive intervals at one point. Every format of readings is turned into this. */
export interface Reading {
  readonly point: string;
  /** The start of the first interval, in milliseconds. It lies on the resolution's grid. */
  readonly startMs: number;
  readonly minutes: Resolution;
  /** If it is absent, the time of the delivery is used. */
  readonly registeredAtMs?: number;
  readonly quality: Quality;
  readonly meterId?: string;
  /** Whole Wh or VArh. A null is no value, and does not erase an earlier one. */
  readonly wh: PerChannel<readonly (number | null)[]>;
  readonly registers?: readonly Register[];
  /** How Elnota worked the values out, if they are its own estimates. */
  readonly method?: string;
}

export function maxWh(minutes: number): number {
  return Math.floor((MAX_HOUR_WH * minutes) / 60);
}

export function channelsOf<T>(values: PerChannel<T>): [Channel, T][] {
  return Object.entries(values) as [Channel, T][];
}

export function countValues({ wh }: Pick<Reading, 'wh'>): number {
  let count = 0;
  for (const [, values] of channelsOf(wh)) for (const value of values) if (value !== null) count++;
  return count;
}

/** Cuts the reading at the borders of months, and drops the channels and parts that have no value. */
export function byMonth(reading: Reading): [Month, Reading][] {
  if (!reading.registers) return valuesByMonth(reading);
  const { registers, ...values } = reading;
  const parts = new Map(valuesByMonth(values));
  for (const [month, own] of groupBy(registers, ({ atMs }) => monthAt(atMs))) {
    const part = parts.get(month) ?? { ...values, startMs: spanOfMonth(month).first * HOUR_MS, wh: {} };
    parts.set(month, { ...part, registers: own });
  }
  return [...parts];
}

function valuesByMonth(reading: Reading): [Month, Reading][] {
  const stepMs = reading.minutes * MINUTE_MS;
  const channels = channelsOf(reading.wh);
  const length = Math.max(...channels.map(([, values]) => values.length));
  const parts: [Month, Reading][] = [];
  for (let from = 0; from < length;) {
    const startMs = reading.startMs + from * stepMs;
    const month = monthAt(startMs);
    const until = from + (spanOfMonth(month).end * HOUR_MS - startMs) / stepMs;
    const wh: Reading['wh'] = {};
    for (const [channel, values] of channels) {
      const part = from === 0 && until >= length ? values : values.slice(from, until);
      if (part.some((value) => value !== null)) wh[channel] = part;
    }
    if (Object.keys(wh).length > 0) parts.push([month, { ...reading, startMs, wh }]);
    from = until;
  }
  return parts;
}

/** A reading with the identity of its arrival. The same identity must always bring the same reading. */
export interface Delivery {
  readonly id: string;
  /** Its `registeredAt` if the reading names none. */
  readonly receivedAtMs: number;
  readonly reading: Reading;
}
