import { ValidationError } from '#basics';
import { HOUR_MS, instantText, MINUTE_MS } from '#calendar';
import { differencesOf, MAX_REGISTER_WH, type Quality, type Reading } from '#metering/rules';
import type { Notes } from '../reader';
import type { Sample } from './sample-buffer';
import { bestOf, type Value } from './values';

const worse = (a: Quality, b: Quality): Quality => (a === 'estimated' || b === 'measured' ? a : b);

/** Turns one meter's counters into energy, and into the registers from which the totals of gaps are known. */
export function fromCounters(
  point: string,
  samples: Sample[],
  placeName: string,
  leftOut: Notes,
): { values: Value[]; registers: Reading[] } {
  const counters = bestOf(samples, placeName).map((sample) => {
    const { channel, factor, constant = 1 } = sample.kind;
    const dialWh = sample.value * factor;
    const refusal = (cause: string): Error => new ValidationError('invalid', `${placeName} ${sample.place}: ${cause}`);
    if (sample.atMs % ((sample.minutes || 5) * MINUTE_MS) !== 0)
      throw refusal(`${instantText(sample.atMs)} is off the grid of the intervals`);
    if (dialWh * constant > MAX_REGISTER_WH) throw refusal('the register is too large');
    return { ...sample, channel, dialWh, constant };
  });
  const falls = counters.filter(({ dialWh }, index) => dialWh < (counters[index - 1]?.dialWh ?? 0));
  if (falls.length > Math.max(3, counters.length / 10)) {
    const cause = `the register falls here and ${falls.length - 1} times more, so it is no counter`;
    throw new ValidationError('inconsistent', `${placeName} ${falls[0]?.place ?? 0}: ${cause}`);
  }
  const { steps, ends } = differencesOf(counters);
  const starts = new Set(steps.map(({ to }) => to));
  for (const { place } of falls.filter((counter) => !starts.has(counter)))
    leftOut.add(`${placeName} ${place}: the register falls, which leaves a gap`);
  const values = steps.map(({ from, to, wh }): Value => {
    const kind = { ...to.kind, quality: worse(from.kind.quality, to.kind.quality) };
    const registeredAtMs = Math.max(from.registeredAtMs, to.registeredAtMs);
    return { kind, atMs: from.atMs, minutes: from.minutes, value: wh, registeredAtMs, place: to.place };
  });
  const registers = ends.map(({ counter, register }): Reading => {
    const { quality, meterId } = counter.kind;
    const [startMs, registeredAtMs] = [counter.atMs - (counter.atMs % HOUR_MS), counter.registeredAtMs || undefined];
    return { point, startMs, minutes: 60, registeredAtMs, quality, meterId, wh: {}, registers: [register] };
  });
  return { values, registers };
}
