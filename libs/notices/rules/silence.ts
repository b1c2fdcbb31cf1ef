/** Which points under contract have stopped sending, or never began. */
import { grouped } from '#basics';
import { type Hour, HOUR_MS, monthAt, spanOfMonth } from '#calendar';
import { ACTIVE_CHANNELS, type HoursOfMonth, Timeline } from '#metering/rules';
import type { Finding } from './notice';
import { when } from './zeros';

const SILENT_HOURS = 72;
/** A company that imports each month's readings afterwards has usually done so within this time. */
const MONTHLY_HOURS = 45 * 24;
/** It takes this many points to tell a company's habit from a meter's fault. */
const LEAST_POINTS = 3;

export interface Sender {
  readonly point: string;
  /** When its present contract began. */
  readonly since: Hour;
  /** The end of its last measured hour, if it has one. */
  readonly end?: Hour;
}

/** The end of the month's last measured hour. Estimates do not break a silence. */
export function endOfMeasured(month: HoursOfMonth): Hour | undefined {
  const ends = ACTIVE_CHANNELS.flatMap((channel) => {
    const timeline = new Timeline([month], channel);
    let end = timeline.end;
    while (end > timeline.first && Number.isNaN(timeline.measuredWh(end - 1))) end--;
    return end > timeline.first ? end : [];
  });
  return ends.length > 0 ? Math.max(...ends) : undefined;
}

export function isSilent({ since, end = since }: Sender, until: Hour): boolean {
  return until - end >= SILENT_HOURS;
}

/** The period is the month in which the values stopped, so that one silence gives one notice. */
export function silenceOf(sender: Sender, until: Hour): Finding[] {
  if (!isSilent(sender, until)) return [];
  const { point: meteringPoint, since, end } = sender;
  const [kind, what] =
    end === undefined
      ? ['no-readings', `no measured value has ever come, though its contract has run since ${when(since)}`]
      : ['silent-meter', `no measured value has come for the time after ${when(end)}`];
  return [
    {
      kind,
      period: monthAt((end ?? since) * HOUR_MS),
      meteringPoint,
      text: `${what}: check the meter and its connection`,
    },
  ];
}

function isMonthEnd(hour: Hour): boolean {
  const { first, end } = spanOfMonth(monthAt(hour * HOUR_MS));
  return Math.min(hour - first, end - hour) <= 24;
}

/**
 * How far a company's points are expected to have come. If most of them are late, it imports monthly or its head-end has
 * stopped. A point is then measured against the others and not against the clock, and the company gets at most one notice.
 * `ends` are those of the points that have sent anything, and `silent` counts the points that are late by the clock.
 */
export function expectationOf(
  company: string,
  { ends, silent }: { ends: readonly Hour[]; silent: number },
  now: Hour,
): { until: Hour; findings: Finding[] } {
  const usual = Float64Array.from(ends).sort()[ends.length >> 1];
  const finding = (hour: Hour, text: string): Finding[] => [
    {
      kind: 'silent-head-end',
      period: monthAt(hour * HOUR_MS),
      subject: company,
      text: `${text}: check the head-end and the imports`,
    },
  ];
  if (usual === undefined && silent >= LEAST_POINTS)
    return {
      until: 0,
      findings: finding(now, `no measured value has come from any of ${company}'s ${grouped(silent)} points`),
    };
  if (usual === undefined || now - usual < SILENT_HOURS) return { until: now, findings: [] };
  if (isMonthEnd(usual) && now - usual < MONTHLY_HOURS) return { until: usual, findings: [] };
  if (ends.length < LEAST_POINTS) return { until: now, findings: [] };
  return {
    until: usual,
    findings: finding(usual, `most of ${company}'s points have sent nothing for the time after ${when(usual)}`),
  };
}
