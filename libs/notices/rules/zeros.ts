import { grouped } from '#basics';
import { type Hour, HOUR_MS, hourText, type Month, normalTimeText, spanOfMonth } from '#calendar';
import { type HoursOfMonth, type Outage, runsOfHours, Timeline } from '#metering/rules';
import type { Finding } from './notice';

const LEAST_HOURS = 72;

export const when = (hour: Hour): string => `${normalTimeText(hourText(hour))} (normal time)`;

export interface PointHistory {
  readonly point: string;
  /** The month to look at and some before it, in any order. */
  readonly months: readonly HoursOfMonth[];
  readonly outages?: readonly Outage[];
}

/** A long run of zeros that reaches into the month, at a point that has hardly had any and has no reason for them. */
export function zerosIn(month: Month, { point, months, outages = [] }: PointHistory): Finding[] {
  const [timeline, exported] = [new Timeline(months, 'activeImport'), new Timeline(months, 'activeExport')];
  const { first, end } = spanOfMonth(month);
  const isCutOff = (hour: Hour): boolean =>
    outages.some(
      ({ fromMs, untilMs, cancelled }) => !cancelled && fromMs <= hour * HOUR_MS && hour * HOUR_MS < untilMs,
    );
  const isZero = (hour: Hour): boolean =>
    timeline.measuredWh(hour) === 0 && !(exported.measuredWh(hour) > 0) && !isCutOff(hour);
  const run = runsOfHours(timeline.first, Math.min(end, timeline.end), isZero).find(
    (each) => each.end > first && each.end - each.first >= LEAST_HOURS,
  );
  if (!run) return [];
  const before = Array.from({ length: run.first - timeline.first }, (_, index) => timeline.first + index);
  const [drawing, idle] = [before.filter((hour) => timeline.measuredWh(hour) > 0).length, before.filter(isZero).length];
  if (drawing < LEAST_HOURS || idle > drawing / 10) return [];
  const text = `activeImport has been 0 for ${grouped(run.end - run.first)} hours from ${when(run.first)}: check the meter`;
  return [{ kind: 'zeros', period: month, meteringPoint: point, text }];
}
