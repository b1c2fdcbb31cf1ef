import { DateTime } from 'luxon';
import { memoized } from '#basics';
import { fallsOn } from './holidays';
import { addDays, type Day } from './normal-time';

function isBankDay(day: Day): boolean {
  const time = DateTime.fromISO(day, { zone: 'utc' });
  return time.weekday <= 5 && !fallsOn('public-holidays', time) && !fallsOn('holiday-eves', time);
}

/** The day itself if Swedish banks are open on it, and otherwise the next on which they are. */
export const bankDayFrom: (day: Day) => Day = memoized((day: Day) =>
  isBankDay(day) ? day : bankDayFrom(addDays(day, 1)),
);
