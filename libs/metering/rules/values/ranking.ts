/** Puts all that competes for a point's month in order, the best first. */
import { groupBy } from '#basics';
import { HOUR_MS, type Month } from '#calendar';
import type { EventReference } from '#event-store/rules';
import type { RetractedValue } from '../events';
import { minuteOfMonth } from '../hours/hours';
import { conflict } from '../master-data/installation';
import type { MeteringPoint } from '../master-data/point';
import type { Registered } from '../master-data/versions';
import { channelsOf, type Reading, RESOLUTIONS } from '../reading';
import { type Counter, installedCounters, namedCounters } from '../registers/counters';
import { byRank, type Delivered } from './deliveries';
import { type Facts, NO_READINGS } from './facts';
import { basisOf, hasValues, type RankedReading, rankedValues } from './ranked-reading';
import { installedReadings, swapHours } from './raw-values';
import { fewest } from './references';
import { readingsFromRegisters } from './register-hours';
import { type InstalledSource, type Sources, sourcesOf, timeAround, timeOfMonth } from './sources';

export interface RankedPart {
  readonly point: string;
  readonly readings: readonly RankedReading[];
  readonly sources: Sources;
  readonly counters: readonly Counter[];
}

export interface Ranking {
  readonly month: Month;
  /** The events that it follows from. There are none if nothing is known of the month. */
  readonly references: readonly EventReference[];
  /** The point itself, or each part of a summed point. */
  readonly parts: readonly RankedPart[];
}

/** An import of installations that was cut off can leave two that overlap. Nothing is known of either until it resumes. */
function unlessInConflict(source: InstalledSource): InstalledSource {
  const { installation, others } = source;
  if (!others.some((other) => conflict(installation, other))) return source;
  const unread = { ...installation, opening: undefined, closing: undefined };
  return { ...source, installation: unread, stream: NO_READINGS, registers: [] };
}

function countersOf({ named, installed }: Pick<Sources, 'named' | 'installed'>, month: Month): Counter[] {
  return [
    ...installed.flatMap(({ installation, registers: raw }) =>
      installedCounters(installation, { raw, named: named.registers }, timeAround(month)),
    ),
    ...namedCounters(named.registers),
  ];
}

/** A measured 0 for each whole hour of an outage. The shorter ones complete an hour that has some values. */
function outageZeros({ outages }: Sources, month: Month): RankedReading[] {
  const time = timeOfMonth(month);
  return outages.flatMap(({ outage, channels }) => {
    const first = Math.ceil(Math.max(outage.fromMs, time.fromMs) / HOUR_MS);
    // Another outage may begin in the hour in which this one ends.
    const untilMs = outages.reduce(
      (ms, { outage: next }) => (next.fromMs <= outage.untilMs ? Math.max(ms, next.untilMs) : ms),
      outage.untilMs,
    );
    const hours = Math.max(0, Math.floor(Math.min(untilMs, time.untilMs) / HOUR_MS) - first);
    return RESOLUTIONS.toReversed().map((minutes): RankedReading => {
      const zeros = Array<number>((hours * 60) / minutes).fill(0);
      const wh = Object.fromEntries(channels.map((channel) => [channel, zeros]));
      const origins = [{ kind: 'outage', outage } as const];
      return { startMs: first * HOUR_MS, minutes, wh, quality: 'measured', registeredAtMs: 0, arrival: '', origins };
    });
  });
}

/** Whether it is an estimate that was worked out with an installation which no longer stands as it did. */
function hasLapsed({ data: { restsOn = [] } }: Delivered, installed: readonly InstalledSource[]): boolean {
  return !restsOn.every(({ id, meter, constant }) =>
    installed.some(({ installation: one }) => one.id === id && one.meter === meter && one.constant === constant),
  );
}

function withoutRetracted(
  readings: RankedReading[],
  retracted: readonly RetractedValue[],
  month: Month,
): RankedReading[] {
  if (retracted.length === 0) return readings;
  const byMinute = groupBy(retracted, ({ minute }) => minute);
  return readings.map((reading) => {
    const { startMs, minutes, registeredAtMs } = reading;
    const wh: Reading['wh'] = {};
    for (const [channel, values] of channelsOf(reading.wh)) {
      wh[channel] = values.map((value, index) => {
        const alike = byMinute.get(minuteOfMonth(startMs, month) + index * minutes) ?? [];
        const same = alike.filter(
          (one) => one.channel === channel && one.minutes === minutes && one.basis === basisOf(reading),
        );
        return same.some((one) => registeredAtMs <= one.registeredAtMs) ? null : value;
      });
    }
    return { ...reading, wh };
  });
}

