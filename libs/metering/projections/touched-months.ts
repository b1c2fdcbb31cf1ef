/** Which points' months some events can change. It errs on the side of too many. */
import { uniqBy } from 'es-toolkit/array/uniqBy';
import { groupBy, present, unique } from '#basics';
import { addMonths, HOUR_MS, MINUTE_MS, type Month, monthsBetween } from '#calendar';
import type { LoggedEvent, Sql } from '#event-store';
import {
  holdsReadings,
  isRawStream,
  lastingStream,
  meterMonthOf,
  monthOfStream,
  pointMonthOf,
  reachesRegisters,
  valuesIn,
} from '../rules/events';
import { type Installation, InstallationRegistered } from '../rules/master-data/installation';
import { MASTER_DATA_STREAMS } from '../rules/master-data/master-data';
import { type Outage, OutageRegistered } from '../rules/master-data/outage';
import { PointRegistered } from '../rules/master-data/point';
import { overlap } from '../rules/master-data/versions';
import type { Feeds } from '../rules/progress/feeds';
import { type Channel, CHANNELS, channelsOf } from '../rules/reading';
import { monthsAroundOutage, timeAround, timeOfMonth } from '../rules/values/sources';
import { involvedMonths, loadFeeds, nameOfMonth, type PointMonth } from './hours-table';
import { loadInstallations, loadOutages, loadSums } from './master-data.projection';
import { streamsOf } from './streams.projection';

const withNeighbours = (month: Month): Month[] => monthsBetween(addMonths(month, -1), addMonths(month, 1));
const pointsOf = (months: readonly PointMonth[]): string[] => unique(months.map(({ point }) => point));

type Owns = (point: string) => boolean;

/** The time and the channels of some registers. */
interface Counted {
  fromMs: number;
  untilMs: number;
  readonly channels: Set<Channel>;
}

/** What some events have touched. It keeps little of each, so it can take a long stretch of the log. */
export class Touches {
  /** The lasting streams that have had readings, live or not. */
  readonly streams = new Set<string>();
  /** For those that have had registers, which bear on the months on either side too, what these cover. */
  readonly registers = new Map<string, Counted>();
  readonly masterData: LoggedEvent[] = [];

  add(events: readonly LoggedEvent[]): this {
    for (const event of events) {
      if (MASTER_DATA_STREAMS.includes(event.stream)) this.masterData.push(event);
      if (!holdsReadings(event.stream)) continue;
      const stream = lastingStream(event.stream);
      this.streams.add(stream);
      if (reachesRegisters(event)) this.addRegisters(stream, event);
    }
    return this;
  }

  get rawStreams(): string[] {
    return [...this.streams].filter(isRawStream);
  }

  /** The points that have been registered or amended. */
  get points(): string[] {
    return PointRegistered.among(this.masterData).map(({ data }) => data.id);
  }

  /** The meters that may have lost an installation, or a part of one. */
  get meters(): string[] {
    return unique(InstallationRegistered.among(this.masterData).flatMap(({ data }) => data.was?.meter ?? []));
  }

  /** A retraction, or an event of format 1, may bear on any time and channel. */
  private addRegisters(stream: string, event: LoggedEvent): void {
    const counted = this.registers.get(stream) ?? { fromMs: Infinity, untilMs: -Infinity, channels: new Set() };
    const note = (channel: Channel, fromMs: number, untilMs: number): void => {
      [counted.fromMs, counted.untilMs] = [Math.min(counted.fromMs, fromMs), Math.max(counted.untilMs, untilMs)];
      counted.channels.add(channel);
      this.registers.set(stream, counted);
    };
    const readings = valuesIn(event);
    if (readings.length === 0 || readings[0]?.registers) for (const channel of CHANNELS) note(channel, 0, Infinity);
    for (const { startMs, minutes, dials = {} } of readings)
      for (const [channel, { length }] of channelsOf(dials))
        note(channel, startMs, startMs + length * minutes * MINUTE_MS);
  }
}

/** A month that a stream may feed. One that is not the stream's own is fed only if its margin reaches the registers. */
interface Fed extends PointMonth {
  readonly marginOf?: string;
  readonly rawStream?: string;
}

