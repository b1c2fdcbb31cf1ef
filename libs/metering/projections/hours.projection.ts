import type { SelectQueryBuilder } from 'kysely';
import { groupBy, indexBy, present } from '#basics';
import { addMonths, type Month } from '#calendar';
import {
  type Batch,
  countRows,
  defineTable,
  eventOfEachRow,
  type EventReference,
  type LoggedEvent,
  type Projection,
  put,
  prepared,
  referenceTo,
  type SchemaOf,
  type Sql,
} from '#event-store';
import { hoursFrom } from '../rules/best-values';
import {
  isReadingsStream,
  pointMonthOf,
  ReadingsReceived,
  readingsStream,
  type ReceivedReading,
} from '../rules/events';
import { addToHours, minuteOfMonth, type MonthHours } from '../rules/hours';
import { decodeHours, encodeHours, firstRecentHour } from '../rules/hours-codec';

/** A point's month, as of the last event of its stream. */
export interface MeteredMonth {
  readonly point: string;
  readonly month: Month;
  readonly reference: EventReference;
  readonly hours: MonthHours;
  /** Set during projection if the batch only added values to empty intervals, so others can update incrementally. */
  readonly added?: readonly ReceivedReading[];
}

/** A month is stored as two rows, so that a day's delivery rewrites only the last few days. */
const HOURS = defineTable({
  name: 'hours',
  columns: { stream: 'text', point: 'text', earlier: 'blob' },
  key: ['stream'],
  indexes: [['point', 'stream']],
  wide: true,
});

const RECENT_HOURS = defineTable({
  name: 'recent_hours',
  columns: { stream: 'text', revision: 'integer', hash: 'text', recent: 'blob' },
  key: ['stream'],
  wide: true,
});

type BothTables = SchemaOf<typeof HOURS | typeof RECENT_HOURS>;

function selectStored(
  sql: Sql,
  streams: readonly string[],
): SelectQueryBuilder<BothTables, keyof BothTables, { stream: string; earlier: Buffer; recent: Buffer }> {
  return sql
    .tables(HOURS, RECENT_HOURS)
    .selectFrom('recent_hours')
    .innerJoin('hours', 'hours.stream', 'recent_hours.stream')
    .select(['recent_hours.stream', 'earlier', 'recent'])
    .where('recent_hours.stream', 'in', streams);
}

const storedHours = prepared(selectStored);

/** The months of these streams. A stream without readings is left out. */
export async function meteredMonths(sql: Sql, streams: readonly string[]): Promise<MeteredMonth[]> {
  return (await selectStored(sql, streams).select(['revision', 'hash']).execute()).map((row) => {
    const { point, month } = pointMonthOf(row.stream);
    return { point, month, reference: referenceTo(row), hours: decodeHours(month, row.earlier, row.recent) };
  });
}

/** The streams that hold these points' readings, month by month. */
export async function streamsOfPoints(sql: Sql, points: readonly string[]): Promise<string[]> {
  const rows = await sql.from(HOURS).select('stream').where('point', 'in', points).execute();
  return rows.map(({ stream }) => stream).sort();
}

export async function monthsOfPoint(sql: Sql, point: string): Promise<MeteredMonth[]> {
  const months = await meteredMonths(sql, await streamsOfPoints(sql, [point]));
  return months.sort((a, b) => a.month.localeCompare(b.month));
}

/** The next page of the points that have readings, in order. */
export async function meteredPoints(sql: Sql, after: string, limit: number): Promise<string[]> {
  const rows = await sql
    .from(HOURS)
    .select('point')
    .distinct()
    .where('point', '>', after)
    .orderBy('point')
    .limit(limit)
    .execute();
  return rows.map(({ point }) => point);
}

/** How many points have any reading in the month. */
export function countMeteredPoints(sql: Sql, month: Month): Promise<number> {
  const [first, end] = [readingsStream('', month), readingsStream('', addMonths(month, 1))];
  return countRows(sql.from(HOURS).where('stream', '>=', first).where('stream', '<', end));
}

/** The last month in which any point has a reading, or the last such month before the one given. */
export async function lastMeteredMonth(sql: Sql, before?: Month): Promise<Month | undefined> {
  let query = sql.from(HOURS).select('stream').orderBy('stream', 'desc').limit(1);
  if (before) query = query.where('stream', '<', readingsStream('', before));
  const row = await query.executeTakeFirst();
  return row && pointMonthOf(row.stream).month;
}

/** Adds new values to the hours. After a retraction or a second value for an interval, the whole stream is ranked anew. */
async function advance(before: MonthHours, events: readonly LoggedEvent[], log: Batch['log']): Promise<MeteredMonth> {
  const last = referenceTo(present(events.at(-1), 'an event'));
  const { point, month } = pointMonthOf(last.stream);
  const added = ReadingsReceived.among(events).map(({ data }) => data);
  if (added.length === events.length && added.every((reading) => addToHours(before, month, reading)))
    return { point, month, reference: last, hours: before, added };
  return { point, month, reference: last, hours: hoursFrom(month, await log.read(last.stream, 0, last.revision)) };
}

/** Keeps every point's hours, whatever its tariff and before it has one. Gives the months that changed. */
export const hoursProjection: Projection<MeteredMonth[]> = {
  tables: [HOURS, RECENT_HOURS],
  witnesses: [eventOfEachRow(RECENT_HOURS)],
  async apply({ events, sql, log }) {
    const streams = groupBy(
      events.filter(({ stream }) => isReadingsStream(stream)),
      ({ stream }) => stream,
    );
    if (streams.size === 0) return [];
    const known = indexBy((await storedHours(sql, [...streams.keys()])).rows, ({ stream }) => stream);
    const changed: MeteredMonth[] = [];
    const earlier = [];
    const recent = [];
    for (const [stream, own] of streams) {
      const [{ month }, stored] = [pointMonthOf(stream), known.get(stream)];
      const before = stored ? decodeHours(month, stored.earlier, stored.recent) : {};
      const splitBefore = stored && firstRecentHour(before);
      const after = await advance(before, own, log);
      const { point, hours, added } = after;
      const split = firstRecentHour(hours);
      const isRecent =
        split === splitBefore && added?.every(({ startMs }) => minuteOfMonth(startMs, month) >= 60 * split);
      if (!isRecent) earlier.push({ stream, point, earlier: encodeHours(hours, 0, split) });
      recent.push({
        stream,
        revision: after.reference.revision,
        hash: after.reference.hash,
        recent: encodeHours(hours, split),
      });
      changed.push(after);
    }
    await sql.insert(HOURS, earlier, (conflict) =>
      conflict.doUpdateSet((eb) => ({ earlier: eb.ref('excluded.earlier') })),
    );
    await put(sql, RECENT_HOURS, recent);
    return changed;
  },
};
