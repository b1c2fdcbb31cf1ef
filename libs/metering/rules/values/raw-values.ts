/** What a meter's raw interval values are at the point where it stood, and the hours in which meters were swapped. */
import { unique } from '#basics';
import { HOUR_MS, MINUTE_MS } from '#calendar';
import type { Installation } from '../master-data/installation';
import { endOf, type Lasting, overlap } from '../master-data/versions';
import { wholeWh } from '../messages/energy';
import { type Channel, CHANNELS, channelsOf, maxWh, type Reading, type ReceivedReading } from '../reading';
import type { Counter } from '../registers/counters';
import { byRank, type Delivered, jointRank } from './deliveries';
import { hasValues, hourOfParts, type HourPart, type RankedReading, rankedValues } from './ranked-reading';
import { partFromRegisters } from './register-hours';
import type { InstalledSource } from './sources';

/** A value that the constant takes beyond the limit is no value. */
function scaled(wh: number | null | undefined, { constant }: Scale, minutes: number): number | null {
  const product = typeof wh === 'number' ? wholeWh(wh * constant) : Infinity;
  return product <= maxWh(minutes) ? product : null;
}

/** An installation's constant, and the hours that its meter spent wholly at the point. */
export interface Scale extends Lasting {
  readonly constant: number;
}

export function scaleOf({ constant, fromMs, untilMs }: Installation): Scale {
  const endMs = untilMs === undefined ? undefined : Math.floor(untilMs / HOUR_MS) * HOUR_MS;
  return { constant, fromMs: Math.ceil(fromMs / HOUR_MS) * HOUR_MS, untilMs: endMs };
}

/** A raw reading's values in those hours. */
export function scaledValues({ startMs, minutes, wh }: ReceivedReading, scale: Scale): Reading['wh'] {
  const lists: Reading['wh'] = {};
  for (const [channel, values] of channelsOf(wh)) {
    lists[channel] = values.map((value, index) => {
      const atMs = startMs + index * minutes * MINUTE_MS;
      return scale.fromMs <= atMs && atMs < endOf(scale) ? scaled(value, scale, minutes) : null;
    });
  }
  return lists;
}

export function installedReadings({ installation, stream }: InstalledSource): RankedReading[] {
  const scale = scaleOf(installation);
  return stream.deliveries.flatMap((delivered) => {
    const origin = { kind: 'values', delivered, installation } as const;
    return hasValues(delivered) ? rankedValues(origin, scaledValues(delivered.data, scale)) : [];
  });
}

/** The starts of the intervals of this length that overlap the time. */
function startsIn(time: Required<Lasting>, minutes: number): number[] {
  const stepMs = minutes * MINUTE_MS;
  const first = Math.floor(time.fromMs / stepMs);
  return Array.from({ length: Math.ceil(time.untilMs / stepMs) - first }, (_, index) => (first + index) * stepMs);
}

/** An interval that the meter shared with another installation cannot be divided, so it leaves the part unknown. */
function partFromValues(source: InstalledSource, channel: Channel, time: Required<Lasting>): HourPart | undefined {
  const { installation, others, stream } = source;
  const valueAt = ({ data }: Delivered, atMs: number): number | null =>
    scaled(data.wh[channel]?.[(atMs - data.startMs) / (data.minutes * MINUTE_MS)], installation, data.minutes);
  const ranked = stream.deliveries
    .filter((one) => startsIn(time, one.data.minutes).some((atMs) => valueAt(one, atMs) !== null))
    .sort(byRank);
  const minutes = ranked[0]?.data.minutes;
  if (!minutes) return undefined;
  const found = startsIn(time, minutes).flatMap((fromMs) => {
    const untilMs = fromMs + minutes * MINUTE_MS;
    const delivered = ranked.find((one) => one.data.minutes === minutes && valueAt(one, fromMs) !== null);
    const isShared = others.some((other) => other.meter === installation.meter && overlap(other, { fromMs, untilMs }));
    if (!delivered || isShared) return [];
    const own = { fromMs: Math.max(fromMs, time.fromMs), untilMs: Math.min(untilMs, time.untilMs) };
    return { delivered, piece: { ...own, wh: valueAt(delivered, fromMs) ?? 0 } };
  });
  if (found.length < startsIn(time, minutes).length) return undefined;
  const deliveries = unique(found.map(({ delivered }) => delivered));
  const origins = deliveries.map((delivered) => ({ kind: 'values', delivered, installation }) as const);
  return { pieces: found.map(({ piece }) => piece), origins, ...jointRank(deliveries) };
}

/** The hours in which an installation began or ended. Each is the sum of the installations' parts, if all are known. */
export function swapHours(
  installed: readonly InstalledSource[],
  counters: readonly Counter[],
  month: Required<Lasting>,
): RankedReading[] {
  const starts = installed
    .flatMap(({ installation }) => [installation.fromMs, endOf(installation)])
    .filter((ms) => month.fromMs < ms && ms < month.untilMs && ms % HOUR_MS !== 0)
    .map((ms) => ms - (ms % HOUR_MS));
  return unique(starts).flatMap((fromMs) => {
    const untilMs = fromMs + HOUR_MS;
    const inHour = installed.filter(({ installation }) => overlap(installation, { fromMs, untilMs }));
    return CHANNELS.flatMap((channel) => {
      const parts = inHour.flatMap((source) => {
        const { installation } = source;
        const time = { fromMs: Math.max(fromMs, installation.fromMs), untilMs: Math.min(untilMs, endOf(installation)) };
        const counter = counters.find((one) => one.installation === installation && one.channel === channel);
        const known = [partFromValues(source, channel, time), counter && partFromRegisters(counter, time)];
        return known
          .filter((part) => part !== undefined)
          .sort(byRank)
          .slice(0, 1);
      });
      return parts.length === inHour.length ? hourOfParts(fromMs, channel, parts) : [];
    });
  });
}
