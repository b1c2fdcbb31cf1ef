/** From times without an offset to instants. */
import { present, ValidationError } from '#basics';
import { DAY_MS, HOUR_MS, MINUTE_MS } from '#calendar';
import { instantsIn, WALL_CLOCK, zoneIn } from '#tables/rules';
import type { Notes } from '../reader';
import type { Sample } from '../series/sample-buffer';
import { stampsMayBeEnds } from './timed-rows';
import type { TimedTable } from './timed-table';

/** A value of any kind, with its time. */
export type Timed = Omit<Sample, 'kind' | 'registeredAtMs'> & {
  readonly kind: Pick<Sample['kind'], 'stamp'> & Partial<Sample['kind']>;
};

const written = (localMs: number): string => new Date(localMs).toISOString().slice(0, 16).replace('T', ' ');
const unknownZone = (cause: string): Error => new ValidationError('ambiguous', cause, ['timeZone']);

/**
 * Puts the newest sample last. Some files date a day's closing midnight as 00:00 of that same day: each such sample is
 * moved to the next day. In rows that are in no order, a midnight stays on its date.
 */
export function putInOrder(series: Timed[], { stamp, flags, hasEnds }: TimedTable): void {
  const falls = (): number =>
    series.filter(({ atMs }, index) => atMs < (series[index - 1]?.atMs ?? 0) - HOUR_MS).length;
  const stepsBack = series.filter(({ atMs }, index) => atMs < (series[index - 1]?.atMs ?? 0)).length;
  if (stepsBack === 0) return;
  if (stepsBack > series.length / 2) series.reverse();
  const closing = series.filter(({ atMs, isLocal }, index) => {
    const sinceMs = (series[index - 1]?.atMs ?? 0) - atMs;
    return isLocal && atMs % DAY_MS === 0 && sinceMs > HOUR_MS && sinceMs < DAY_MS;
  });
  const [first] = closing;
  if (!first || closing.length !== falls()) return;
  if (stamp === 'start' && !flags.given.stamp && !hasEnds && first.kind.measure !== 'register')
    throw stampsMayBeEnds('midnight closes its day, which').at(`row ${first.place}`);
  for (const sample of closing) sample.atMs += DAY_MS;
}

/** Finds out from the nights when clocks change whether a table is on the Swedish wall clock or on normal time. */
class ClockProof {
  /** The evidence for each clock, in words, and the first sample for which the choice matters. */
  private wall: string | undefined;
  private normal: string | undefined;
  private summer: Timed | undefined;
  /** The days on which the hour that clocks skip is 0: among other zeros, or alone as a placeholder would be. */
  private amongZeros: string | undefined;
  private placeholder: string | undefined;

  see(series: readonly Timed[]): void {
    const instants = instantsIn(WALL_CLOCK);
    const local = series.filter(({ isLocal }) => isLocal);
    this.summer ??= local.find(({ atMs, value }) => !Number.isNaN(value) && instants(atMs)[0] !== atMs - HOUR_MS);
    const changes = (day: number): boolean =>
      day - (instants(day)[0] ?? 0) !== day + DAY_MS - (instants(day + DAY_MS)[0] ?? 0);
    const days = new Map<number, Timed[]>();
    for (const sample of local) {
      const day = sample.atMs - (sample.atMs % DAY_MS);
      if (sample.atMs - day > 4 * HOUR_MS || !changes(day)) continue;
      const night = days.get(day) ?? [];
      days.set(day, night);
      night.push(sample);
    }
    for (const [day, night] of days) this.seeNight(day, night, instants(day + 2 * HOUR_MS).length === 0);
  }

  /** The zone, and how that is known. */
  conclude(warnings: Notes): [zone: string, why: string] {
    if (this.wall && this.normal)
      throw unknownZone(`${this.wall}, but ${this.normal}: give --time-zone, or split the file`);
    if (this.wall) return [WALL_CLOCK, `since ${this.wall}`];
    if (this.normal) return ['normal', `since ${this.normal}`];
    if (!this.summer) return ['normal', 'which is also the wall clock in winter'];
    if (this.amongZeros && !this.placeholder) {
      const doubt = 'but it is 0 like an hour beside it, and may be a placeholder';
      warnings.add(
        `the hour that clocks skip is there on ${this.amongZeros}, ${doubt}: if so, give --time-zone ${WALL_CLOCK}`,
      );
      return ['normal', `since the hour that clocks skip is there on ${this.amongZeros}`];
    }
    throw unknownZone(
      `row ${this.summer.place}: ${written(this.summer.atMs)} may be on summer time or on normal time: ` +
        `give --time-zone ${WALL_CLOCK} or --time-zone normal`,
    );
  }

  private seeNight(day: number, night: readonly Timed[], isSpring: boolean): void {
    const at = (hour: number): Timed[] => night.filter(({ atMs }) => atMs === day + hour * HOUR_MS);
    const [one = 0, two = 0, three = 0, four = 0] = [1, 2, 3, 4].map((hour) => at(hour).length);
    const date = written(day).slice(0, 10);
    // An hour that ends at the change may be stamped by the clock before it or by the clock after it.
    const isEnd = night[0]?.kind.stamp === 'end';
    if (!isSpring) {
      const usual = Math.max(one, four, isEnd ? 0 : three);
      if (usual > 0 && Math.max(two, isEnd ? three : 0) === 2 * usual) this.wall ??= `an hour is doubled on ${date}`;
    } else if (three > 0 && at(2).some(({ value }) => !Number.isNaN(value))) {
      this.seeSkippedHour(day, night, isEnd);
    } else if (one > 0 && (two === 0 ? three > 0 : isEnd && three === 0 && four > 0)) {
      const inside = night.filter(({ atMs }) => atMs > day + 2 * HOUR_MS && atMs < day + 3 * HOUR_MS);
      if (inside.length === 0) this.wall ??= `an hour is skipped on ${date}`;
    }
  }

