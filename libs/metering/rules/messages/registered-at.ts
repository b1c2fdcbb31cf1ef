import { ValidationError } from '#basics';
import { DAY_MS, instantText, LAST_YEAR, MINUTE_MS } from '#calendar';

/** Instances that share a store never have quite the same time. */
const MAX_SKEW_MS = 5 * MINUTE_MS;
const LAST_MS = Date.UTC(LAST_YEAR, 11, 31);
const MAX_DATE_MS = 8.64e15;

export interface ClockAndLogTimes {
  readonly clockMs: number;
  /** When the log's newest event was recorded. */
  readonly logMs: number;
}

export function isClockBehind({ clockMs, logMs }: ClockAndLogTimes): boolean {
  return clockMs < logMs - MAX_SKEW_MS;
}

/**
 * The time that a reading's `registeredAt` may be a day ahead of. A clock that is behind the log cannot tell how late it
 * is, so the sender's word is taken instead. If the sender has given no time, nothing counts as ahead.
 */
export function presentMs(times: ClockAndLogTimes, sentAtMs = LAST_MS): number {
  return Math.max(times.logMs, isClockBehind(times) ? Math.min(sentAtMs, LAST_MS) : times.clockMs);
}

/** A value registered in the future would outrank every correction until then. */
export function checkRegisteredAt(registeredAtMs: number, nowMs: number): void {
  if (registeredAtMs > nowMs + DAY_MS) {
    // A Kafka record's timestamp can be past any date, as when it is given in nanoseconds.
    const written = registeredAtMs > MAX_DATE_MS ? `${registeredAtMs} ms` : instantText(registeredAtMs);
    throw new ValidationError('invalid', `registeredAt: ${written} is more than a day ahead`, ['registeredAt']);
  }
}
