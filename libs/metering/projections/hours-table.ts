import type { SelectQueryBuilder } from 'kysely';
import { addMonths, type Month } from '#calendar';
import {
  countRows,
  defineTable,
  eventOfEachRow,
  type EventReference,
  put,
  prepared,
  referenceTo,
  type RowOf,
  type SchemaOf,
  type Sql,
} from '#event-store';
import { pointMonthOf, readingsStream } from '../rules/events';
import type { MonthHours } from '../rules/hours/hours';
import { decodeHours, encodeHours, firstRecentHour } from '../rules/hours/hours-codec';

export interface PointMonth {
  readonly point: string;
  readonly month: Month;
}

export interface MeteredMonth extends PointMonth {
  /** The events that the hours follow from. */
  readonly references: readonly EventReference[];
  readonly hours: MonthHours;
}

export interface StoredMonth extends MeteredMonth {
  /** The last event of the point's own stream for the month, which may be empty. */
  readonly head: EventReference;
  /**
   * Whether the hours rest on that stream's interval values alone, and no other month's hours rest on it. A new value can
   * then be added without a look at anything else.
   */
  readonly isPlain: boolean;
}

/** A month is stored as two rows, so that a day's delivery rewrites only the last few days. */
const HOURS = defineTable({
  name: 'hours',
  columns: { stream: 'text', point: 'text', earlier: 'blob' },
  key: ['stream'],
  indexes: [['point', 'stream']],
  wide: true,
});

/** `inputs` is the references as JSON. A plain month has none there, since it refers only to its own stream. */
const RECENT_HOURS = defineTable({
  name: 'recent_hours',
  columns: { stream: 'text', revision: 'integer', hash: 'text', inputs: 'text', recent: 'blob' },
  key: ['stream'],
  wide: true,
});

export const HOURS_TABLES = [HOURS, RECENT_HOURS];
export const hoursWitness = eventOfEachRow(RECENT_HOURS);

type BothTables = SchemaOf<typeof HOURS | typeof RECENT_HOURS>;

function selectBoth(sql: Sql): SelectQueryBuilder<BothTables, keyof BothTables, object> {
  return sql
    .tables(HOURS, RECENT_HOURS)
    .selectFrom('recent_hours')
    .innerJoin('hours', 'hours.stream', 'recent_hours.stream');
}

const selectMonths = prepared((sql, streams: readonly string[]) =>
  selectBoth(sql)
    .select(['recent_hours.stream', 'revision', 'hash', 'inputs', 'earlier', 'recent'])
    .where('recent_hours.stream', 'in', streams),
);

/** The months with these names, which are those of the points' own streams. A month without readings is left out. */
export async function meteredMonths(sql: Sql, streams: readonly string[]): Promise<StoredMonth[]> {
  return (await selectMonths(sql, streams)).rows.map((row) => {
    const [{ point, month }, head, isPlain] = [pointMonthOf(row.stream), referenceTo(row), row.inputs === ''];
    const references = isPlain ? [head] : (JSON.parse(row.inputs) as EventReference[]);
    return { point, month, references, hours: decodeHours(month, row.earlier, row.recent), head, isPlain };
  });
}

/** The last revision of each of these points' own streams. */
export async function loadHeads(sql: Sql, streams: readonly string[]): Promise<{ stream: string; revision: number }[]> {
  return sql.from(RECENT_HOURS).select(['stream', 'revision']).where('stream', 'in', streams).execute();
}

/** The months of these points that are not plain. */
export async function involvedMonths(sql: Sql, points: readonly string[]): Promise<PointMonth[]> {
  const query = selectBoth(sql).select('hours.stream').where('point', 'in', points).where('inputs', '!=', '');
  return (await query.execute()).map(({ stream }) => pointMonthOf(stream));
}

/** `isRecentOnly` says that the month's earlier hours are stored as they are. */
export async function storeMonths(
  sql: Sql,
  months: readonly (readonly [StoredMonth, isRecentOnly: boolean])[],
): Promise<void> {
  const [earlier, recent] = [[], []] as [RowOf<typeof HOURS>[], RowOf<typeof RECENT_HOURS>[]];
  for (const [{ point, head, references, hours, isPlain }, isRecentOnly] of months) {
    const [{ stream, revision, hash }, split] = [head, firstRecentHour(hours)];
    if (!isRecentOnly) earlier.push({ stream, point, earlier: encodeHours(hours, 0, split) });
    const inputs = isPlain ? '' : JSON.stringify(references);
    recent.push({ stream, revision, hash, inputs, recent: encodeHours(hours, split) });
  }
  await sql.insert(HOURS, earlier, (conflict) =>
    conflict.doUpdateSet((eb) => ({ earlier: eb.ref('excluded.earlier') })),
  );
  await put(sql, RECENT_HOURS, recent);
}

export async function dropMonths(sql: Sql, streams: readonly string[]): Promise<void> {
  if (streams.length === 0) return;
  await sql.deleteFrom(HOURS).where('stream', 'in', streams).execute();
  await sql.deleteFrom(RECENT_HOURS).where('stream', 'in', streams).execute();
}

/** The names of these points' months, in order. */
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
