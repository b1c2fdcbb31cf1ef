import { groupBy, present, unique } from '#basics';
import type { Notes } from '../reader';
import type { Sample } from './sample-buffer';
import { bestOf } from './values';

/** From the least certain to the most. */
const CERTAINTY = ['estimated', 'corrected', 'measured'];

function sumOf(parts: readonly Sample[]): Sample {
  const [weakest] = parts.toSorted((a, b) => CERTAINTY.indexOf(a.kind.quality) - CERTAINTY.indexOf(b.kind.quality));
  const { kind, ...sample } = present(weakest, 'a quadrant');
  return {
    ...sample,
    kind: { ...kind, factor: 1, quadrant: undefined },
    value: parts.reduce((total, part) => total + part.value * part.kind.factor, 0),
    registeredAtMs: Math.max(...parts.map(({ registeredAtMs }) => registeredAtMs)),
  };
}

/**
 * A channel's samples that have a value, with its quadrants summed unless it is also given whole. A point that only draws
 * power has nothing in quadrants 2 and 3, so 1 or 4 may come alone.
 */
export function wholeSamples(series: readonly Sample[], placeName: string, leftOut: Notes): Sample[] {
  const known = series.filter(({ value }) => !Number.isNaN(value));
  if (!series.some(({ kind }) => kind.quadrant)) return known;
  const quadrants = unique(series.map(({ kind }) => kind.quadrant));
  const { channel } = present(series[0], 'a sample').kind;
  if (quadrants.includes(undefined)) {
    leftOut.add(`the quadrants of ${channel}, since their sum is there too`);
    return known.filter(({ kind }) => !kind.quadrant);
  }
  if (!quadrants.includes(1) && !quadrants.includes(4)) {
    leftOut.add(`quadrant ${quadrants.join()} of ${channel}, which counts only together with the other`);
    return [];
  }
  const best = [...groupBy(known, ({ kind }) => `${kind.quadrant} ${kind.meterId}`).values()].flatMap((own) =>
    bestOf(own, placeName),
  );
  const together = groupBy(best, ({ atMs, minutes, kind }) => `${atMs} ${minutes} ${kind.meterId}`);
  return [...together.values()].flatMap((parts) => {
    if (parts.length === quadrants.length) return sumOf(parts);
    leftOut.add(`values of ${channel} that lack one of their two quadrants`);
    return [];
  });
}
