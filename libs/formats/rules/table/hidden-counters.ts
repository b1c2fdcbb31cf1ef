/** A counter under a header that does not say so would be billed as energy, at thousands of times the true amount. */
import { ValidationError } from '#basics';
import type { Notes } from '../reader';
import type { Sample } from '../series/sample-buffer';

const LEAST_ROWS = 12;

/** Refuses a series of energy that has every mark of a counter, and warns of one that has most. */
export function expectEnergy(series: readonly Sample[], warnings: Notes): void {
  let [rises, falls, steps, largest] = [0, 0, 0, 0];
  let [first, last]: (Sample | undefined)[] = [];
  const isInOrder = series.every(({ atMs }, index) => atMs >= (series[index - 1]?.atMs ?? -Infinity));
  for (const sample of isInOrder ? series : series.toSorted((a, b) => a.atMs - b.atMs)) {
    if (Number.isNaN(sample.value) || sample.atMs === last?.atMs) continue;
    if (last) {
      const step = sample.value * sample.kind.factor - last.value * last.kind.factor;
      [rises, falls, steps] = [rises + Number(step > 0), falls + Number(step < 0), steps + 1];
      // A step across missing rows counts as its share for one of them.
      largest = Math.max(largest, step * Math.min(1, (last.minutes * 60_000) / (sample.atMs - last.atMs)));
    }
    [first, last] = [first ?? sample, sample];
  }
  if (!first || steps + 1 < LEAST_ROWS) return;
  const { channel, factor } = first.kind;
  // A solar plant's counter stands still for most of the hours.
  const climbs = falls === 0 && (rises > steps / 2 || rises >= LEAST_ROWS);
  if (climbs && first.value * factor > 100 * largest) {
    const cause = `${channel} starts at ${first.value} and only rises, so it may be a counter: give --measure register, or --measure energy`;
    throw new ValidationError('ambiguous', `row ${first.place}: ${cause}`, ['measure']);
  }
  if (rises >= 2 * LEAST_ROWS && rises > 20 * falls)
    warnings.add(
      `${channel} is read as energy, but it hardly ever falls: if it is a counter, retract it and give --measure register`,
    );
}
