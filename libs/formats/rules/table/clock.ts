/** From times without an offset to instants. */
import { ValidationError } from '#basics';
import { DAY_MS, HOUR_MS, MINUTE_MS } from '#calendar';
import { instantsIn, WALL_CLOCK } from '#tables/rules';
import type { Sample } from '../series/sample-buffer';

const written = (localMs: number): string => new Date(localMs).toISOString().slice(0, 16).replace('T', ' ');
const unknownZone = (cause: string): Error => new ValidationError('ambiguous', cause, ['timeZone']);

/**
 * Puts the newest sample last. Some files date a day's closing midnight as 00:00 of that same day: each such sample is
 * moved to the next day, and the first is returned. In rows that are in no order, a midnight stays on its date.
 */
export function putInOrder(series: Sample[]): Sample | undefined {
  const falls = (): number =>
    series.filter(({ atMs }, index) => atMs < (series[index - 1]?.atMs ?? 0) - HOUR_MS).length;
  const stepsBack = series.filter(({ atMs }, index) => atMs < (series[index - 1]?.atMs ?? 0)).length;
  if (stepsBack === 0) return undefined;
  if (stepsBack > series.length / 2) series.reverse();
  const closing = series.filter(({ atMs, isLocal }, index) => {
    const sinceMs = (series[index - 1]?.atMs ?? 0) - atMs;
    return isLocal && atMs % DAY_MS === 0 && sinceMs > HOUR_MS && sinceMs < DAY_MS;
  });
  if (closing.length === 0 || closing.length !== falls()) return undefined;
  for (const sample of closing) sample.atMs += DAY_MS;
  return closing[0];
}

/** Finds out from the nights when clocks change whether a table is on the Swedish wall clock or on normal time. */
export class ClockProof {
  /** The evidence for each clock, in words, and the first sample for which the choice matters. */
  private wall: string | undefined;
  private normal: string | undefined;
  private summer: Sample | undefined;

  see(series: readonly Sample[]): void {
    const instants = instantsIn(WALL_CLOCK);
    const local = series.filter(({ isLocal }) => isLocal);
    this.summer ??= local.find(({ atMs, value }) => !Number.isNaN(value) && instants(atMs)[0] !== atMs - HOUR_MS);
    const changes = (day: number): boolean =>
      day - (instants(day)[0] ?? 0) !== day + DAY_MS - (instants(day + DAY_MS)[0] ?? 0);
    const days = new Map<number, Sample[]>();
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
  conclude(): [zone: string, why: string] {
    if (this.wall && this.normal)
      throw unknownZone(`${this.wall}, but ${this.normal}: give --time-zone, or split the file`);
    if (this.wall) return [WALL_CLOCK, `since ${this.wall}`];
    if (this.normal) return ['normal', `since ${this.normal}`];
    if (!this.summer) return ['normal', 'which is also the wall clock in winter'];
    throw unknownZone(
      `row ${this.summer.place}: ${written(this.summer.atMs)} may be on summer time or on normal time: ` +
        `give --time-zone ${WALL_CLOCK} or --time-zone normal`,
    );
  }

  private seeNight(day: number, night: readonly Sample[], isSpring: boolean): void {
    const at = (hour: number): Sample[] => night.filter(({ atMs }) => atMs === day + hour * HOUR_MS);
    const [one = 0, two = 0, three = 0, four = 0] = [1, 2, 3, 4].map((hour) => at(hour).length);
    const date = written(day).slice(0, 10);
    // An hour that ends at the change may be stamped by the clock before it or by the clock after it.
    const isEnd = night[0]?.kind.stamp === 'end';
    if (!isSpring) {
      const usual = Math.max(one, four, isEnd ? 0 : three);
      if (usual > 0 && Math.max(two, isEnd ? three : 0) === 2 * usual) this.wall ??= `an hour is doubled on ${date}`;
    } else if (three > 0 && at(2).some(({ value }) => !Number.isNaN(value))) {
      this.normal ??= `the hour that clocks skip is there on ${date}`;
    } else if (one > 0 && (two === 0 ? three > 0 : isEnd && three === 0 && four > 0)) {
      const inside = night.filter(({ atMs }) => atMs > day + 2 * HOUR_MS && atMs < day + 3 * HOUR_MS);
      if (inside.length === 0) this.wall ??= `an hour is skipped on ${date}`;
    }
  }
}

/** A time in the doubled autumn hour is the earlier instant, unless it is a repeat or earlier rows are past that. */
export function toInstants(series: readonly Sample[], zone: string): void {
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
