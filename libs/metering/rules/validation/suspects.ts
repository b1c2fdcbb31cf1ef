/** Finds the hours that look wrong. They keep their values, and a person decides. */
import { Decimal, grouped, kilo } from '#basics';
import { addMonths, type Hour, hourText, type Month, normalTimeText, spanOfMonth } from '#calendar';
import { isFromRegisters } from '../hours/hours';
import { type HoursOfMonth, Timeline } from '../hours/timeline';
import type { CheckName, Checks } from './checks';

export const ACTIVE_CHANNELS = ['activeImport', 'activeExport'] as const;
export type ActiveChannel = (typeof ACTIVE_CHANNELS)[number];

/** A spike is judged by this many months before its own, and a register by a day on either side. */
export const MONTHS_OF_HISTORY = 2;
const LEAST_HISTORY_HOURS = 14 * 24;
const LEAST_NEIGHBOURS = 6;
const MAX_STALE_HOURS = 14 * 24;

export interface Suspect {
  /** The point whose meter gave it, which may be a part of the one that was checked. */
  readonly point: string;
  readonly channel: ActiveChannel;
  readonly hour: Hour;
  readonly check: CheckName;
  /** A sentence without its full stop, which names the hour and says what is wrong. */
  readonly text: string;
}

export interface CheckedPoint {
  readonly point: string;
  /** The month to check, the months of history and the month after, as far as they have readings. */
  readonly months: readonly HoursOfMonth[];
  readonly capacityKw?: Decimal;
  /** What the point's contracts subscribe to in each direction, in kW. */
  readonly subscribedKw?: Partial<Record<ActiveChannel, number>>;
}

/** Says why an hour with this energy is suspect, if it is. It is asked about each hour of the month in turn. */
type Test = (hour: Hour, wh: number) => string | false;

const kw = (wh: number): string => `${grouped(kilo(Math.round(wh)))} kW`;

/** Compares with `factor` times `otherWh` exactly, which a product of doubles would not do at the limit itself. */
function compare(wh: number, factor: number, otherWh: number): number {
  const difference = wh - factor * otherWh;
  return Math.abs(difference) > 1e-3 ? difference : new Decimal(wh).comparedTo(new Decimal(factor).times(otherWh));
}

function aboveCapacity({ factor }: { factor: number }, capacityKw: Decimal): Test {
  const capacityWh = capacityKw.times(1000).toNumber();
  return (_, wh) =>
    compare(wh, factor, capacityWh) > 0 && `over ${factor} times the point's capacity of ${kw(capacityWh)}`;
}

/** It goes by the third highest, so that two leaps in one day do not excuse each other. */
function registerLeap({ factor, minimumKw }: Record<'factor' | 'minimumKw', number>, timeline: Timeline): Test {
  return (hour, wh) => {
    if (wh <= minimumKw * 1000 || !isFromRegisters(timeline.stateAt(hour))) return false;
    const around = Array.from({ length: 49 }, (_, index) => (index === 24 ? NaN : timeline.knownWh(hour - 24 + index)));
    const known = around.filter((other) => !Number.isNaN(other)).sort((a, b) => b - a);
    const third = known[2] ?? 0;
    const isLeap = known.length >= LEAST_NEIGHBOURS && compare(wh, factor, third) > 0;
    return isLeap && `over ${factor} times the third highest hour within a day, ${kw(third)}`;
  };
}

/** A register that is repeated gives hours of 0, and then all their energy in one. The factor is for one such hour. */
function staleRegister({ factor }: { factor: number }, timeline: Timeline): Test {
  return (hour, wh) => {
    let zeros = 0;
    while (zeros < MAX_STALE_HOURS && timeline.knownWh(hour - zeros - 1) === 0) zeros++;
    const isStale =
      zeros > 0 &&
      isFromRegisters(timeline.stateAt(hour)) &&
      [timeline.knownWh(hour - zeros - 1), timeline.knownWh(hour + 1)].every(
        (other) => other > 0 && compare(2 * wh, factor, (zeros + 1) * other) >= 0,
      );
    return isStale && `after ${zeros > 1 ? `${zeros} hours` : 'an hour'} of 0, as if a register had been repeated`;
  };
}

/** Export is judged only by its subscription, since sunshine multiplies it every spring. */
function spike(
  { factor, minimumKw }: Record<'factor' | 'minimumKw', number>,
  timeline: Timeline,
  { channel, since, subscribedWh }: { channel: ActiveChannel; since: Hour; subscribedWh: number },
): Test {
  let [next, topWh, seen] = [since, 0, 0];
  return (hour, wh) => {
    if (wh < minimumKw * 1000 || Number.isNaN(timeline.measuredWh(hour))) return false;
    if (subscribedWh > 0 && compare(wh, factor, subscribedWh) > 0)
      return `over ${factor} times the subscribed ${kw(subscribedWh)}`;
    for (; next < hour; next++) {
      const earlier = timeline.measuredWh(next);
      if (!Number.isNaN(earlier)) [topWh, seen] = [Math.max(topWh, earlier), seen + 1];
    }
    const isKnown = channel === 'activeImport' && seen >= LEAST_HISTORY_HOURS && wh > subscribedWh;
    return isKnown && compare(wh, factor, topWh) > 0 && `over ${factor} times the highest hour before it, ${kw(topWh)}`;
  };
}

/** The month's suspect hours, by channel and then in order of time. An hour can fail several checks. */
export function suspectsIn(month: Month, checked: CheckedPoint, checks: Checks): Suspect[] {
  const { point, months, capacityKw, subscribedKw } = checked;
  const { first, end } = spanOfMonth(month);
  const since = spanOfMonth(addMonths(month, -MONTHS_OF_HISTORY)).first;
  const suspects: Suspect[] = [];
  for (const channel of ACTIVE_CHANNELS) {
    const timeline = new Timeline(months, channel);
    const subscribedWh = Math.round((subscribedKw?.[channel] ?? 0) * 1000);
    const tests: [CheckName, Test | undefined][] = [
      ['above-capacity', checks['above-capacity'] && capacityKw && aboveCapacity(checks['above-capacity'], capacityKw)],
      ['register-leap', checks['register-leap'] && registerLeap(checks['register-leap'], timeline)],
      ['stale-register', checks['stale-register'] && staleRegister(checks['stale-register'], timeline)],
      ['spike', checks.spike && spike(checks.spike, timeline, { channel, since, subscribedWh })],
    ];
    for (let hour = first; hour < Math.min(end, timeline.end); hour++) {
      const wh = timeline.knownWh(hour);
      if (!(wh > 0)) continue;
      for (const [check, test] of tests) {
        const why = test?.(hour, wh);
        if (!why) continue;
        const text = `${channel} was ${kw(wh)} at ${normalTimeText(hourText(hour))} (normal time), ${why}`;
        suspects.push({ point, channel, hour, check, text });
      }
    }
  }
  return suspects;
}

/** The highest hour that these checks let pass whatever the other hours are, in Wh. */
export function alwaysPassingWh(checks: Checks, capacityKw: Decimal | undefined, hasRegisters: boolean): number {
  const { 'above-capacity': above, 'register-leap': leap } = checks;
  const limitsKw = [
    above && capacityKw?.times(above.factor).toNumber(),
    hasRegisters ? leap?.minimumKw : undefined,
    checks.spike?.minimumKw,
  ];
  return 1000 * Math.min(...limitsKw.map((limit) => limit ?? Infinity)) - 1;
}
