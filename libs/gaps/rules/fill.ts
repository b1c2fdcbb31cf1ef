import { groupBy } from '#basics';
import { type Hour, HOUR_MS } from '#calendar';
import type { Reading } from '#metering/rules';
import { type Estimate, estimate } from './estimate';
import type { Gap } from './gaps';
import { endOf, type Interval, seriesOf, type Surroundings } from './intervals';
import { REACH_DAYS } from './like-days';

export type Outcome = { gap: Gap; cause: string } | { gap: Gap; estimates: Estimate[] };

export function isWithin(days: number, { first, end }: Gap): boolean {
  return end - first <= days * 24;
}

/** Estimates one point's gaps from the months around them. A gap that has been filled meanwhile has no outcome. */
export function fillGaps(gaps: readonly Gap[], around: Surroundings): Outcome[] {
  return [...groupBy(gaps, (gap) => gap.channel)].flatMap(([channel, own]) => {
    const gapAt = new Map<Hour, Gap>();
    for (const gap of own) for (let hour = gap.first; hour < gap.end; hour++) gapAt.set(hour, gap);
    const gapOf = ({ startMs }: Interval): Gap | undefined => gapAt.get(Math.floor(startMs / HOUR_MS));
    const series = seriesOf(around, channel);
    const missing = groupBy(
      series.intervals.filter(({ wh }) => wh === undefined),
      gapOf,
    );
    const made = groupBy(
      estimate(series, (interval) => gapOf(interval) !== undefined),
      gapOf,
    );
    return own.flatMap((gap): Outcome[] => {
      const estimates = made.get(gap);
      if (estimates?.length === missing.get(gap)?.length) return estimates ? [{ gap, estimates }] : [];
      return [{ gap, cause: `no measured like day within ${REACH_DAYS} days, and no registers` }];
    });
  });
}

/** One reading for each unbroken run of estimates with one method and resolution. */
export function readingsOf({ point, channel }: Gap, estimates: readonly Estimate[]): Reading[] {
  const readings: Reading[] = [];
  let values: number[] = [];
  for (const [index, { startMs, minutes, method, wh }] of estimates.entries()) {
    const last = estimates[index - 1];
    if (last?.method !== method || last.minutes !== minutes || endOf(last) !== startMs) {
      readings.push({ point, startMs, minutes, quality: 'estimated', method, wh: { [channel]: (values = []) } });
    }
    values.push(wh);
  }
  return readings;
}
