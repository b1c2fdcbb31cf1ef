/** Most registers follow the one before them on a counter that only rises. Their values are then plain differences. */
import { MINUTE_MS, type Month } from '#calendar';
import { type Added, minuteOfMonth, type MonthHours, stateFromRegisters } from '../hours/hours';
import { endOf } from '../master-data/versions';
import { wholeWh } from '../messages/energy';
import { channelsOf, lengthOf, maxWh, type Reading, type ReceivedReading } from '../reading';
import { type Course, courseKey, type Courses } from './courses';
import type { Feed, Feeds } from './feeds';

/** Gives nothing if a register is missing, falls, or rises by more than is possible. */
function differences(dials: readonly (number | null)[], constant: number, minutes: number): number[] | undefined {
  const values: number[] = [];
  for (let index = 1; index < dials.length; index++) {
    const [from, to] = [dials[index - 1] ?? NaN, dials[index] ?? NaN];
    if (!(from <= to) || (values[index - 1] = wholeWh(to * constant) - wholeWh(from * constant)) > maxWh(minutes))
      return undefined;
  }
  return values;
}

/** The values that these registers add and the courses after them, if nothing else bears on their hours. */
export function nextRegisters(
  { month, hours, feeds }: { month: Month; hours: MonthHours; feeds: Feeds },
  { stream, direct, isOnlyCounted }: Feed,
  reading: ReceivedReading,
): [Added, Courses] | undefined {
  const { minutes, quality, meterId, constant = 1, dials = {} } = reading;
  if (!isOnlyCounted || direct === undefined || quality !== 'measured') return undefined;
  const startMs = reading.startMs - minutes * MINUTE_MS;
  const [minute, lastMs] = [minuteOfMonth(startMs, month), startMs + lengthOf(reading) * minutes * MINUTE_MS];
  if (minute < 0 || (direct !== true && (startMs < direct.fromMs || lastMs >= endOf(direct)))) return undefined;
  const [wh, courses]: [Reading['wh'], Record<string, Course>] = [{}, { ...feeds.courses }];
  for (const [channel, list] of channelsOf(dials)) {
    const key = courseKey(channel, meterId, stream);
    const [course, state] = [courses[key], hours[channel]?.state[Math.floor(minute / 60)] ?? 0];
    const follows = course?.lastMs === startMs && state === stateFromRegisters(minute % 60, minutes);
    if (!follows || course.latest?.[1] !== constant) return undefined;
    const values = differences([course.latest[0], ...list], direct === true ? constant : direct.constant, minutes);
    if (values?.length !== lengthOf(reading)) return undefined;
    [wh[channel], courses[key]] = [values, { lastMs, latest: [list.at(-1) as number, constant] }];
  }
  return [{ startMs, minutes, quality, wh, isFromRegisters: true }, courses];
}
