import { groupBy, indexBy, memoized, unique } from '#basics';
import {
  defineTable,
  type EventPlace,
  type EventType,
  lastEventOf,
  type LoggedEvent,
  prepared,
  type Projection,
  put,
  referenceTo,
  type Sql,
} from '#event-store';
import { type Installation, InstallationRegistered, INSTALLATIONS_STREAM } from '../rules/master-data/installation';
import { MASTER_DATA_STREAMS, type MasterData } from '../rules/master-data/master-data';
import { type Outage, OutageRegistered, OUTAGES_STREAM } from '../rules/master-data/outage';
import { type MeteringPoint, PointRegistered, POINTS_STREAM } from '../rules/master-data/point';
import type { Amending, Registered } from '../rules/master-data/versions';

/** In these three tables, `registered` is the present version as JSON, and the other columns are for finding it. */
const POINTS = defineTable({
  name: 'registered_points',
  columns: { id: 'text', grid_area: 'text', revision: 'integer', registered: 'text' },
  key: ['id'],
  indexes: [['grid_area', 'id']],
});

const INSTALLATIONS = defineTable({
  name: 'registered_installations',
  columns: { id: 'text', meter: 'text', point: 'text', revision: 'integer', registered: 'text' },
  key: ['id'],
  indexes: [['meter'], ['point']],
});

const OUTAGES = defineTable({
  name: 'registered_outages',
  columns: { id: 'text', point: 'text', revision: 'integer', registered: 'text' },
  key: ['id', 'point'],
  indexes: [['point']],
});

/** The parts of each summed point. */
const PARTS = defineTable({
  name: 'point_parts',
  columns: { part: 'text', summed: 'text' },
  key: ['part', 'summed'],
  indexes: [['summed']],
});

/** Where in the log the events are that have borne on each point. */
const VERSIONS = defineTable({
  name: 'master_data_versions',
  columns: { point: 'text', stream: 'text', revision: 'integer' },
  key: ['point', 'stream', 'revision'],
});

function parsed<T>(rows: readonly { registered: string }[]): Registered<T>[] {
  return rows.map(({ registered }) => JSON.parse(registered) as Registered<T>);
}

const selectPoints = prepared((sql, ids: readonly string[]) =>
  sql.from(POINTS).select('registered').where('id', 'in', ids),
);
const selectInstallations = memoized((by: 'id' | 'meter' | 'point') =>
  prepared((sql, keys: readonly string[]) => sql.from(INSTALLATIONS).select('registered').where(by, 'in', keys)),
);
const selectOutages = prepared((sql, points: readonly string[]) =>
  sql.from(OUTAGES).select('registered').where('point', 'in', points),
);
const selectSums = prepared((sql, parts: readonly string[]) =>
  sql.from(PARTS).selectAll().where('part', 'in', parts).orderBy('part').orderBy('summed'),
);

export async function loadPoints(sql: Sql, ids: readonly string[]): Promise<Registered<MeteringPoint>[]> {
  return parsed((await selectPoints(sql, ids)).rows);
}

/** Those that have been cancelled are included, here and in `loadOutages`. */
export async function loadInstallations(
  sql: Sql,
  by: 'id' | 'meter' | 'point',
  keys: readonly string[],
): Promise<Registered<Installation>[]> {
  return parsed((await selectInstallations(by)(sql, keys)).rows);
}

export async function loadOutages(sql: Sql, points: readonly string[]): Promise<Registered<Outage>[]> {
  return parsed((await selectOutages(sql, points)).rows);
}

/** The summed points that these points are parts of. */
export async function loadSums(sql: Sql, parts: readonly string[]): Promise<{ part: string; summed: string }[]> {
  return (await selectSums(sql, parts)).rows;
}

/** Gives the other points that have a meter in common with one of these: its parts, and the sums of it or of them. */
export async function loadSharing(sql: Sql, points: readonly string[]): Promise<(point: string) => string[]> {
  const own = await sql.from(PARTS).selectAll().where('summed', 'in', points).execute();
  const partsOf = groupBy(own, ({ summed }) => summed);
  const sumsOf = groupBy(await loadSums(sql, [...points, ...own.map(({ part }) => part)]), ({ part }) => part);
  return (point) => {
    const parts = partsOf.get(point)?.map(({ part }) => part) ?? [point];
    const sums = parts.flatMap((part) => sumsOf.get(part) ?? []).map(({ summed }) => summed);
    return unique([...parts, ...sums]).filter((other) => other !== point);
  };
}

/** The next page of the summed points, in order. */
export async function summedPoints(sql: Sql, after: string, limit: number): Promise<string[]> {
  const query = sql.from(PARTS).select('summed').distinct().where('summed', '>', after);
  return (await query.orderBy('summed').limit(limit).execute()).map(({ summed }) => summed);
}

