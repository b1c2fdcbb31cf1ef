/** From a meter's counter to the energy of its intervals. */
import { ValidationError } from '#basics';
import { instantText, MINUTE_MS } from '#calendar';
import { wholeWh } from './energy';
import { type Channel, maxWh, type Register } from '../reading';

/** Up to this, a double holds a counter exactly. */
export const MAX_REGISTER_WH = 1e14;

/** Where a counter falls, this many values on each side are searched for a misreading. */
const MAX_FAULTY = 100;

export interface Counter {
  readonly channel: Channel;
  readonly atMs: number;
  /** The length of the interval that starts here, or 0 if the counter is read too seldom to give intervals. */
  readonly minutes: number;
  /** As the meter shows it, without the constant. */
  readonly dialWh: number;
  readonly constant: number;
}

interface Differences<C> {
  readonly steps: { readonly from: C; readonly to: C; readonly wh: number }[];
  /** The first and last counter of each unbroken run, which is all it takes to know the totals between the runs. */
  readonly ends: { readonly counter: C; readonly register: Register }[];
}

const energyAt = ({ dialWh, constant }: Counter): number => wholeWh(dialWh * constant);
const rate = (from: Counter, to: Counter, lostWh = 0): number =>
  (to.dialWh + lostWh - from.dialWh) / (to.atMs - from.atMs);

/** A counter that dips and comes back, or leaps and comes back, was misread meanwhile. The shorter side is dropped. */
function withoutFaults<C extends Counter>(counters: readonly C[]): C[] {
  const kept: C[] = [];
  let skipUntil = 0;
  for (const [index, counter] of counters.entries()) {
    if (index < skipUntil) continue;
    const highWh = kept.at(-1)?.dialWh ?? 0;
    if (counter.dialWh < highWh) {
      const dip = counters.slice(index, index + MAX_FAULTY).findIndex(({ dialWh }) => dialWh >= highWh);
      const leap = kept
        .slice(-MAX_FAULTY)
        .reverse()
        .findIndex(({ dialWh }) => dialWh <= counter.dialWh);
      if (dip > 0 && (leap < 0 || dip <= leap)) {
        skipUntil = index + dip;
        continue;
      }
      if (leap > 0) kept.length -= leap;
    }
    kept.push(counter);
  }
  return kept;
}

/**
 * Takes one meter's counters for one channel, in order of time and with one constant.
 *
 * A fall is a rollover if the energy that this implies is like that of the other intervals, and otherwise a reset, which
 * leaves a gap. A rollover that would be the highest interval also leaves a gap, but one whose total is known.
 */
export function differencesOf<C extends Counter>(all: readonly C[]): Differences<C> {
  const counters = withoutFaults(all);
  const topRate = counters.reduce((top, to, at) => Math.max(top, at ? rate(counters[at - 1] as C, to) : 0), 0);
  const { steps, ends }: Differences<C> = { steps: [], ends: [] };
  const end = (counter: C, rolloverWh?: number): void => {
    const { channel, atMs, constant } = counter;
    if (ends.at(-1)?.counter === counter) return;
    ends.push({ counter, register: { channel, atMs, wh: energyAt(counter), constant, rolloverWh } });
  };
  for (const [index, to] of counters.entries()) {
    const from = counters[index - 1] ?? to;
    const lostWh = to.dialWh < from.dialWh ? 10 ** String(Math.floor(from.dialWh)).length : 0;
    const rolloverWh = lostWh > 0 && rate(from, to, lostWh) <= 2 * topRate ? wholeWh(lostWh * to.constant) : undefined;
    const isStep = from !== to && to.atMs - from.atMs === from.minutes * MINUTE_MS && rate(from, to, lostWh) <= topRate;
    if (isStep) steps.push({ from, to, wh: checked(energyAt(to) + (rolloverWh ?? 0) - energyAt(from), from) });
    if (!isStep || lostWh > 0) end(from);
    if (!isStep || lostWh > 0 || index === counters.length - 1) end(to, rolloverWh);
  }
  return { steps, ends };
}

function checked(wh: number, { channel, atMs, minutes }: Counter): number {
  if (wh <= maxWh(minutes)) return wh;
  throw new ValidationError('invalid', `the register of ${channel} rises faster than 2 GW from ${instantText(atMs)}`);
}
