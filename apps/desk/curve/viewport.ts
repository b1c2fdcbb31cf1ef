/** The part of a point's year that the load curve shows. */
import { dayAt, HOUR_MS, type Span, spanOfDays, yearOf } from '#calendar';
import type { Channel } from '#metering/rules';

export interface Viewport extends Span {
  readonly channel: Channel;
  /** The start of the interval that the readout describes. */
  readonly cursorMs?: number;
}

export interface ViewportProps {
  readonly viewport: Viewport;
  readonly moveTo: (viewport: Viewport) => void;
}

const MIN_HOURS = 4;

export function yearShown({ first }: Span): number {
  return yearOf(dayAt(first * HOUR_MS));
}

export function spanOfYear(year: number): Span {
  return spanOfDays(`${year}-01-01`, `${year}-12-31`);
}

/** A span of whole hours around the middle hour, moved if needed to lie within the year. */
export function around(middle: number, hours: number, year: number): Span {
  const all = spanOfYear(year);
  const length = Math.min(all.end - all.first, Math.max(MIN_HOURS, Math.round(hours)));
  const first = Math.max(all.first, Math.min(all.end - length, Math.round(middle - length / 2)));
  return { first, end: first + length };
}

/** A day and a half, with the hour in its middle. */
export function viewportOfHour(at: string, channel: Channel): Viewport {
  const cursorMs = Date.parse(at);
  return { ...around(cursorMs / HOUR_MS + 0.5, 37, yearOf(dayAt(cursorMs))), channel, cursorMs };
}

export function zoomed(viewport: Viewport, factor: number): Viewport {
  const middle = viewport.cursorMs === undefined ? (viewport.first + viewport.end) / 2 : viewport.cursorMs / HOUR_MS;
  return { ...viewport, ...around(middle, (viewport.end - viewport.first) * factor, yearShown(viewport)) };
}

/** Moves the viewport by a share of its own length. */
export function panned({ first, end, channel }: Viewport, share: number): Viewport {
  return { channel, ...around((first + end) / 2 + (end - first) * share, end - first, yearShown({ first, end })) };
}

/** Moves the cursor, and pans if that takes it past an edge. */
export function stepped(viewport: Viewport, stepMs: number): Viewport {
  const { first, end } = viewport;
  const fromMs = viewport.cursorMs ?? Math.floor((first + end) / 2) * HOUR_MS - stepMs;
  const cursorMs = Math.floor(fromMs / Math.abs(stepMs)) * Math.abs(stepMs) + stepMs;
  if (yearOf(dayAt(cursorMs)) !== yearShown(viewport)) return viewport;
  const isShown = first * HOUR_MS <= cursorMs && cursorMs < end * HOUR_MS;
  return { ...(isShown ? viewport : panned(viewport, Math.sign(stepMs) / 2)), cursorMs };
}
