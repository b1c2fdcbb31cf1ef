/** Which points' months some events can change. It errs on the side of too many. */
import { groupBy, unique } from '#basics';
import { addMonths, type Month, monthsBetween } from '#calendar';
import type { LoggedEvent, Sql } from '#event-store';
import {
  isPointStream,
  isRawStream,
  isReadingsStream,
  meterMonthOf,
  pointMonthOf,
  reachOf,
  readingsStream,
} from '../rules/events';
import { InstallationRegistered } from '../rules/master-data/installation';
import { MASTER_DATA_STREAMS } from '../rules/master-data/master-data';
import { OutageRegistered } from '../rules/master-data/outage';
import { PointRegistered } from '../rules/master-data/point';
import { overlap } from '../rules/master-data/versions';
import { monthsAroundOutage, timeAround, timeOfMonth } from '../rules/values/sources';
import { involvedMonths, type PointMonth, streamsOfPoints } from './hours-table';
import { loadInstallations, loadOutages, loadSums } from './master-data.projection';
import { loadRawMonths } from './raw-months.projection';

const withNeighbours = (month: Month): Month[] => monthsBetween(addMonths(month, -1), addMonths(month, 1));
const pointsOf = (months: readonly PointMonth[]): string[] => unique(months.map(({ point }) => point));

/** What some events have touched. It keeps little of each, so it can take a long stretch of the log. */
export class Touches {
  /** The streams of readings, each with whether it has registers, which bear on the months on either side too. */
  readonly streams = new Map<string, boolean>();
  readonly masterData: LoggedEvent[] = [];

  add(events: readonly LoggedEvent[]): this {
    for (const event of events) {
      if (isReadingsStream(event.stream)) this.streams.set(event.stream, reachOf(event).registers !== undefined);
      else if (MASTER_DATA_STREAMS.includes(event.stream)) this.masterData.push(event);
    }
    return this;
  }

  get rawStreams(): string[] {
    return [...this.streams.keys()].filter(isRawStream);
  }

  /** The points that have been registered or amended. */
  get points(): string[] {
    return PointRegistered.among(this.masterData).map(({ data }) => data.id);
  }

  /** The meters that may have lost an installation, or a part of one. */
  get meters(): string[] {
    return unique(InstallationRegistered.among(this.masterData).flatMap(({ data }) => data.was?.meter ?? []));
  }
}

async function byNamedReadings(sql: Sql, { streams }: Touches): Promise<PointMonth[]> {
  const named = [...streams.keys()].filter(isPointStream);
  const withRegisters = new Set(named.filter((stream) => streams.get(stream)));
  const involved =
    withRegisters.size > 0 ? await involvedMonths(sql, pointsOf([...withRegisters].map(pointMonthOf))) : [];
  return [
    ...named.map(pointMonthOf),
    ...involved.filter(({ point, month }) =>
      withNeighbours(month).some((each) => withRegisters.has(readingsStream(point, each))),
    ),
  ];
}

async function byRawReadings(sql: Sql, { streams, rawStreams }: Touches): Promise<PointMonth[]> {
  const raw = rawStreams.map((stream) => ({ stream, ...meterMonthOf(stream) }));
  if (raw.length === 0) return [];
  const installations = await loadInstallations(sql, 'meter', unique(raw.map(({ meter }) => meter)));
  const byMeter = groupBy(installations, ({ meter }) => meter);
  return raw.flatMap(({ stream, meter, month: own }) =>
    (streams.get(stream) ? withNeighbours(own) : [own]).flatMap((month) =>
      (byMeter.get(meter) ?? [])
        .filter((installation) => overlap(installation, timeOfMonth(month)))
        .map(({ meteringPoint }) => ({ point: meteringPoint, month })),
    ),
  );
}