/** A month that new readings may change, with the raw streams among them that its point's meters have sent. */
export interface FedMonth extends PointMonth {
  readonly rawStreams: readonly string[];
}

async function fedByStreams(sql: Sql, { streams, registers, rawStreams }: Touches): Promise<Fed[]> {
  const meters = unique(rawStreams.map((stream) => meterMonthOf(stream).meter));
  const byMeter = groupBy(meters.length > 0 ? await loadInstallations(sql, 'meter', meters) : [], ({ meter }) => meter);
  return [...streams].flatMap((stream) => {
    const own = monthOfStream(stream);
    return (registers.has(stream) ? withNeighbours(own) : [own]).flatMap((month): Fed | Fed[] => {
      const marginOf = month === own ? undefined : stream;
      if (!isRawStream(stream)) return { point: pointMonthOf(stream).point, month, marginOf };
      const time = timeOfMonth(month);
      return (byMeter.get(meterMonthOf(stream).meter) ?? [])
        .filter((installation) => overlap(installation, time))
        .map(({ meteringPoint: point, fromMs }) => {
          // An opening in a month's last hour and the next month's first register give an hour without any other reading.
          const isOpened = month < own && fromMs >= time.untilMs - HOUR_MS;
          return { point, month, marginOf: isOpened ? undefined : marginOf, rawStream: stream };
        });
    });
  });
}

/** The months of these points that have or had readings of their own, from meters, or from outages. */
async function monthsOfPoints(sql: Sql, points: readonly string[]): Promise<PointMonth[]> {
  const named = (await streamsOf(sql, 'point', points)).map(pointMonthOf);
  return [
    ...named,
    ...(await monthsOfMeters(sql, await loadInstallations(sql, 'point', points))),
    ...(await loadOutages(sql, points)).flatMap(monthsOfOutage),
  ];
}

/** The months in which these installations' meters have readings, and those on either side. */
async function monthsOfMeters(sql: Sql, installations: readonly Installation[]): Promise<PointMonth[]> {
  const byMeter = groupBy(installations, ({ meter }) => meter);
  return (await streamsOf(sql, 'meter', [...byMeter.keys()]))
    .map(meterMonthOf)
    .flatMap(({ meter, month: own }) =>
      (byMeter.get(meter) ?? []).flatMap(({ meteringPoint: point }) =>
        withNeighbours(own).map((month) => ({ point, month })),
      ),
    );
}

/** An installation bears on its own point, and on any other where its meter has stood. Many months do not use it. */
async function byInstallations(sql: Sql, events: readonly LoggedEvent[]): Promise<PointMonth[]> {
  const versions = InstallationRegistered.among(events).flatMap(({ data }) => [data, ...(data.was ? [data.was] : [])]);
  if (versions.length === 0) return [];
  const ofMeters = await loadInstallations(sql, 'meter', unique(versions.map(({ meter }) => meter)));
  const points = unique([...versions, ...ofMeters].map(({ meteringPoint }) => meteringPoint));
  const all = [...versions, ...(await loadInstallations(sql, 'point', points))];
  // A part may be in another shard than its sum, and so may have come less far. All its months are taken.
  const parts = unique((await loadSums(sql, points)).map(({ part }) => part));
  const months = [
    ...(await monthsOfMeters(sql, all)),
    ...(await involvedMonths(sql, points)),
    ...(await monthsOfPoints(sql, parts)),
  ];
  const [byPoint, byMeter] = [groupBy(months, ({ point }) => point), groupBy(all, ({ meter }) => meter)];
  return versions.flatMap((version) =>
    [version, ...(byMeter.get(version.meter) ?? [])]
      .flatMap(({ meteringPoint }) => byPoint.get(meteringPoint) ?? [])
      .filter(({ month }) => overlap(version, timeAround(month))),
  );
}

function monthsOfOutage(outage: Outage): PointMonth[] {
  return monthsBetween(...monthsAroundOutage(outage)).map((month) => ({ point: outage.meteringPoint, month }));
}