/** All that the hours of these points can rest on, with that of their parts. */
export async function loadMasterData(sql: Sql, ids: readonly string[]): Promise<MasterData> {
  const points = await loadPoints(sql, ids);
  const all = unique([...ids, ...points.flatMap(({ sumOf = [] }) => sumOf)]);
  const meters = unique((await loadInstallations(sql, 'point', all)).map(({ meter }) => meter));
  const installations = meters.length > 0 ? await loadInstallations(sql, 'meter', meters) : [];
  return { points, installations, outages: await loadOutages(sql, all) };
}

/** The next page of the registered points, by id. */
export async function findPoints(
  sql: Sql,
  { point, gridArea }: { point?: string; gridArea?: string },
  after: string,
  limit: number,
): Promise<Registered<MeteringPoint>[]> {
  const query = sql
    .from(POINTS)
    .where('id', '>', after)
    .where((eb) => eb.and({ id: point, grid_area: gridArea }));
  return parsed(await query.select('registered').orderBy('id').limit(limit).execute());
}

/** The next page of the installations, by id. */
export async function findInstallations(
  sql: Sql,
  { meter, point }: { meter?: string; point?: string },
  after: string,
  limit: number,
): Promise<Registered<Installation>[]> {
  const query = sql
    .from(INSTALLATIONS)
    .where('id', '>', after)
    .where((eb) => eb.and({ meter, point }));
  return parsed(await query.select('registered').orderBy('id').limit(limit).execute());
}

/** The next page of the outages at each point, by id and then by point. */
export async function findOutages(
  sql: Sql,
  { id, point }: { id?: string; point?: string },
  after: readonly [id: string, point: string],
  limit: number,
): Promise<Registered<Outage>[]> {
  const query = sql
    .from(OUTAGES)
    .where((eb) => eb(eb.refTuple('id', 'point'), '>', eb.tuple(...after)))
    .where((eb) => eb.and({ id, point }));
  return parsed(await query.select('registered').orderBy('id').orderBy('point').limit(limit).execute());
}

/** Where the events are that have ever borne on these points. */
export function masterDataEventsOf(sql: Sql, points: readonly string[]): Promise<EventPlace[]> {
  const query = sql.from(VERSIONS).select(['stream', 'revision']).distinct().where('point', 'in', points);
  return query.orderBy('stream').orderBy('revision').execute();
}

/** The last version of each in the page, with the columns that all three tables have. */
function latest<T>(
  events: readonly LoggedEvent[],
  type: EventType<Amending<T>>,
  keyOf: (data: T) => string,
): { data: T; row: { revision: number; registered: string } }[] {
  return [...indexBy(type.among(events), ({ data }) => keyOf(data)).values()].map(({ event, data }) => {
    const registered = JSON.stringify({ ...data, was: undefined, reference: referenceTo(event) });
    return { data, row: { revision: event.revision, registered } };
  });
}

function pointsNamedBy(event: LoggedEvent): string[] {
  if (PointRegistered.is(event)) return [PointRegistered.read(event).id];
  const { meteringPoint, was } = (OutageRegistered.is(event) ? OutageRegistered : InstallationRegistered).read(event);
  return unique([meteringPoint, was?.meteringPoint ?? meteringPoint]);
}

export const masterDataProjection: Projection<void> = {
  name: 'master-data',
  tables: [POINTS, INSTALLATIONS, OUTAGES, PARTS, VERSIONS],
  witnesses: [
    lastEventOf(POINTS_STREAM, POINTS),
    lastEventOf(INSTALLATIONS_STREAM, INSTALLATIONS),
    lastEventOf(OUTAGES_STREAM, OUTAGES),
  ],
  takes: ({ stream }) => MASTER_DATA_STREAMS.includes(stream),
  async apply({ events, sql }) {
    const points = latest<MeteringPoint>(events, PointRegistered, ({ id }) => id);
    await put(
      sql,
      POINTS,
      points.map(({ data, row }) => ({ id: data.id, grid_area: data.gridArea ?? '', ...row })),
    );
    await sql
      .deleteFrom(PARTS)
      .where(
        'summed',
        'in',
        points.map(({ data }) => data.id),
      )
      .execute();
    await put(
      sql,
      PARTS,
      points.flatMap(({ data: { id, sumOf = [] } }) => sumOf.map((part) => ({ part, summed: id }))),
    );

    const installations = latest<Installation>(events, InstallationRegistered, ({ id }) => id);
    await put(
      sql,
      INSTALLATIONS,
      installations.map(({ data: { id, meter, meteringPoint: point }, row }) => ({ id, meter, point, ...row })),
    );
    const outages = latest<Outage>(events, OutageRegistered, ({ id, meteringPoint }) => `${id}\n${meteringPoint}`);
    await put(
      sql,
      OUTAGES,
      outages.map(({ data: { id, meteringPoint: point }, row }) => ({ id, point, ...row })),
    );
    await put(
      sql,
      VERSIONS,
      events.flatMap((event) =>
        pointsNamedBy(event).map((point) => ({ point, stream: event.stream, revision: event.revision })),
      ),
    );
  },
};
