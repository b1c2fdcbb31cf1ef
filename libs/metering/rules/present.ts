import { LAST_YEAR, MINUTE_MS } from '#calendar';

/** Instances that share a store never have quite the same time. */
const MAX_SKEW_MS = 5 * MINUTE_MS;
const LAST_MS = Date.UTC(LAST_YEAR, 11, 31);

export interface Times {
  readonly clockMs: number;
  /** When the log's newest event was recorded. */
  readonly logMs: number;
}

export function isClockBehind({ clockMs, logMs }: Times): boolean {
  return clockMs < logMs - MAX_SKEW_MS;
}

/**
 * The time that a reading's `registeredAt` may be a day ahead of. A clock that is behind the log cannot tell how late it
 * is, so the sender's word is taken instead. If the sender has given no time, nothing counts as ahead.
 */
export function presentMs(times: Times, sentAtMs = LAST_MS): number {
  return Math.max(times.logMs, isClockBehind(times) ? Math.min(sentAtMs, LAST_MS) : times.clockMs);
}
