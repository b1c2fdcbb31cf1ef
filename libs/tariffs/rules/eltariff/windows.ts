/** Recurring periods and calendar patterns, as the tariff language's windows. */
import { parse, quoted, unique } from '#basics';
import { day, type Window } from '#calendar';
import { type ActivePeriod, type Patterns, patternSchema, type RecurringPeriod, unsupported } from './response';

export interface Calendar {
  readonly timeZone: string | undefined;
  readonly patterns: Patterns;
}

/** The hours that are in any of the windows, or else all hours. */
export type Hours = readonly Window[] | 'always';

interface PatternDays {
  /** 1 for Monday. */
  readonly days: readonly number[];
  readonly dates: readonly string[];
}

const WEEK = ['mon', 'tue', 'wed', 'thu', 'fri', 'sat', 'sun'] as const;
const EVERY_DAY = [1, 2, 3, 4, 5, 6, 7];
/** These need no definition. Holidays do, since grid companies count different days. */
const SELF_EVIDENT = new Map([
  ['weekdays', [1, 2, 3, 4, 5]],
  ['weekends', [6, 7]],
]);

function patternNamed(name: string, patterns: Patterns): PatternDays | undefined {
  const place = `the calendar pattern ${quoted(name)}`;
  const found = patterns
    .filter((pattern) => (pattern.reference ?? pattern.name)?.toLowerCase() === name.toLowerCase())
    .map((pattern) => parse(patternSchema, pattern, place));
  if (found.some(({ frequency = 'P1W', days }) => days.some((one) => frequency !== 'P1W' || !EVERY_DAY.includes(one))))
    throw unsupported(`${place} has days other than 1 to 7 of a week`);
  if (found.length > 0) return { days: found.flatMap(({ days }) => days), dates: found.flatMap(({ dates }) => dates) };
  if (day.safeParse(name).success) return { days: [], dates: [name] };
  const days = SELF_EVIDENT.get(name.toLowerCase());
  return days && { days, dates: [] };
}

function daysNamed(names: readonly string[], patterns: Patterns, isIncluded: boolean): PatternDays {
  const found = names.map((name) => patternNamed(name, patterns));
  const days = unique(found.flatMap((pattern) => pattern?.days ?? []));
  if (isIncluded && (names.length === 0 || days.length === EVERY_DAY.length)) return { days: EVERY_DAY, dates: [] };
  const unknown = names.find((_, at) => !found[at]);
  if (unknown !== undefined) throw unsupported(`the file has no calendar pattern ${quoted(unknown)}`);
  return { days, dates: unique(found.flatMap((pattern) => pattern?.dates ?? [])).sort() };
}

function hourOf(time: string, isEnd: boolean): number {
  const [, hour, rest] = /^([01]?\d|2[0-4]):(00(?::00)?|59(?::00|:59)?)$/.exec(time) ?? [];
  // An end written 21:59:59 means up to 22.
  const isLastMinute = rest?.startsWith('59') ?? false;
  if (hour === undefined || (isLastMinute && !isEnd)) throw unsupported(`${quoted(time)} is not a whole hour`);
  return (Number(hour) + Number(isLastMinute)) % 24;
}

function windowsOf(period: ActivePeriod, { timeZone, patterns }: Calendar): Hours {
  const [from, until] = [hourOf(period.fromIncluding, false), hourOf(period.toExcluding, true)];
  const hours =
    from === until ? undefined : [[from, until || 24].map((hour) => String(hour).padStart(2, '0')).join('-')];
  const { include = [], exclude = [] } = period.calendarPatternReferences ?? {};
  const [included, excluded] = [daysNamed(include, patterns, true), daysNamed(exclude, patterns, false)];
  if (!hours && included.days === EVERY_DAY && excluded.days.length + excluded.dates.length === 0) return 'always';
  if (timeZone === undefined) throw unsupported('it has hours or days of its own, and the tariff has no timeZone');

  const window = (days: readonly number[], dates: Pick<Window, 'on' | 'except'>): Window[] => {
    const weekdays = WEEK.filter((_, at) => days.includes(at + 1) && !excluded.days.includes(at + 1));
    if (weekdays.length === 0 || dates.on?.length === 0) return [];
    return [{ clock: timeZone, weekdays: weekdays.length < WEEK.length ? weekdays : undefined, hours, ...dates }];
  };
  return [
    ...window(included.days, { except: excluded.dates.length > 0 ? [...excluded.dates] : undefined }),
    ...window(EVERY_DAY, { on: included.dates.filter((date) => !excluded.dates.includes(date)) }),
  ];
}

export function union(all: readonly Hours[]): Hours {
  return all.includes('always') ? 'always' : all.flatMap((hours) => (hours === 'always' ? [] : hours));
}

/** A component without recurring periods is always active. */
export function hoursOf(periods: readonly RecurringPeriod[], calendar: Calendar): Hours {
  if (periods.length === 0) return 'always';
  const hours = union(
    periods.map(({ frequency = 'P1D', activePeriods }) => {
      const active = union(activePeriods.map((period) => windowsOf(period, calendar)));
      if (frequency !== 'P1D' && active !== 'always')
        throw unsupported(`it recurs every ${quoted(frequency)}, not daily`);
      return active;
    }),
  );
  if (hours !== 'always' && hours.length === 0) throw unsupported('its recurring periods hold no hour');
  return hours;
}
