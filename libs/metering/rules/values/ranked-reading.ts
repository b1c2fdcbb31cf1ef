import { MINUTE_MS } from '#calendar';
import type { Installation } from '../master-data/installation';
import type { Outage } from '../master-data/outage';
import type { Registered } from '../master-data/versions';
import { type Channel, CHANNELS, maxWh, type Reading, RESOLUTIONS } from '../reading';
import type { Register } from '../registers/register';
import { byArrival, type Delivered, jointRank, type Rank } from './deliveries';

/** What a value was taken from. An installation is given if its constant or its swap readings were used. */
export type Origin =
  | { readonly kind: 'values'; readonly delivered: Delivered; readonly installation?: Registered<Installation> }
  | {
      readonly kind: 'registers';
      readonly from: Register;
      readonly to: Register;
      readonly installation?: Registered<Installation>;
    }
  | { readonly kind: 'outage'; readonly outage: Registered<Outage>; readonly installation?: undefined };

/** Values in whole Wh that compete for their intervals, with one rank and the same origins. */
export interface RankedReading extends Pick<Reading, 'startMs' | 'minutes' | 'wh'>, Rank {
  readonly origins: readonly Origin[];
  readonly isFromRegisters?: boolean;
  /** It is worked out from registers or from the parts of a swap, so no single event holds it. */
  readonly isDerived?: boolean;
}

export function hasValues({ data: { wh } }: Delivered): boolean {
  return CHANNELS.some((channel) => wh[channel]);
}

/** A delivery's interval values, which are `wh` once any constant has been applied. */
export function rankedValues(origin: Extract<Origin, { kind: 'values' }>, wh: Reading['wh']): RankedReading {
  const { data, quality, registeredAtMs, arrival, item } = origin.delivered;
  return {
    startMs: data.startMs,
    minutes: data.minutes,
    wh,
    quality,
    registeredAtMs,
    arrival,
    item,
    origins: [origin],
  };
}

/** The deliveries behind a reading. */
export function deliveriesOf({ origins }: Pick<RankedReading, 'origins'>): Delivered[] {
  return origins.flatMap((origin) => {
    if (origin.kind === 'registers') return [origin.from, origin.to].flatMap(({ delivered }) => delivered ?? []);
    return origin.kind === 'values' ? origin.delivered : [];
  });
}

/** The last of them to arrive, which is what completed it. */
export function lastDeliveryOf(reading: Pick<RankedReading, 'origins'>): Delivered | undefined {
  return deliveriesOf(reading).sort(byArrival)[0];
}

/** What a person knows a reading by: its last delivery, or else the outage or the installation that gave it. */
export function nameOf(reading: RankedReading): string {
  const [origin] = reading.origins;
  const other = origin?.kind === 'outage' ? `outage:${origin.outage.id}` : `installation:${origin?.installation?.id}`;
  return lastDeliveryOf(reading)?.data.delivery ?? other;
}

/** What a reading comes from, in a form that no meter constant changes. */
export function basisOf({ origins }: RankedReading): string {
  const parts = origins.map((origin) => {
    if (origin.kind === 'registers') return `${origin.from.dialWh}-${origin.to.dialWh}`;
    return origin.kind === 'values' ? origin.delivered.data.delivery : origin.outage.id;
  });
  return parts.join(' ');
}

export interface Piece {
  readonly fromMs: number;
  readonly untilMs: number;
  readonly wh: number;
}

/** What one meter measured of an hour: all of it, or its own part if it was swapped. */
export interface HourPart extends Rank {
  readonly pieces: readonly Piece[];
  readonly origins: readonly Origin[];
}

/** The Wh of each interval in the hour. Each piece is spread evenly over its time, and no Wh is lost. */
function spread(startMs: number, pieces: readonly Piece[], minutes: number): number[] {
  const whUntil = (ms: number): number =>
    pieces.reduce((total, { fromMs, untilMs, wh }) => {
      return total + Math.round(wh * Math.min(1, Math.max(0, (ms - fromMs) / (untilMs - fromMs))));
    }, 0);
  const stepMs = minutes * MINUTE_MS;
  return Array.from(
    { length: 60 / minutes },
    (_, index) => whUntil(startMs + (index + 1) * stepMs) - whUntil(startMs + index * stepMs),
  );
}

/** An hour at the resolution that its pieces show. Most are its intervals already. */
export function hourOfParts(startMs: number, channel: Channel, parts: readonly HourPart[]): RankedReading[] {
  const [only, second] = parts;
  const { pieces, origins } =
    only && !second
      ? only
      : { pieces: parts.flatMap((part) => part.pieces), origins: parts.flatMap((part) => part.origins) };
  const areIntervals = (length: number): boolean =>
    !second &&
    pieces.length * length === 60 &&
    pieces.every(({ fromMs, untilMs }) => untilMs - fromMs === length * MINUTE_MS);
  const fitsCuts = (length: number): boolean =>
    parts.every((part) =>
      part.pieces.slice(1).every(({ fromMs }) => fromMs % (5 * MINUTE_MS) !== 0 || fromMs % (length * MINUTE_MS) === 0),
    );
  const even = RESOLUTIONS.find(areIntervals);
  const minutes = even ?? RESOLUTIONS.findLast(fitsCuts) ?? 5;
  const values = even ? pieces.map(({ wh }) => wh) : spread(startMs, pieces, minutes);
  if (values.some((wh) => wh > maxWh(minutes))) return [];
  const isFromRegisters = origins.some(({ kind }) => kind === 'registers');
  const { quality, registeredAtMs, arrival } = jointRank(parts);
  const wh: Reading['wh'] = {};
  wh[channel] = values;
  return [{ startMs, minutes, wh, origins, isFromRegisters, isDerived: true, quality, registeredAtMs, arrival }];
}
