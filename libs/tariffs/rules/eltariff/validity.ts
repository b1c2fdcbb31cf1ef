/** When a tariff and its components hold. Prices change on the first of a month, so versions are whole months. */
import { unique } from '#basics';
import {
  addDays,
  addMonths,
  type Day,
  earliest,
  firstDayOf,
  hoursIn,
  lastDayOf,
  latest,
  type Month,
  monthOf,
  monthsBetween,
  spanOfMonth,
  windowMask,
  yearOf,
} from '#calendar';
import { ALL_DAYS, common, type Days, type Fee, feesDuring, isFree } from './fee';
import type { Priced } from './components';
import { unsupported } from './response';
import { union } from './windows';

/** Seasons are written out year by year, and each year becomes a version. */
const MAX_YEARS = 30;

export const isFirst = (day: Day): boolean => day.endsWith('-01');

export function monthsOf({ from, until }: Days): Month[] {
  return monthsBetween(monthOf(from), monthOf(addDays(until, -1)));
}

function hull(all: readonly Days[]): Days {
  return {
    from: all.map(({ from }) => from).reduce(earliest, ALL_DAYS.until),
    until: all.map(({ until }) => until).reduce(latest, ALL_DAYS.from),
  };
}

/** The days on which the tariff is valid and has some component. If it states no start, its fixed fee's days count. */
export function statedDays(own: Days, components: readonly Priced[]): Days {
  const fixed = components.filter(({ section }) => section === 'fixedPrice');
  const stated = own.from === ALL_DAYS.from && fixed.length > 0 ? common(own, hull(fixed)) : own;
  const days = stated && common(stated, hull(components));
  if (!days) throw unsupported('it has no price within its validPeriod');
  if (days.from === ALL_DAYS.from) throw unsupported('it has no validPeriod that says when it starts');
  return days;
}

/** A tariff ends with the last of its energy prices, since energy after that has a price that is not known yet. */
export function pricedDays(stated: Days, components: readonly Priced[], note: (text: string) => void): Days {
  const energy = components.filter(({ section }) => section === 'energyPrice');
  const { until } = hull(energy);
  if (energy.length === 0 || until >= stated.until) return stated;
  if (until <= stated.from) throw unsupported(`its last energy price ends on ${until}, before the tariff starts`);
  note(`its last energy price ends on ${until}, so the tariff ends there too`);
  return { from: stated.from, until };
}

export function wholeMonths({ from, until }: Days, note: (text: string) => void): Days {
  const next = (day: Day): Day => firstDayOf(addMonths(monthOf(day), 1));
  const isLastDay = until === lastDayOf(monthOf(until));
  if (isLastDay) note(`its end, ${until}, is read as its last day`);
  const days = { from: isFirst(from) ? from : next(from), until: isLastDay ? next(until) : firstDayOf(monthOf(until)) };
  if (days.from >= days.until) throw unsupported('it holds for no whole month');
  for (const day of [from, until].filter((one) => !isFirst(one) && !(isLastDay && one === until)))
    note(`it holds for only part of ${monthOf(day)}, which is left out`);
  return days;
}

/** The stretches of these days that none of the periods covers. */
function gapsIn(days: Days, periods: readonly Days[]): Days[] {
  const gaps: Days[] = [];
  let { from } = days;
  for (const period of periods.flatMap((one) => common(one, days) ?? []).sort((a, b) => a.from.localeCompare(b.from))) {
    if (period.from > from) gaps.push({ from, until: period.from });
    from = latest(from, period.until);
  }
  return from < days.until ? [...gaps, { from, until: days.until }] : gaps;
}

/**
 * The fees that hold in the tariff's whole months. A fee that lasts to the end of the stated days lasts to the end of
 * those months. A free energy price is kept only if some day has no other, to tell that day from one without a price.
 */
export function feesWithin(components: readonly Priced[], stated: Days, months: Days): Fee[] {
  const fees = components.flatMap(({ fee }) => {
    const days = fee && common({ ...fee, until: fee.until >= stated.until ? months.until : fee.until }, months);
    return days && fee.from < stated.until ? { ...fee, ...days } : [];
  });
  const paid = fees.filter((fee) => !isFree(fee));
  const transfers = paid.filter(({ code }) => code === 'transfer');
  return gapsIn(months, transfers).length > 0 ? [...paid, ...fees.filter(isFree)] : paid;
}

