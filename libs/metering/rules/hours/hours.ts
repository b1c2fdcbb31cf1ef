/** A point's month as clock hours, from which every peak and sum is taken. */
import { HOUR_MS, hoursIn, MINUTE_MS, type Month, spanOfMonth } from '#calendar';
import { CHANNELS, channelsOf, maxWh, type PerChannel, type Reading, RESOLUTIONS } from '../reading';

/** One channel, indexed by the hour of the month. */
export interface ChannelHours {
  /** The sum of the values that are there. It is the hour's energy only if the hour is whole. */
  readonly wh: Int32Array;
  /**
   * Bits 0–11: the five-minute parts that have a value. Bits 12–13: the resolution. Bit 14: not all measured. Bit 15: some
   * of it comes from registers.
   */
  readonly state: Uint16Array;
  /** No hour from this one on has a value, so a loop over a month under way can stop here. */
  used: number;
}

export type MonthHours = PerChannel<ChannelHours>;

const PARTS = 0xfff;
const RESOLUTION = 0x3000;
const ESTIMATED = 0x4000;
const FROM_REGISTERS = 0x8000;

export function isWhole(state: number): boolean {
  return (state & PARTS) === PARTS;
}

export function isEstimated(state: number): boolean {
  return (state & ESTIMATED) !== 0;
}

export function isFromRegisters(state: number): boolean {
  return (state & FROM_REGISTERS) !== 0;
}

/** The state of an hour that is known as a whole. */
export function wholeHour(estimated: boolean): number {
  return PARTS | (RESOLUTIONS.indexOf(60) << 12) | (estimated ? ESTIMATED : 0);
}

/** The state of an hour whose first minutes, and no others, are known from measured registers this far apart. */
export function stateFromRegisters(known: number, minutes: Reading['minutes']): number {
  return known === 0 ? 0 : ((1 << (known / 5)) - 1) | (RESOLUTIONS.indexOf(minutes) << 12) | FROM_REGISTERS;
}

let slab = new ArrayBuffer(0);
let slabUsed = 0;

/** Months are cut from shared slabs, as Node's own Buffers are, since allocating a buffer costs more than filling it. */
export function emptyHours(month: Month): ChannelHours {
  const length = hoursIn(spanOfMonth(month));
  if (slabUsed + 6 * length > slab.byteLength) [slab, slabUsed] = [new ArrayBuffer(1 << 18), 0];
  const at = slabUsed;
  slabUsed += 6 * length;
  return { wh: new Int32Array(slab, at, length), state: new Uint16Array(slab, at + 4 * length, length), used: 0 };
}

export function minuteOfMonth(ms: number, month: Month): number {
  return (ms - spanOfMonth(month).first * HOUR_MS) / MINUTE_MS;
}

export function instantOfMinute(minute: number, month: Month): number {
  return spanOfMonth(month).first * HOUR_MS + Math.round(minute * MINUTE_MS);
}

export type Added = Pick<Reading, 'startMs' | 'minutes' | 'quality' | 'wh'> & { readonly isFromRegisters?: boolean };

/**
 * Adds values to the hours. A value is skipped if its interval already has one, or its hour has another resolution.
 * Returns whether all were added, and calls `onAdded` for each that was.
 */
export function addToHours(
  hours: MonthHours,
  month: Month,
  reading: Added,
  onAdded?: (channel: keyof MonthHours, minute: number, wh: number) => void,
): boolean {
  const { minutes } = reading;
  const firstMinute = minuteOfMonth(reading.startMs, month) | 0;
  const resolution = RESOLUTIONS.indexOf(minutes) << 12;
  const marks =
    resolution | (reading.quality === 'measured' ? 0 : ESTIMATED) | (reading.isFromRegisters ? FROM_REGISTERS : 0);
  const step = (minutes / 5) | 0;
  const width = (1 << step) - 1;
  let allAdded = true;
  for (const [channel, values] of channelsOf(reading.wh)) {
    if (values.every((value) => value === null)) continue;
    const own = (hours[channel] ??= emptyHours(month));
    const { wh, state } = own;
    let hour = Math.floor(firstMinute / 60) | 0;
    let parts = width << ((firstMinute % 60) / 5);
    for (let index = 0; index < values.length; index++, parts <<= step) {
      if (parts > PARTS) {
        hour++;
        parts = width;
      }
      const value = values[index];
      if (typeof value !== 'number') continue;
      const before = state[hour] as number;
      if (before !== 0 && ((before & parts) !== 0 || (before & RESOLUTION) !== resolution)) {
        allAdded = false;
        continue;
      }
      state[hour] = before | parts | marks;
      wh[hour] = (wh[hour] as number) + value;
      onAdded?.(channel, firstMinute + index * minutes, value);
    }
    own.used = Math.max(own.used, Math.min(hour + 1, state.length));
  }
  return allAdded;
}

/** Replaces the hours from `from` up to `until` with those of `other`. */
export function replaceHours(hours: MonthHours, other: MonthHours, month: Month, from: number, until: number): void {
  for (const channel of CHANNELS) {
    const source = other[channel];
    const own = hours[channel] ?? (source && (hours[channel] = emptyHours(month)));
    if (!own) continue;
    own.wh.fill(0, from, until).set(source?.wh.subarray(from, until) ?? [], from);
    own.state.fill(0, from, until).set(source?.state.subarray(from, until) ?? [], from);
    own.used = Math.max(own.used, Math.min(until, source?.used ?? 0));
  }
}

/** An hour of the sum is missing if any part's is, and estimated if any part's is. */
export function sumOfHours(month: Month, parts: readonly MonthHours[]): MonthHours {
  const sum: MonthHours = {};
  for (const [channel, { used }] of channelsOf(parts[0] ?? {})) {
    for (let hour = 0; hour < used; hour++) {
      const states = parts.map((part) => part[channel]?.state[hour] ?? 0);
      const wh = parts.reduce((total, part) => total + (part[channel]?.wh[hour] ?? 0), 0);
      if (!states.every(isWhole) || wh > maxWh(60)) continue;
      const own = (sum[channel] ??= emptyHours(month));
      [own.wh[hour], own.state[hour], own.used] = [wh, wholeHour(states.some(isEstimated)), hour + 1];
    }
  }
  return sum;
}
