/** A counter under a header that does not say so would be billed as energy, at thousands of times the true amount. */
import { ValidationError } from '#basics';
import type { Notes } from '../reader';
import type { Sample } from '../series/sample-buffer';

const LEAST_ROWS = 12;

/** Refuses a series of energy that has every mark of a counter, and warns of one that has most. */
export function expectEnergy(series: readonly Sample[], warnings: Notes): void {
  const rises: number[] = [];
  let [rows, falls] = [0, 0];
  let [first, last]: (Sample | undefined)[] = [];
  const isInOrder = series.every(({ atMs }, index) => atMs >= (series[index - 1]?.atMs ?? -Infinity));
  for (const sample of isInOrder ? series : series.toSorted((a, b) => a.atMs - b.atMs)) {
    if (Number.isNaN(sample.value) || sample.atMs === last?.atMs) continue;
    const step = last ? sample.value * sample.kind.factor - last.value * last.kind.factor : 0;
    // A step across missing rows counts as its share for one of them.
    if (last && step > 0) rises.push(step * Math.min(1, (last.minutes * 60_000) / (sample.atMs - last.atMs)));
    if (step < 0) falls++;
    [first, last, rows] = [first ?? sample, sample, rows + 1];
  }
  // A solar plant's counter stands still for most of the hours.
  const climbs = rises.length > 20 * falls && (rises.length > (rows - 1) / 2 || rises.length >= LEAST_ROWS);
  if (!first || !climbs) return;
  const { channel, factor } = first.kind;
  // In a long climb, the middle step counts, since a glitch or a swap of meters makes a large one.
  const step = rises.sort((a, b) => a - b).at(rises.length >= 2 * LEAST_ROWS ? rises.length >> 1 : -1) ?? 0;
  const startsHigh = first.value * factor > 100 * step;
  if (startsHigh && rows >= LEAST_ROWS) {
    const cause = `${channel} starts at ${first.value} and keeps rising, so it may be a counter: give --measure register, or --measure energy`;
    throw new ValidationError('ambiguous', `row ${first.place}: ${cause}`, ['measure']);
  }
  if (rises.length >= (startsHigh ? LEAST_ROWS / 3 : LEAST_ROWS))
    warnings.add(
      `${channel} is read as energy, but it hardly ever falls: if it is a counter, retract it and give --measure register`,
    );
}
