import { DateTime } from 'luxon';
import { memoized } from '#basics';
import { addDays, type Day } from './normal-time';
import { fallsOn } from './window';

/** Sweden's public holidays that can fall on a weekday, and the two eves on which banks are closed too. */
const CLOSED = '01-01 01-06 easter-2 easter+1 05-01 easter+39 06-06 12-24 12-25 12-26 12-31'.split(' ');

function isBankDay(day: Day): boolean {
  const time = DateTime.fromISO(day, { zone: 'utc' });
  const isMidsummerEve = time.weekday === 5 && time.month === 6 && time.day >= 19 && time.day <= 25;
  return time.weekday <= 5 && !isMidsummerEve && !CLOSED.some((date) => fallsOn(date, time));
}

/** The day itself if Swedish banks are open on it, and otherwise the next on which they are. */
export const bankDayFrom: (day: Day) => Day = memoized((day: Day) =>
  isBankDay(day) ? day : bankDayFrom(addDays(day, 1)),
);
