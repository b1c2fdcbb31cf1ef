/** Sums, peaks and runs over one channel's hours. Only whole hours count: missing is never zero. */
import { type ChannelHours, isEstimated, isWhole } from './hours';

/** Some of a month's hours, by their index in it. */
export interface HourSelection {
  readonly from: number;
  readonly until: number;
  /** If it is given, only the hours for which it holds 1 are selected. */
  readonly mask?: Uint8Array;
}

export interface HourTotals {
  readonly hours: number;
  readonly estimatedHours: number;
  readonly wh: number;
  readonly estimatedWh: number;
  readonly peakWh: number;
  /** The first hour at the peak, or -1 if no hour is whole. */
  readonly peakIndex: number;
  /** The first hour from the selection's start that is not counted. */
  readonly firstLeftOut: number;
}

const NO_HOURS: ChannelHours = { wh: new Int32Array(), state: new Uint16Array(), used: 0 };

export function totalsOfHours(channel: ChannelHours | undefined, { from, until, mask }: HourSelection): HourTotals {
  const { wh: values, state: states, used } = channel ?? NO_HOURS;
  const end = Math.min(until, used);
  let hours = Math.max(0, end - from),
    firstLeftOut = from + hours,
    estimatedHours = 0,
    wh = 0,
    estimatedWh = 0,
    peakWh = -1,
    peakIndex = -1;
  for (let index = from; index < end; index++) {
    const state = states[index] ?? 0;
    if (!isWhole(state) || (mask !== undefined && mask[index] === 0)) {
      hours--;
      if (index < firstLeftOut) firstLeftOut = index;
      continue;
    }
    const value = values[index] ?? 0;
    wh += value;
    if (isEstimated(state)) {
      estimatedHours++;
      estimatedWh += value;
    }
    if (value > peakWh) {
      peakWh = value;
      peakIndex = index;
    }
  }
  return { hours, estimatedHours, wh, estimatedWh, peakWh: Math.max(0, peakWh), peakIndex, firstLeftOut };
}

/** The selected whole hours that are above a limit. */
export function hoursAbove(
  channel: ChannelHours | undefined,
  { from, until, mask }: HourSelection,
  limitWh: number,
): number[] {
  const found: number[] = [];
  for (let index = from; channel && index < until; index++) {
    if ((channel.wh[index] ?? 0) > limitWh && isWhole(channel.state[index] ?? 0) && mask?.[index] !== 0)
      found.push(index);
  }
  return found;
}

/** The hours as they would be if every estimated one were 0. */
export function withoutEstimates({ wh, state, used }: ChannelHours): ChannelHours {
  return { wh: wh.map((value, index) => (isEstimated(state[index] ?? 0) ? 0 : value)), state, used };
}
