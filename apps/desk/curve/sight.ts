/** What part of a point's year is looked at. */
import { dayAt, HOUR_MS, type Span, spanOfDays, yearOf } from '#calendar';
import type { Channel } from '#metering/rules';

export interface Sight extends Span {
  readonly channel: Channel;
  /** The interval that is read out, in milliseconds. */
  readonly cursorMs?: number;
}

const MIN_HOURS = 4;

export function yearInSight({ first }: Span): number {
  return yearOf(dayAt(first * HOUR_MS));
}

export function spanOfYear(year: number): Span {
  return spanOfDays(`${year}-01-01`, `${year}-12-31`);
}

/** So many whole hours around a middle, moved to lie within the year. */
export function around(middle: number, hours: number, year: number): Span {
  const all = spanOfYear(year);
  const length = Math.min(all.end - all.first, Math.max(MIN_HOURS, Math.round(hours)));
  const first = Math.max(all.first, Math.min(all.end - length, Math.round(middle - length / 2)));
  return { first, end: first + length };
}

/** A day and a half, with the hour in its middle. */
export function sightOfHour(at: string, channel: Channel): Sight {
  const cursorMs = Date.parse(at);
  return { ...around(cursorMs / HOUR_MS + 0.5, 37, yearOf(dayAt(cursorMs))), channel, cursorMs };
}

export function zoomed(sight: Sight, factor: number): Sight {
  const middle = sight.cursorMs === undefined ? (sight.first + sight.end) / 2 : sight.cursorMs / HOUR_MS;
  return { ...sight, ...around(middle, (sight.end - sight.first) * factor, yearInSight(sight)) };
}

/** By a share of its own length. */
export function panned({ first, end, channel }: Sight, share: number): Sight {
  return { channel, ...around((first + end) / 2 + (end - first) * share, end - first, yearInSight({ first, end })) };
}

/** Moves the cursor, and follows it past an edge. */
export function stepped(sight: Sight, stepMs: number): Sight {
  const { first, end } = sight;
  const fromMs = sight.cursorMs ?? Math.floor((first + end) / 2) * HOUR_MS - stepMs;
  const cursorMs = Math.floor(fromMs / Math.abs(stepMs)) * Math.abs(stepMs) + stepMs;
  if (yearOf(dayAt(cursorMs)) !== yearInSight(sight)) return sight;
  const isInSight = first * HOUR_MS <= cursorMs && cursorMs < end * HOUR_MS;
  return { ...(isInSight ? sight : panned(sight, Math.sign(stepMs) / 2)), cursorMs };
}