function byOutages(events: readonly LoggedEvent[]): PointMonth[] {
  return OutageRegistered.among(events).flatMap(({ data }) =>
    [data, ...(data.was ? [data.was] : [])].flatMap(monthsOfOutage),
  );
}

/** A point that has been, or ceased to be, a summed one changes in every month that it or any of its parts has. */
async function bySummedPoints(sql: Sql, events: readonly LoggedEvent[]): Promise<PointMonth[]> {
  const found: PointMonth[] = [];
  for (const { data } of PointRegistered.among(events)) {
    const parts = [...(data.sumOf ?? []), ...(data.was?.sumOf ?? [])];
    if (parts.length === 0) continue;
    for (const { month } of await monthsOfPoints(sql, [data.id, ...parts])) found.push({ point: data.id, month });
  }
  return found;
}

/** Adds the months whose hours rest on these: those of the summed points, and those of outages nearby. */
async function withDependents(sql: Sql, months: readonly Fed[]): Promise<Fed[]> {
  if (months.length === 0) return [];
  const points = pointsOf(months);
  const parts = await loadSums(sql, points);
  const all = await loadOutages(sql, [...points, ...parts.map(({ summed }) => summed)]);
  if (parts.length === 0 && all.length === 0) return [...months];
  const [sums, outages] = [groupBy(parts, ({ part }) => part), groupBy(all, ({ meteringPoint }) => meteringPoint)];
  return months.flatMap((fed) => {
    const fedPoints = [fed.point, ...(sums.get(fed.point) ?? []).map(({ summed }) => summed)];
    const around = fedPoints
      .flatMap((one) => outages.get(one) ?? [])
      .map((outage) => monthsBetween(...monthsAroundOutage(outage)))
      .filter((its) => fed.marginOf === undefined && its.includes(fed.month));
    return fedPoints.flatMap((point) => [{ ...fed, point }, ...around.flat().map((month) => ({ point, month }))]);
  });
}

function distinct(months: readonly PointMonth[]): PointMonth[] {
  return uniqBy(months, nameOfMonth).map(({ point, month }) => ({ point, month }));
}

/** Whether the month has a margin in the stream that registers of this time can be part of. */
function reachesMargin(feeds: Feeds | undefined, stream: string, { fromMs, untilMs, channels }: Counted): boolean {
  const neighbour = feeds?.neighbours.find((one) => one.stream === stream);
  if (!neighbour?.margin) return false;
  const { side, limitMs } = neighbour.margin;
  const nearest = side < 0 ? -untilMs : fromMs;
  return [...channels].some((channel) => nearest <= side * (limitMs[channel] ?? side * Infinity));
}

export async function byReadings(sql: Sql, touches: Touches, owns: Owns): Promise<FedMonth[]> {
  const fed = (await withDependents(sql, await fedByStreams(sql, touches))).filter(({ point }) => owns(point));
  const feeds = await loadFeeds(
    sql,
    fed.flatMap((one) => (one.marginOf === undefined ? [] : nameOfMonth(one))),
  );
  const reached = fed.filter(
    ({ marginOf: stream, ...month }) =>
      stream === undefined ||
      reachesMargin(feeds.get(nameOfMonth(month)), stream, present(touches.registers.get(stream), stream)),
  );
  return [...groupBy(reached, nameOfMonth).values()].map((own) => {
    const { point, month } = present(own[0], 'a month');
    return { point, month, rawStreams: own.flatMap(({ rawStream }) => rawStream ?? []) };
  });
}

export async function byMasterData(sql: Sql, { masterData: events }: Touches, owns: Owns): Promise<PointMonth[]> {
  const direct = [
    ...(await byInstallations(sql, events)),
    ...byOutages(events),
    ...(await bySummedPoints(sql, events)),
  ];
  return distinct(await withDependents(sql, distinct(direct))).filter(({ point }) => owns(point));
}

/** Each month once. It goes by the installations and margins as they stand in the tables. */
export async function touchedMonths(sql: Sql, touches: Touches, owns: Owns = () => true): Promise<PointMonth[]> {
  return distinct([...(await byReadings(sql, touches, owns)), ...(await byMasterData(sql, touches, owns))]);
}
