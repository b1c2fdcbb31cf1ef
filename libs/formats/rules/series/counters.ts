import { ValidationError } from '#basics';
import { HOUR_MS, instantText, MINUTE_MS } from '#calendar';
import { differencesOf, MAX_REGISTER_WH, type Quality, type Reading } from '#metering/rules';
import type { Notes } from '../format';
import type { Kind, Sample } from './sample-buffer';
import { bestOf, type Value } from './values';

const worse = (a: Quality, b: Quality): Quality => (a === 'estimated' || b === 'measured' ? a : b);

/** One meter's counters as energy, and as the registers from which the totals of gaps are known. */
export function fromCounters(point: string, samples: Sample[], places: string, leftOut: Notes): [Value[], Reading[]] {
  const counters = bestOf(samples, places).map((sample) => {
    const { channel, factor, constant = 1 } = sample.kind;
    const dialWh = sample.value * factor;
    const offGrid = sample.atMs % ((sample.minutes || 5) * MINUTE_MS) !== 0;
    if (offGrid || dialWh * constant > MAX_REGISTER_WH) {
      const cause = offGrid
        ? `${instantText(sample.atMs)} is off the grid of the intervals`
        : 'the register is too large';
      throw new ValidationError('TODO', `${places} ${sample.place}: ${cause}`);
    }
    return { ...sample, channel, dialWh, constant };
  });
  const falls = counters.filter(({ dialWh }, index) => dialWh < (counters[index - 1]?.dialWh ?? 0));
  if (falls.length > Math.max(3, counters.length / 10)) {
    throw new ValidationError(
      'TODO',
      `${places} ${falls[0]?.place ?? 0}: the register falls here and ${falls.length - 1} times more, so it is no counter`,
    );
  }
  const { steps, ends } = differencesOf(counters);
  const starts = new Set(steps.map(({ to }) => to));
  for (const { place } of falls.filter((counter) => !starts.has(counter)))
    leftOut.add(`${places} ${place}: the register falls, which leaves a gap`);
  const kinds = new Map<string, Kind>();
  const values = steps.map(({ from, to, wh }): Value => {
    const quality = worse(from.kind.quality, to.kind.quality);
    const kind = kinds.get(quality) ?? { ...to.kind, quality };
    kinds.set(quality, kind);
    const registeredAtMs = Math.max(from.registeredAtMs, to.registeredAtMs);
    return { kind, atMs: from.atMs, minutes: from.minutes, value: wh, registeredAtMs, place: to.place };
  });
  const readings = ends.map(({ counter: { kind, atMs, registeredAtMs }, register }): Reading => {
    const { quality, meterId } = kind;
    const startMs = atMs - (atMs % HOUR_MS);
    return {
      point,
      startMs,
      minutes: 60,
      registeredAtMs: registeredAtMs || undefined,
      quality,
      meterId,
      wh: {},
      registers: [register],
    };
  });
  return [values, readings];
}