/** An installation bears on its own point, and on any other where its meter has stood. A plain month does not use it. */
async function byInstallations(sql: Sql, events: readonly LoggedEvent[]): Promise<PointMonth[]> {
  const versions = InstallationRegistered.among(events).flatMap(({ data }) => [data, ...(data.was ? [data.was] : [])]);
  if (versions.length === 0) return [];
  const ofMeters = await loadInstallations(sql, 'meter', unique(versions.map(({ meter }) => meter)));
  const points = unique([...versions, ...ofMeters].map(({ meteringPoint }) => meteringPoint));
  const byMeter = groupBy([...versions, ...(await loadInstallations(sql, 'point', points))], ({ meter }) => meter);
  const ofRaw = (await loadRawMonths(sql, 'meter', [...byMeter.keys()])).flatMap(({ stream, meter }) =>
    (byMeter.get(meter) ?? []).flatMap(({ meteringPoint: point }) =>
      withNeighbours(meterMonthOf(stream).month).map((month) => ({ point, month })),
    ),
  );
  const byPoint = groupBy([...ofRaw, ...(await involvedMonths(sql, points))], ({ point }) => point);
  return versions.flatMap((version) =>
    [version, ...(byMeter.get(version.meter) ?? [])]
      .flatMap(({ meteringPoint }) => byPoint.get(meteringPoint) ?? [])
      .filter(({ month }) => overlap(version, timeAround(month))),
  );
}

function byOutages(events: readonly LoggedEvent[]): PointMonth[] {
  return OutageRegistered.among(events).flatMap(({ data }) =>
    [data, ...(data.was ? [data.was] : [])]
      .flatMap((outage) => monthsBetween(...monthsAroundOutage(outage)))
      .map((month) => ({ point: data.meteringPoint, month })),
  );
}

async function bySummedPoints(sql: Sql, events: readonly LoggedEvent[]): Promise<PointMonth[]> {
  const summed = PointRegistered.among(events).filter(({ data }) => data.sumOf ?? data.was?.sumOf);
  const points = summed.flatMap(({ data: { id, sumOf = [], was } }) => [id, ...sumOf, ...(was?.sumOf ?? [])]);
  return points.length > 0 ? (await streamsOfPoints(sql, points)).map(pointMonthOf) : [];
}

/** The months whose hours rest on these: those of the summed points, and those of outages nearby. */
export async function dependentsOf(sql: Sql, months: readonly PointMonth[]): Promise<(of: PointMonth) => PointMonth[]> {
  const parts = await loadSums(sql, pointsOf(months));
  const sums = groupBy(parts, ({ part }) => part);
  const all = await loadOutages(sql, unique([...pointsOf(months), ...parts.map(({ summed }) => summed)]));
  const outages = groupBy(all, ({ meteringPoint }) => meteringPoint);
  return ({ point, month }) => {
    const points = [point, ...(sums.get(point) ?? []).map(({ summed }) => summed)];
    const around = points
      .flatMap((one) => outages.get(one) ?? [])
      .map((outage) => monthsBetween(...monthsAroundOutage(outage)))
      .filter((its) => its.includes(month));
    if (points.length === 1 && around.length === 0) return [];
    return points.flatMap((one) => unique([month, ...around.flat()]).map((each) => ({ point: one, month: each })));
  };
}

/** Each month once. It goes by the installations as they stand in the tables. */
export async function touchedMonths(sql: Sql, touches: Touches): Promise<PointMonth[]> {
  const events = touches.masterData;
  const distinct = (months: readonly PointMonth[]): PointMonth[] =>
    unique(months.map(({ point, month }) => readingsStream(point, month))).map(pointMonthOf);
  const direct = distinct([
    ...(await byNamedReadings(sql, touches)),
    ...(await byRawReadings(sql, touches)),
    ...(await byInstallations(sql, events)),
    ...byOutages(events),
    ...(await bySummedPoints(sql, events)),
  ]);
  return direct.length > 0 ? distinct([...direct, ...direct.flatMap(await dependentsOf(sql, direct))]) : [];
}
