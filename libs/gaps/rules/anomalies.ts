/** What looks wrong in a point's readings. It changes no value and holds no invoice: a person is told. */
import { grouped, kilo } from '#basics';
import { type Hour, HOUR_MS, hourText, type Month, monthAt, normalTimeText, spanOfMonth } from '#calendar';
import type { Channel } from '#metering/rules';
import { type HoursOfMonth, runsIn, Timeline } from './timeline';

const LIMITS = {
  /** A spike is this many times the highest hour before it, or the subscription. */
  spikeFactor: 3,
  /** A sauna in a flat that has only had lamps on is no fault. */
  spikeFloorWh: 20_000,
  historyHours: 14 * 24,
  zeroHours: 72,
  silentHours: 72,
};

/** This has the shape of a finding in `#notices`, which raises one notice per point, kind and month. */
export interface Anomaly {
  readonly kind: 'spike' | 'zeros' | 'silent-meter';
  readonly period: Month;
  readonly meteringPoint: string;
  readonly text: string;
}

export interface PointHistory {
  readonly point: string;
  /** The month to look at and some before it, in any order. Two earlier months are enough. */
  readonly months: readonly HoursOfMonth[];
  /** What the point's contracts subscribe to in each direction, in kW. */
  readonly subscribedKw?: { readonly activeImport?: number; readonly activeExport?: number };
}

const when = (hour: Hour): string => `${normalTimeText(hourText(hour))} (normal time)`;
const kw = (wh: number): string => `${grouped(kilo(Math.round(wh)))} kW`;

/**
 * The first hour of the month that is far beyond the subscription, or without one, beyond all earlier hours. Export is
 * judged only by its subscription, since sunshine multiplies it every spring.
 */
function spikeIn(month: Month, timeline: Timeline, channel: Channel, subscribedKw = 0): string | undefined {
  const { first, end } = spanOfMonth(month);
  let [topWh, seen] = [0, 0];
  for (let hour = timeline.first; hour < Math.min(end, timeline.end); hour++) {
    const wh = timeline.measuredWh(hour);
    if (Number.isNaN(wh)) continue;
    if (hour >= first && wh >= LIMITS.spikeFloorWh) {
      const spike = `${channel} was ${kw(wh)} at ${when(hour)}, over ${LIMITS.spikeFactor} times`;
      if (subscribedKw > 0 && wh > LIMITS.spikeFactor * subscribedKw * 1000)
        return `${spike} the subscribed ${kw(subscribedKw * 1000)}`;
      const isKnown = channel === 'activeImport' && seen >= LIMITS.historyHours && wh > subscribedKw * 1000;
      if (isKnown && wh > LIMITS.spikeFactor * topWh) return `${spike} the highest hour before it, ${kw(topWh)}`;
    }
    [topWh, seen] = [Math.max(topWh, wh), seen + 1];
  }
  return undefined;
}

/** A long run of zeros that reaches into the month, at a point that has hardly had any and is not exporting instead. */
function zerosIn(month: Month, timeline: Timeline, exported: Timeline): string | undefined {
  const { first, end } = spanOfMonth(month);
  const isZero = (hour: Hour): boolean => timeline.measuredWh(hour) === 0 && !(exported.measuredWh(hour) > 0);
  const run = runsIn(timeline.first, Math.min(end, timeline.end), isZero).find(
    (each) => each.end > first && each.end - each.first >= LIMITS.zeroHours,
  );
  if (!run) return undefined;
  const before = Array.from({ length: run.first - timeline.first }, (_, index) => timeline.first + index);
  const [drawing, idle] = [before.filter((hour) => timeline.measuredWh(hour) > 0).length, before.filter(isZero).length];
  if (drawing < LIMITS.zeroHours || idle > drawing / 10) return undefined;
  return `activeImport has been 0 for ${grouped(run.end - run.first)} hours from ${when(run.first)}`;
}

export function anomaliesIn(month: Month, { point, months, subscribedKw = {} }: PointHistory): Anomaly[] {
  const [imported, exported] = [new Timeline(months, 'activeImport'), new Timeline(months, 'activeExport')];
  const texts = {
    spike:
      spikeIn(month, imported, 'activeImport', subscribedKw.activeImport) ??
      spikeIn(month, exported, 'activeExport', subscribedKw.activeExport),
    zeros: zerosIn(month, imported, exported),
  };
  return (['spike', 'zeros'] as const).flatMap((kind) => {
    const text = texts[kind];
    return text === undefined ? [] : { kind, period: month, meteringPoint: point, text: `${text}: check the meter` };
  });
}

/**
 * Checks a point that should be sending. The period is the month in which the values stopped, so one silence gives one
 * notice. Estimates do not break a silence, and a point with no measured hour in `months` is not judged.
 */
export function silenceOf({ point, months }: PointHistory, nowMs: number): Anomaly | undefined {
  const ends = (['activeImport', 'activeExport'] as const).map((channel) => {
    const timeline = new Timeline(months, channel);
    let end = timeline.end;
    while (end > timeline.first && Number.isNaN(timeline.measuredWh(end - 1))) end--;
    return end > timeline.first ? end : 0;
  });
  const end = Math.max(...ends);
  if (end === 0 || nowMs / HOUR_MS - end < LIMITS.silentHours) return undefined;
  const text = `no measured value has come for the time after ${when(end)}: check the meter and its connection`;
  return { kind: 'silent-meter', period: monthAt(end * HOUR_MS), meteringPoint: point, text };
}
