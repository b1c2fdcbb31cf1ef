/**
 * Hours as the bytes of a read model. The first list has, for each channel, its number and then its runs of hours with
 * one state, each as its end and that state. A list of Wh for each channel follows. Both end with its last value.
 */
import { present } from '#basics/refusal';
import type { Month } from '#calendar/normal-time';
import { type ChannelHours, emptyHours, type MonthHours } from './hours';
import { pack, unpack } from './packing';
import { type Channel, CHANNELS } from './reading';

/** Adds the channel's runs, and gives the Wh of the hours in them. */
function addRuns(runs: number[], { wh, state, used }: ChannelHours): Int32Array {
  while (used > 0 && state[used - 1] === 0) used--;
  for (let hour = 0; hour < used;) {
    const runState = state[hour++] as number;
    while (hour < used && state[hour] === runState) hour++;
    runs.push(hour, runState);
  }
  return wh.subarray(0, used);
}

export function encodeHours(hours: MonthHours): Buffer {
  const runs: number[] = [];
  const values: Int32Array[] = [];
  CHANNELS.forEach((channel, number) => {
    if (!hours[channel]) return;
    runs.push(number);
    values.push(addRuns(runs, hours[channel]));
  });
  return pack([new Int32Array(runs), ...values]);
}

export function decodeHours(month: Month, bytes: Buffer): MonthHours {
  const [first, ...values] = unpack(bytes);
  const runs = present(first, 'the runs of hours');
  const hours: MonthHours = {};
  let at = 0;
  for (const stored of values) {
    const own = (hours[CHANNELS[runs[at++] as number] as Channel] = emptyHours(month));
    own.wh.set(stored);
    for (; own.used < stored.length; at += 2) {
      own.state.fill(runs[at + 1] as number, own.used, runs[at]);
      own.used = runs[at] as number;
    }
  }
  return hours;
}
