/**
 * Hours as the bytes of a read model. Per channel: its number, then runs of hours with one state, each as its length,
 * that state and, unless the hours are empty, their Wh. Every number is a base-128 varint.
 */
import type { Month } from '#calendar/normal-time';
import { emptyHours, type MonthHours } from './hours';
import { type Channel, CHANNELS } from './reading';

/** Room for the worst month: every hour a run of its own, in every channel. */
const scratch = Buffer.alloc(CHANNELS.length * (1 + 744 * 10));

function write(at: number, value: number): number {
  for (; value > 0x7f; value >>>= 7) scratch[at++] = (value & 0x7f) | 0x80;
  scratch[at] = value;
  return at + 1;
}

export function encodeHours(hours: MonthHours): Buffer {
  let at = 0;
  for (const [number, channel] of CHANNELS.entries()) {
    const { wh, state } = hours[channel] ?? {};
    if (!wh || !state) continue;
    at = write(at, number);
    for (let hour = 0; hour < state.length;) {
      const runState = state[hour] ?? 0;
      let end = hour + 1;
      while (end < state.length && state[end] === runState) end++;
      at = write(write(at, end - hour), runState);
      if (runState !== 0) for (; hour < end; hour++) at = write(at, wh[hour] ?? 0);
      hour = end;
    }
  }
  return Buffer.from(scratch.subarray(0, at));
}

/** Where the next number starts. */
let readAt = 0;

function read(bytes: Uint8Array): number {
  let value = 0;
  for (let shift = 0, byte = 0x80; byte >= 0x80; shift += 7) {
    byte = bytes[readAt++] ?? 0;
    value |= (byte & 0x7f) << shift;
  }
  return value;
}

export function decodeHours(month: Month, bytes: Uint8Array): MonthHours {
  const hours: MonthHours = {};
  for (readAt = 0; readAt < bytes.length;) {
    const { wh, state } = (hours[CHANNELS[read(bytes)] as Channel] = emptyHours(month));
    for (let hour = 0; hour < state.length;) {
      const end = hour + Math.max(1, read(bytes));
      const runState = read(bytes);
      if (runState !== 0) {
        state.fill(runState, hour, end);
        for (; hour < end; hour++) wh[hour] = read(bytes);
      }
      hour = end;
    }
  }
  return hours;
}
