import { grouped, ValidationError } from '#basics';
import { instantText, MINUTE_MS, normalTimeText } from '#calendar';
import { exactWh, maxWh, QUALITIES, wholeWh } from '#metering/rules';
import { isResolution, unfitResolution } from './resolution';
import type { Sample } from './sample-buffer';

/** A value in Wh, stamped at its start. */
export type Value = Omit<Sample, 'isLocal'>;

const isEstimate = ({ kind }: Value): number => Number(kind.quality === 'estimated');

/** Orders by time, and within one interval as the store ranks values, with the best last. */
function compare(a: Value, b: Value): number {
  return (
    a.atMs - b.atMs ||
    a.minutes - b.minutes ||
    isEstimate(b) - isEstimate(a) ||
    a.registeredAtMs - b.registeredAtMs ||
    QUALITIES.indexOf(a.kind.quality) - QUALITIES.indexOf(b.kind.quality)
  );
}

/** The best value of each interval, in order. */
export function bestOf<V extends Value>(values: V[], placeName: string): V[] {
  return values.sort(compare).filter((value, index) => {
    const next = values[index + 1];
    if (next?.atMs !== value.atMs || next.minutes !== value.minutes) return true;
    const isAmended = next.kind.constant !== value.kind.constant;
    if (next.value === value.value || isAmended || compare(value, next) !== 0) return false;
    const when = `${value.kind.channel} at ${normalTimeText(instantText(value.atMs))}, normal time`;
    const where = `${placeName}s ${value.place} and ${next.place}`;
    throw new ValidationError(
      'inconsistent',
      `${where}: two different values for ${when}, with nothing to rank them by`,
    );
  });
}

/** The values in order, each interval's best last. Of those that rank alike, only the last in the file is kept. */
export function withoutTies(values: Value[]): Value[] {
  return values.sort(compare).filter((value, index) => {
    const next = values[index + 1];
    return !next || compare(value, next) !== 0;
  });
}

export function energyOf({ kind, atMs, minutes, value, registeredAtMs, place }: Sample, placeName: string): Value {
  const refusal = (cause: string): Error => new ValidationError('invalid', `${placeName} ${place}: ${cause}`);
  if (!isResolution(minutes)) throw unfitResolution(minutes).at(`${placeName} ${place}`);
  if (atMs % (minutes * MINUTE_MS) !== 0) throw refusal(`${instantText(atMs)} is off the grid of ${minutes} minutes`);
  const wh = (kind.isRaw ? exactWh : wholeWh)(value * kind.factor * (kind.measure === 'power' ? minutes / 60 : 1));
  if (wh > maxWh(minutes))
    throw refusal(`${kind.channel} must be at most ${grouped(Math.floor(maxWh(minutes) / 1000))} kWh`);
  const startMs = atMs - (kind.stamp === 'end' ? minutes * MINUTE_MS : 0);
  return { kind, atMs: startMs, minutes, value: wh, registeredAtMs, place };
}
