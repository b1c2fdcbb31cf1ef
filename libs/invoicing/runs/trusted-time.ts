/** Work that goes by the clock alone must not trust one that has leapt, since what it issues cannot be taken back. */
import { addMonths, DAY_MS, dayAt, type Month, monthAt } from '#calendar';
import { Cursors, LogTime, type Store } from '#event-store';
import { lastMeteredMonth } from '#metering';

/** The cursor that has the time of the last run, whoever started it. */
const LAST_RUN = 'run-time';

/** Scheduled runs are at most 31 days apart, and those by hand about as much. */
const MAX_LEAP_DAYS = 45;

export function trustClock(store: Store): Promise<void> {
  return new Cursors(store).set(LAST_RUN, store.clock());
}

/** Why the clock cannot be trusted, if it cannot. After real downtime, there are readings that reach up to it. */
function doubtAbout(nowMs: number, knownMs: number, lastMetered: Month | undefined): string | undefined {
  const days = Math.floor((nowMs - knownMs) / DAY_MS);
  if (days <= MAX_LEAP_DAYS || (lastMetered ?? '') >= addMonths(monthAt(nowMs), -1)) return undefined;
  return (
    `the clock says ${dayAt(nowMs)}, which is ${days} days after the store's last known time, and no readings are that recent: ` +
    'set the clock right, or run `elnota settle` once if it is'
  );
}

/**
 * When the last run was or, before the first, the log's time. A service asks this before it writes anything, and the answer
 * is kept, since its own events will bear the very clock that is in doubt.
 */
export async function lastKnownMs(store: Store): Promise<number> {
  const cursors = new Cursors(store);
  let knownMs = await cursors.get<number>(LAST_RUN);
  if (knownMs === undefined) await cursors.set(LAST_RUN, (knownMs = (await new LogTime(store).read()).logMs));
  return knownMs;
}

export async function doubtAboutClock(store: Store): Promise<string | undefined> {
  const knownMs = await lastKnownMs(store);
  const nowMs = store.clock();
  if (doubtAbout(nowMs, knownMs, undefined) === undefined) return undefined;
  return doubtAbout(nowMs, knownMs, await store.read((sql) => lastMeteredMonth(sql, addMonths(monthAt(nowMs), 1))));
}
