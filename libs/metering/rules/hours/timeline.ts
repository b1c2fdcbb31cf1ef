import { type Hour, type Month, spanOfMonth } from '#calendar';
import type { Channel } from '../reading';
import { isEstimated, isWhole, type MonthHours } from './hours';

export interface HoursOfMonth {
  readonly month: Month;
  readonly hours: MonthHours;
}

/** One channel's hours across months. */
export class Timeline {
  /** From the first hour that has any value to the end of the last. Empty if none has. */
  readonly first: Hour;
  readonly end: Hour;
  private readonly start: Hour;
  private readonly wh: Int32Array;
  private readonly state: Uint16Array;

  constructor(months: readonly HoursOfMonth[], channel: Channel) {
    const parts = months.flatMap(({ month, hours }) =>
      hours[channel] ? { ...spanOfMonth(month), ...hours[channel] } : [],
    );
    this.start = parts.length > 0 ? Math.min(...parts.map(({ first }) => first)) : 0;
    const length = Math.max(0, ...parts.map(({ end }) => end - this.start));
    [this.wh, this.state] = [new Int32Array(length), new Uint16Array(length)];
    for (const { first, wh, state } of parts) {
      this.wh.set(wh, first - this.start);
      this.state.set(state, first - this.start);
    }
    this.first = this.start + Math.max(0, this.state.findIndex(Boolean));
    this.end = this.start + this.state.findLastIndex(Boolean) + 1;
  }

  stateAt(hour: Hour): number {
    return this.state[hour - this.start] ?? 0;
  }

  /** NaN unless the hour is whole. */
  knownWh(hour: Hour): number {
    return isWhole(this.stateAt(hour)) ? (this.wh[hour - this.start] ?? NaN) : NaN;
  }

  /** NaN unless the hour is whole and all of it was measured. */
  measuredWh(hour: Hour): number {
    return isEstimated(this.stateAt(hour)) ? NaN : this.knownWh(hour);
  }
}

/** The unbroken runs of hours that pass a test. */
export function runsOfHours(first: Hour, end: Hour, test: (hour: Hour) => boolean): { first: Hour; end: Hour }[] {
  const runs: { first: Hour; end: Hour }[] = [];
  for (let hour = first; hour < end; hour++) {
    if (!test(hour)) continue;
    const last = runs.at(-1);
    if (last?.end === hour) last.end++;
    else runs.push({ first: hour, end: hour + 1 });
  }
  return runs;
}
