/** The part of a point's year that the load curve shows. */
import { dayAt, HOUR_MS, type Span, spanOfDays, spanOfMonth, yearOf } from '#calendar';
import { type Channel, CHANNELS } from '#metering/rules';
import type { Parameters } from '../routing';

export interface Viewport extends Span {
  readonly channel: Channel;
  /** The start of the interval that has been chosen. */
  readonly cursorMs?: number;
}

export interface ViewportProps {
  readonly viewport: Viewport;
  readonly moveTo: (viewport: Viewport, options?: { isSlight?: boolean }) => void;
}

const MIN_HOURS = 4;
const QUARTER_MS = HOUR_MS / 4;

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
  const cursorMs = Math.floor(Date.parse(at) / QUARTER_MS) * QUARTER_MS;
  return { ...around(cursorMs / HOUR_MS + 0.5, 37, yearOf(dayAt(cursorMs))), channel, cursorMs };
}

/** What an address asks for, or else the usual channel in the usual year. */
export function viewportAt({ from, until, at, month, ...asked }: Parameters, usual: Channel, year: number): Viewport {
  const channel = CHANNELS.find((name) => name === asked.channel) ?? usual;
  const chosen = at ? viewportOfHour(at, channel) : undefined;
  if (from && until) {
    const [first, end] = [Date.parse(from) / HOUR_MS, Date.parse(until) / HOUR_MS];
    return { ...chosen, channel, ...around((first + end) / 2, end - first, yearShown({ first, end })) };
  }
  return (
    chosen ?? { channel, ...(month?.includes('-') ? spanOfMonth(month) : spanOfYear(month ? Number(month) : year)) }
  );
}

/** An hour that is out of view is no longer the chosen one. Times are written on normal time, as the page shows them. */
export function addressOf({ first, end, channel, cursorMs = NaN }: Viewport): Parameters {
  const written = (ms: number): string => `${new Date(ms + HOUR_MS).toISOString().slice(0, 16)}+01:00`;
  const at = first * HOUR_MS <= cursorMs && cursorMs < end * HOUR_MS ? written(cursorMs) : undefined;
  return { channel, from: written(first * HOUR_MS), until: written(end * HOUR_MS), at, month: undefined };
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