/**
 * An outage's zeros go before estimates, but after all else. The intervals of an hour that lacks a register at one end go
 * last of all, so that they never take the hour from a value of another resolution. Among them, the shortest go first.
 */
function rankPart(point: string, sources: Sources, month: Month): RankedPart {
  const { named } = sources;
  const [time, installed] = [timeOfMonth(month), sources.installed.map(unlessInConflict)];
  const counters = countersOf({ named, installed }, month);
  const fromRegisters = counters.map((counter) => readingsFromRegisters(counter, time));
  const retracted = named.stream.retractions.flatMap(({ data }) => data.derived ?? []);
  const standing = (derived: RankedReading[]): RankedReading[] => withoutRetracted(derived, retracted, month);
  const ranked = [
    ...named.stream.deliveries
      .filter((delivered) => hasValues(delivered) && !hasLapsed(delivered, installed))
      .map((delivered) => rankedValues({ kind: 'values', delivered }, delivered.data.wh)),
    ...installed.flatMap(installedReadings),
    ...standing([...swapHours(installed, counters, time), ...fromRegisters.flatMap(({ hours }) => hours)]),
  ].sort(byRank);
  const readings = [
    ...ranked.filter(({ quality }) => quality !== 'estimated'),
    ...outageZeros(sources, month),
    ...ranked.filter(({ quality }) => quality === 'estimated'),
    ...standing(fromRegisters.flatMap(({ intervals }) => intervals)).sort(
      (a, b) => a.minutes - b.minutes || byRank(a, b),
    ),
  ];
  return { point, readings, sources, counters };
}

/** The sources of the point itself, or of each of its parts. Asking for them tells `facts` which streams it lacks. */
function sourcesOfParts(facts: Facts, point: string, month: Month): { point: string; sources: Sources }[] {
  const parts = facts.point(point)?.sumOf;
  if (!parts) return [{ point, sources: sourcesOf(facts, point, month) }];
  return parts.map((part) => ({ point: part, sources: sourcesOf(facts, part, month, point) }));
}

/** Has `read` give the facts the streams that these months need. What one stream holds decides which others those are. */
export async function completeFacts(
  facts: Facts,
  wanted: readonly { point: string; month: Month }[],
  read: (lacking: readonly string[]) => Promise<void>,
): Promise<void> {
  for (;;) {
    for (const { point, month } of wanted) sourcesOfParts(facts.quick, point, month);
    if (facts.lacking.size === 0) return;
    await read([...facts.lacking]);
  }
}

function referencesIn(
  parts: readonly { sources: Sources }[],
  point: Registered<MeteringPoint> | undefined,
): EventReference[] {
  const references = parts.flatMap(({ sources }) => sources.references);
  if (point?.sumOf && references.length > 0) references.push(point.reference);
  return fewest(references);
}

/** The events that a month follows from, without the work of ranking it. */
export function referencesOf(facts: Facts, point: string, month: Month): EventReference[] {
  return referencesIn(sourcesOfParts(facts.quick, point, month), facts.point(point));
}

function ranked(facts: Facts, point: string, month: Month, parts: ReturnType<typeof sourcesOfParts>): Ranking {
  return {
    month,
    references: referencesIn(parts, facts.point(point)),
    parts: parts.map((part) => rankPart(part.point, part.sources, month)),
  };
}

export function rankingOf(facts: Facts, point: string, month: Month): Ranking {
  return ranked(facts, point, month, sourcesOfParts(facts, point, month));
}

/** A ranking with the same hours and references, which need not tell the delivery behind each value. */
export function quickRankingOf(facts: Facts, point: string, month: Month): Ranking {
  const parts = sourcesOfParts(facts.quick, point, month);
  // An estimate loses to a meter's readings whenever it was registered. Anything else that names the point competes by rank.
  const areRivals = ({ named: { stream }, raw }: Sources): boolean =>
    raw.some(({ references }) => references.length > 0) &&
    (stream.retractions.length > 0 ||
      stream.deliveries.some(({ quality }) => quality !== 'estimated') ||
      (stream.events.length > 0 &&
        raw.some((one) => one.stream.deliveries.some(({ quality }) => quality === 'estimated'))));
  return parts.some(({ sources }) => areRivals(sources))
    ? rankingOf(facts, point, month)
    : ranked(facts, point, month, parts);
}
