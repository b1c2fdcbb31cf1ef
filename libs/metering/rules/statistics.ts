/** Sums, peaks and runs over one channel's hours. Only whole hours count: missing is never zero. */
import { type ChannelHours, isEstimated, isWhole } from './hours';

/** Some of a month's hours, by their index in it. */
export interface Selection {
  readonly from: number;
  readonly until: number;
  /** Where there is one, only hours with a 1 in it are selected. */
  readonly mask?: Uint8Array;
}

export interface Totals {
  readonly hours: number;
  readonly estimatedHours: number;
  readonly wh: number;
  readonly estimatedWh: number;
  readonly peakWh: number;
  /** The first hour at the peak, or -1 if no hour is whole. */
  readonly peakIndex: number;
}

export function totalsOf(channel: ChannelHours | undefined, { from, until, mask }: Selection): Totals {
  let [hours, estimatedHours, wh, estimatedWh, peakWh, peakIndex] = [0, 0, 0, 0, 0, -1];
  for (let index = from; channel && index < until; index++) {
    const state = channel.state[index] ?? 0;
    if (!isWhole(state) || mask?.[index] === 0) continue;
    const value = channel.wh[index] ?? 0;
    hours++;
    wh += value;
    if (isEstimated(state)) {
      estimatedHours++;
      estimatedWh += value;
    }
    if (value > peakWh || peakIndex < 0) {
      peakWh = value;
      peakIndex = index;
    }
  }
  return { hours, estimatedHours, wh, estimatedWh, peakWh, peakIndex };
}

/** The selected whole hours that are above a limit. */
export function hoursAbove(
  channel: ChannelHours | undefined,
  { from, until, mask }: Selection,
  limitWh: number,
): number[] {
  const found: number[] = [];
  for (let index = from; channel && index < until; index++) {
    if ((channel.wh[index] ?? 0) > limitWh && isWhole(channel.state[index] ?? 0) && mask?.[index] !== 0)
      found.push(index);
  }
  return found;
}

/** The first hour from `from` that is not whole. */
export function firstMissing(channel: ChannelHours | undefined, from: number): number {
  let index = from;
  while (isWhole(channel?.state[index] ?? 0)) index++;
  return index;
}

/** The hours as they would be if every estimated one were 0. */
export function withoutEstimates({ wh, state }: ChannelHours): ChannelHours {
  return { state, wh: wh.map((value, index) => (isEstimated(state[index] ?? 0) ? 0 : value)) };
}