/** Cuts the days into versions, so that each either lies within one calendar year or has the same fees all through. */
export function versionDays(days: Days, fees: readonly Fee[]): Days[] {
  const changes = fees.flatMap(({ from, until }) => [from, until]).filter((day) => day > days.from && day < days.until);
  const years = changes.flatMap((day) => (day.endsWith('-01-01') ? [yearOf(day)] : [yearOf(day), yearOf(day) + 1]));
  const cuts = unique(years.map((year) => `${year}-01-01`)).filter((day) => day > days.from && day < days.until);
  if (cuts.length > MAX_YEARS) throw unsupported(`its prices change in more than ${MAX_YEARS} years`);
  return [days.from, ...cuts.sort()].map((from, at) => ({ from, until: cuts[at] ?? days.until }));
}

function shareAnHour(a: Fee, b: Fee, days: Days): boolean {
  const month = monthOf(days.from);
  const isIn = ({ measure }: Fee): ((index: number) => boolean) => {
    const hours = measure ? union([measure.hours, measure.weighted?.hours ?? []]) : 'always';
    const masks = hours === 'always' ? undefined : hours.map((window) => windowMask(window, month));
    return (index) => masks?.some((mask) => mask[index]) ?? true;
  };
  const [inA, inB] = [isIn(a), isIn(b)];
  return Array.from({ length: hoursIn(spanOfMonth(month)) }, (_, index) => inA(index) && inB(index)).includes(true);
}

/**
 * A season on top of a fee for the whole year is an addition. Two seasons that overlap probably have a wrong date,
 * and would bill the same hours twice.
 */
export function refuseOverlaps(fees: readonly Fee[], version: Days): void {
  const seasons = feesDuring(fees, version).filter((fee) => fee.isSeason && !isFree(fee));
  for (const [at, a] of seasons.entries()) {
    for (const b of seasons.slice(at + 1)) {
      const days = a.code === b.code && (a.from !== b.from || a.until !== b.until) && common(a, b);
      if (days && shareAnHour(a, b, days))
        throw unsupported(`the seasons of ${a.place} and ${b.place} overlap from ${days.from} to ${days.until}`);
    }
  }
}

/** Whether another fee of its kind starts when it ends, or its season comes back. */
function hasSuccessor({ code, name, until }: Fee, fees: readonly Fee[]): boolean {
  return fees.some((next) => next.code === code && (next.from === until || (next.from > until && next.name === name)));
}

/** What may be a mistake in the file. */
export function doubtsAbout(components: readonly Priced[], fees: readonly Fee[], days: Days): string[] {
  const months = monthsOf({ ...days, until: earliest(days.until, `${yearOf(days.from) + MAX_YEARS}-01-01`) });
  const fixed = components.filter(({ section }) => section === 'fixedPrice');
  const [withoutFixed] = fixed.length > 0 ? gapsIn(days, fixed).filter(({ from }) => isFirst(from)) : [];
  const transfers = fees.filter(({ code }) => code === 'transfer');
  const gaps = [
    ...(withoutFixed ? [`no component of its fixedPrice holds in ${monthOf(withoutFixed.from)}`] : []),
    ...(transfers.length > 0 ? gapsIn(days, transfers) : []).map(
      ({ from, until }) =>
        `no component of its energyPrice holds from ${from} until ${until}, so those months are held`,
    ),
  ];
  const ended = fees
    .filter((fee) => fee.code !== 'fixed' && fee.until < days.until && !hasSuccessor(fee, fees))
    .map(({ place, until }) => `${place} ends on ${until} and nothing follows it, so it is not billed after that`);
  const undated = fees.flatMap((fee) => {
    const hours = fee.measure?.hours ?? 'always';
    const dates = hours === 'always' ? [] : hours.flatMap(({ on = [], except = [] }) => [...on, ...except]);
    const years = unique(
      months.filter((month) => month >= monthOf(fee.from) && firstDayOf(month) < fee.until).map(yearOf),
    );
    const year = years.find((one) => dates.length > 0 && !dates.some((date) => yearOf(date) === one));
    return year ? `the file lists no holiday in ${year}, so all days then count as ordinary` : [];
  });
  return unique([...gaps, ...ended, ...undated]);
}