  /** With times that are ends, a placeholder may stand in either of the two hours around the change. */
  private seeSkippedHour(day: number, night: readonly Timed[], isEnd: boolean): void {
    const hourOf = ({ atMs }: Timed): number => Math.floor((atMs - day - Number(isEnd)) / HOUR_MS);
    const valuesIn = (hour: number): number[] => night.filter((one) => hourOf(one) === hour).map(({ value }) => value);
    const isZero = (hour: number): boolean => valuesIn(hour).includes(0) && !valuesIn(hour).some(Boolean);
    const zeros = (isEnd ? [1, 2] : [2]).filter((hour) => valuesIn(hour).length > 0 && !valuesIn(hour).some(Boolean));
    const date = written(day).slice(0, 10);
    if (zeros.length === 0) this.normal ??= `the hour that clocks skip is there on ${date}`;
    else if (zeros.some((hour) => isZero(hour - 1) || isZero(hour + 1))) this.amongZeros ??= date;
    else this.placeholder ??= date;
  }
}

export interface Clock {
  readonly zone: string;
  /** The zone and how it is known, in words. */
  readonly text: string;
}

/** The clock of a table's times without an offset. `all` gives each series in order, and is needed only if nothing names the clock. */
export function clockOf({ layout, flags }: TimedTable, all: () => Iterable<readonly Timed[]>, warnings: Notes): Clock {
  const clock = (zone: string, why: string): Clock => ({
    zone,
    text: `${zone === 'normal' ? 'normal time (UTC+1)' : zone}, ${why}`,
  });
  const given = flags.use('timeZone');
  if (given) return clock(given, 'as --time-zone says');
  // A title with a year is ignored, since its zone may belong to one time only, such as when the file was made.
  const titles = layout.titles.map(({ cells }) => cells.join(' ')).filter((title) => !/\d{4}/.test(title));
  const named = [...layout.time.map((column) => layout.names[column ?? -1] ?? ''), ...titles].map(zoneIn).find(Boolean);
  if (named) return clock(named, 'as the header or a title says');
  const proof = new ClockProof();
  for (const series of all()) proof.see(series);
  return clock(...proof.conclude(warnings));
}

/** Whether a 0 only fills the place of the hour that clocks skip. The interval before that hour may end by either clock. */
function isPlaceholder(series: readonly Timed[], index: number, zone: string): boolean {
  const { atMs, kind, minutes } = present(series[index], 'a sample');
  const isSkipped = (ms: number): boolean => instantsIn(zone)(ms).length === 0;
  if (kind.stamp === 'start') return isSkipped(atMs);
  const [atEnd, atStart] = [isSkipped(atMs), isSkipped(atMs - minutes * MINUTE_MS)];
  if (atEnd === atStart) return atEnd;
  const twinMs = atMs + (atEnd ? HOUR_MS : -HOUR_MS);
  return series
    .slice(Math.max(0, index - 12), index + 13)
    .some((other) => other.atMs === twinMs && other.value !== 0 && !Number.isNaN(other.value));
}

/** A time in the doubled autumn hour is the earlier instant, unless it is a repeat or earlier rows are past that. */
export function toInstants(series: readonly Timed[], zone: string, leftOut: Notes): void {
  for (const [index, sample] of series.entries()) {
    if (sample.value !== 0 || !sample.isLocal || !isPlaceholder(series, index, zone)) continue;
    sample.value = NaN;
    leftOut.add(`the 0 in the hour that clocks skip on ${written(sample.atMs).slice(0, 10)}`);
  }
  const instants = instantsIn(zone);
  const seen = new Set<number>();
  let lastMs = -Infinity;
  for (const [index, sample] of series.entries()) {
    if (!sample.isLocal) continue;
    const { atMs, kind } = sample;
    const lengthMs = kind.stamp === 'end' ? sample.minutes * MINUTE_MS : 0;
    const choices = instants(atMs).concat(lengthMs ? instants(atMs - lengthMs).map((ms) => ms + lengthMs) : []);
    if (choices.length === 0 && !Number.isNaN(sample.value)) {
      const cause = `clocks in ${zone} skip ${written(atMs)}: try --time-zone normal`;
      throw new ValidationError('invalid', `row ${sample.place}: ${cause}`);
    }
    const [first, second] = choices.length > 0 ? [Math.min(...choices), Math.max(...choices)] : [atMs, atMs];
    const comesAgain = (): boolean => series.slice(index + 1, index + 26).some((later) => later.atMs === atMs);
    const isSecond = first !== second && (seen.has(atMs) || (lastMs >= first && lastMs < second && !comesAgain()));
    if (first !== second) seen.add(atMs);
    lastMs = sample.atMs = isSecond ? second : first;
    sample.isLocal = false;
  }
}
