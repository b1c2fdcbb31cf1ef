import type { SelectQueryBuilder } from 'kysely';
import { addMonths, type Month } from '#calendar';
import {
  countRows,
  defineTable,
  type EventReference,
  noRowsIfNew,
  prepared,
  put,
  type RowOf,
  type SchemaOf,
  type Sql,
  type Witnessed,
} from '#event-store';
import { isReadingsStream, pointMonthOf, readingsStream } from '../rules/events';
import type { MonthHours } from '../rules/hours/hours';
import { decodeHours, encodeHours, firstRecentHour } from '../rules/hours/hours-codec';
import type { Feeds } from '../rules/progress/feeds';
import type { MonthState } from '../rules/progress/month-update';

export interface PointMonth {
  readonly point: string;
  readonly month: Month;
}

/** A month has the name of its point's own stream, even if that is empty. */
export function nameOfMonth({ point, month }: PointMonth): string {
  return readingsStream(point, month);
}

export interface MeteredMonth extends PointMonth {
  /** The events that the hours follow from. */
  readonly references: readonly EventReference[];
  readonly hours: MonthHours;
}

/** A month is stored as two rows, so that a day's delivery rewrites only the last few days. */
const HOURS = defineTable({
  name: 'hours',
  columns: { stream: 'text', point: 'text', earlier: 'blob' },
  key: ['stream'],
  indexes: [['point', 'stream']],
  wide: true,
});

/** `inputs` and `feeds` are the month's references and feeds, as JSON. */
const RECENT_HOURS = defineTable({
  name: 'recent_hours',
  columns: { stream: 'text', is_involved: 'integer', inputs: 'text', feeds: 'text', recent: 'blob' },
  key: ['stream'],
  wide: true,
});

export const HOURS_TABLES = [HOURS, RECENT_HOURS];

const WITNESSES_PER_PAGE = 2000;

export async function* hoursWitness(sql: Sql): AsyncGenerator<Witnessed[]> {
  const rows = sql.from(RECENT_HOURS).select(['stream', 'inputs']).orderBy('stream').limit(WITNESSES_PER_PAGE);
  for (let after: string | undefined = ''; after !== undefined;) {
    const page: { stream: string; inputs: string }[] = await rows
      .where('stream', '>', after)
      .execute()
      .catch(noRowsIfNew);
    yield page.flatMap(({ inputs }) => referencesIn(inputs).filter(({ stream }) => isReadingsStream(stream)));
    after = page[WITNESSES_PER_PAGE - 1]?.stream;
  }
}

const referencesIn = (inputs: string): EventReference[] => JSON.parse(inputs) as EventReference[];

type BothTables = SchemaOf<typeof HOURS | typeof RECENT_HOURS>;

function selectBoth(sql: Sql): SelectQueryBuilder<BothTables, keyof BothTables, object> {
  return sql
    .tables(HOURS, RECENT_HOURS)
    .selectFrom('recent_hours')
    .innerJoin('hours', 'hours.stream', 'recent_hours.stream');
}

const selectMonths = prepared((sql, streams: readonly string[]) =>
  selectBoth(sql)
    .select(['recent_hours.stream', 'inputs', 'feeds', 'earlier', 'recent'])
    .where('recent_hours.stream', 'in', streams),
);

/** The months with these names, which are those of the points' own streams. A month without readings is left out. */
export async function meteredMonths(sql: Sql, streams: readonly string[]): Promise<MonthState[]> {
  return (await selectMonths(sql, streams)).rows.map((row) => {
    const { point, month } = pointMonthOf(row.stream);
    const [references, feeds] = [referencesIn(row.inputs), JSON.parse(row.feeds) as Feeds];
    return { point, month, references, hours: decodeHours(month, row.earlier, row.recent), feeds };
  });
}

const selectFeeds = prepared((sql, streams: readonly string[]) =>
  sql.from(RECENT_HOURS).select(['stream', 'feeds']).where('stream', 'in', streams),
);

/** The feeds of the months with these names. */
export async function loadFeeds(sql: Sql, streams: readonly string[]): Promise<Map<string, Feeds>> {
  const rows = streams.length > 0 ? (await selectFeeds(sql, streams)).rows : [];
  return new Map(rows.map(({ stream, feeds }) => [stream, JSON.parse(feeds) as Feeds]));
}

/** The same for only those that have registers or rest on master data, which spares most points the parsing. */
export async function loadInvolvedFeeds(sql: Sql, streams: readonly string[]): Promise<Map<string, Feeds>> {
  const rows = sql
    .from(RECENT_HOURS)
    .select(['stream', 'feeds'])
    .where('stream', 'in', streams)
    .where('is_involved', '=', 1);
  return new Map((await rows.execute()).map(({ stream, feeds }) => [stream, JSON.parse(feeds) as Feeds]));
}

/** The months of these points that have registers or rest on master data. */
export async function involvedMonths(sql: Sql, points: readonly string[]): Promise<PointMonth[]> {
  const query = selectBoth(sql).select('hours.stream').where('point', 'in', points).where('is_involved', '=', 1);
  return (await query.execute()).map(({ stream }) => pointMonthOf(stream));
}

/** `isRecentOnly` says that the month's earlier hours are stored as they are. */
export async function storeMonths(
  sql: Sql,
  months: readonly (readonly [MonthState, isRecentOnly: boolean])[],
): Promise<void> {
  const [earlier, recent] = [[], []] as [RowOf<typeof HOURS>[], RowOf<typeof RECENT_HOURS>[]];
  for (const [{ point, month, references, hours, feeds }, isRecentOnly] of months) {
    const [stream, split] = [readingsStream(point, month), firstRecentHour(hours)];
    if (!isRecentOnly) earlier.push({ stream, point, earlier: encodeHours(hours, 0, split) });
    const json = { inputs: JSON.stringify(references), feeds: JSON.stringify(feeds) };
    recent.push({ stream, is_involved: Number(feeds.isInvolved), ...json, recent: encodeHours(hours, split) });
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

/** A month may have only the register that ends the month before it. Its last value is otherwise among its recent hours. */
const NO_VALUES = encodeHours({});

/** How many points have any value in the month. */
export function countMeteredPoints(sql: Sql, month: Month): Promise<number> {
  const [first, end] = [readingsStream('', month), readingsStream('', addMonths(month, 1))];
  return countRows(
    sql.from(RECENT_HOURS).where('recent', '!=', NO_VALUES).where('stream', '>=', first).where('stream', '<', end),
  );
}

/** The last month in which any point has a value, or the last such month before the one given. */
export async function lastMeteredMonth(sql: Sql, before?: Month): Promise<Month | undefined> {
  let query = sql
    .from(RECENT_HOURS)
    .select('stream')
    .where('recent', '!=', NO_VALUES)
    .orderBy('stream', 'desc')
    .limit(1);
  if (before) query = query.where('stream', '<', readingsStream('', before));
  const row = await query.executeTakeFirst();
  return row && pointMonthOf(row.stream).month;
}
