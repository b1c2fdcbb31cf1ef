/**
 * A stretch of a month's hours as packed lists. The first list starts with the stretch's first hour. For each channel
 * with values it then has the channel's number, and its runs of hours with the same state, each as an end and a state.
 * One list of Wh follows for each of those channels. The runs and the Wh both stop at the channel's last value.
 */
import { present } from '#basics';
import type { Month } from '#calendar';
import { type ChannelHours, emptyHours, type MonthHours } from './hours';
import { packIntegers, unpackIntegers } from './packing';
import { type Channel, CHANNELS } from '../reading';

/** The recent hours are written daily and the rest once a step. Six days, about √31, makes the least to write. */
const STEP_HOURS = 6 * 24;

function endOfValues({ state, used }: ChannelHours, until = used): number {
  let end = Math.min(used, until);
  while (end > 0 && state[end - 1] === 0) end--;
  return end;
}

/** Where the month's recent hours start: at the last whole step before its last value. */
export function firstRecentHour(hours: MonthHours): number {
  let last = 0;
  for (const channel of CHANNELS) if (hours[channel]) last = Math.max(last, endOfValues(hours[channel]) - 1);
  return last - (last % STEP_HOURS);
}

export function encodeHours(hours: MonthHours, from = 0, until?: number): Buffer {
  const runs = [from];
  const values: Int32Array[] = [];
  CHANNELS.forEach((channel, number) => {
    const own = hours[channel];
    const end = own ? endOfValues(own, until) : 0;
    if (!own || end <= from) return;
    const { state } = own;
    runs.push(number);
    for (let hour = from; hour < end;) {
      const runState = state[hour++] as number;
      while (hour < end && state[hour] === runState) hour++;
      runs.push(hour, runState);
    }
    values.push(own.wh.subarray(from, end));
  });
  return packIntegers([new Int32Array(runs), ...values]);
}

/** The stretches come in order of time. */
export function decodeHours(month: Month, ...stretches: Buffer[]): MonthHours {
  const hours: MonthHours = {};
  for (const bytes of stretches) {
    const [first, ...values] = unpackIntegers(bytes);
    const runs = present(first, 'the runs of hours');
    const from = runs[0] as number;
    let at = 1;
    for (const stored of values) {
      const own = (hours[CHANNELS[runs[at++] as number] as Channel] ??= emptyHours(month));
      own.wh.set(stored, from);
      for (let hour = from; hour < from + stored.length; at += 2) {
        own.state.fill(runs[at + 1] as number, hour, runs[at]);
        hour = own.used = runs[at] as number;
      }
    }
  }
  return hours;
}
