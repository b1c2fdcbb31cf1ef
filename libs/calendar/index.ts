export type { Clock } from './clock';
export { duration } from './duration';
export {
  addDays,
  addMonths,
  type Day,
  DAY_MS,
  dayAt,
  earliest,
  firstDayOf,
  firstHourOf,
  type Hour,
  HOUR_MS,
  hoursIn,
  hourText,
  instantText,
  january,
  lastDayOf,
  latest,
  MINUTE_MS,
  type Month,
  monthAt,
  monthNumber,
  monthOf,
  monthsBetween,
  normalTimeText,
  type Span,
  spanOfDays,
  spanOfMonth,
  yearOf,
} from './normal-time';
export { day, FIRST_YEAR, instant, LAST_YEAR, month, parseInstant } from './time-text';
export { easterSunday, type Window, windowMask, windowSchema } from './window';
