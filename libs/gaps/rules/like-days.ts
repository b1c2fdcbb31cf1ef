/** What an hour probably held, from the same hour on days like its own. */
import { DateTime } from 'luxon';
import { memoized } from '#basics';
import { easterSunday, type Hour, HOUR_MS } from '#calendar';

/** Like days are looked for this many days each way. */
export const REACH_DAYS = 56;
const LIKE_DAYS = 6;
/** An hour beside a gap differs from its like days. That difference carries into the gap, and fades with this time constant. */
const FADE_HOURS = 6;

const FIXED_HOLIDAYS = ['01-01', '01-06', '05-01', '06-06', '12-24', '12-25', '12-26', '12-31'];
/** Good Friday, Easter Monday and Ascension Day. */
const FROM_EASTER = [-2, 1, 39];

/** For a day of normal time, counted from 1970: its kind, and how far ahead the wall clock is at noon. */
const dayNumbered = memoized((day: number) => {
  const noon = DateTime.fromMillis((day * 24 + 11) * HOUR_MS, { zone: 'Europe/Stockholm' });
  const isMidsummerEve = noon.month === 6 && noon.weekday === 5 && noon.day >= 19 && noon.day <= 25;
  const isHoliday =
    isMidsummerEve ||
    FIXED_HOLIDAYS.includes(noon.toFormat('MM-dd')) ||
    FROM_EASTER.includes(noon.ordinal - easterSunday(noon.year).ordinal);
  const kind = isHoliday || noon.weekday === 7 ? 'holiday' : noon.weekday === 6 ? 'saturday' : 'working';
  return { kind, aheadHours: noon.offset / 60 };
});

/** An hour's Wh, or NaN unless all of it was measured. */
export type Measured = (hour: Hour) => number;

/** The mean of the same hour of the wall clock on the nearest days of the same kind. NaN if there is none. */
function typicalWh(measuredWh: Measured, hour: Hour): number {
  const day = Math.floor((hour + 1) / 24);
  const own = dayNumbered(day);
  let [sum, count] = [0, 0];
  for (let distance = 1; distance <= REACH_DAYS && count < LIKE_DAYS; distance++) {
    for (const days of [-distance, distance]) {
      const other = dayNumbered(day + days);
      const wh = other.kind === own.kind ? measuredWh(hour + 24 * days + own.aheadHours - other.aheadHours) : NaN;
      if (!Number.isNaN(wh)) [sum, count] = [sum + wh, count + 1];
    }
  }
  return sum / count;
}

/** Estimates the hours from `first` up to `end`. Near the gap's edges they lean towards the measured hours beside it. */
export function fromLikeDays(measuredWh: Measured, first: Hour, end: Hour): (hour: Hour) => number {
  const offsetAt = (hour: Hour): number => measuredWh(hour) - typicalWh(measuredWh, hour) || 0;
  const [before, after] = [offsetAt(first - 1), offsetAt(end)];
  return memoized((hour: Hour) => {
    const [a, b] = [Math.exp((first - hour - 1) / FADE_HOURS), Math.exp((hour - end) / FADE_HOURS)];
    const typical = typicalWh(measuredWh, hour);
    // An hour that is always 0, such as a solar plant's night, stays so.
    return typical === 0 ? 0 : Math.max(0, typical + (a * before + b * after) / Math.max(1, a + b));
  });
}
