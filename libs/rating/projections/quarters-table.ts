/** Quarters of an hour take four times the room of hours, so they are stored only where a tariff measures them. */
import { groupBy, indexBy } from '#basics';
import { defineTable, put, type RowOf, type Sql, type Turn } from '#event-store';
import {
  type ChangedMonth,
  loadRankingOf,
  type MeteredMonth,
  nameOfMonth,
  type PointMonth,
} from '#metering/projections';
import {
  type Channel,
  CHANNELS,
  emptyQuarters,
  type MonthQuarters,
  packIntegers,
  quartersOf,
  stampOf,
  unpackIntegers,
} from '#metering/rules';

/** `stamp` says which state of the month the row was made from. */
export const QUARTERS = defineTable({
  name: 'quarters',
  columns: { id: 'text', stamp: 'text', bytes: 'blob' },
  key: ['id'],
  wide: true,
});

type QuartersRow = RowOf<typeof QUARTERS>;

export interface WantedQuarters {
  readonly readings: ChangedMonth;
  readonly channel: Channel;
}

const idOf = ({ readings, channel }: { readings: PointMonth; channel: Channel }): string =>
  `${nameOfMonth(readings)} ${channel}`;

function wattsOf(row: QuartersRow | undefined, { month }: MeteredMonth): Int32Array {
  const watts = emptyQuarters(month);
  if (row) watts.set(unpackIntegers(row.bytes)[0] ?? []);
  return watts;
}

async function loadRows(sql: Sql, ids: readonly string[]): Promise<Map<string, QuartersRow>> {
  return indexBy(await sql.from(QUARTERS).selectAll().where('id', 'in', ids).execute(), ({ id }) => id);
}

/** Those of these quarters that are stored, by the month's name. */
export async function loadWantedQuarters(
  sql: Sql,
  wanted: readonly WantedQuarters[],
): Promise<Map<string, MonthQuarters>> {
  const quarters = new Map<string, MonthQuarters>();
  const rows = wanted.length > 0 ? await loadRows(sql, wanted.map(idOf)) : undefined;
  for (const one of wanted) {
    const [name, row] = [nameOfMonth(one.readings), rows?.get(idOf(one))];
    if (row) quarters.set(name, { ...quarters.get(name), [one.channel]: wattsOf(row, one.readings) });
  }
  return quarters;
}

/** The quarters that are stored for a month. */
export async function loadQuarters(sql: Sql, readings: ChangedMonth): Promise<MonthQuarters> {
  const quarters = await loadWantedQuarters(
    sql,
    CHANNELS.map((channel) => ({ readings, channel })),
  );
  return quarters.get(nameOfMonth(readings)) ?? {};
}

/** The row as the month is now. It is undefined unless the row is up to date, or lacks only the month's last update. */
function advanced(row: QuartersRow | undefined, { readings, channel }: WantedQuarters): Int32Array | undefined {
  if (!row || (row.stamp !== readings.update?.since && row.stamp !== stampOf(readings))) return undefined;
  const watts = wattsOf(row, readings);
  if (row.stamp === readings.update?.since) readings.update.amendQuarters(watts, channel);
  return watts;
}

/** Brings these quarters up to date with their months' readings, and returns them by the month's name. */
export async function updateQuarters(
  { sql, log }: Turn,
  wanted: readonly WantedQuarters[],
): Promise<Map<string, MonthQuarters>> {
  const quarters = new Map<string, MonthQuarters>();
  if (wanted.length === 0) return quarters;
  const byId = indexBy(wanted, idOf);
  const known = await loadRows(sql, [...byId.keys()]);
  const rows: QuartersRow[] = [];
  const keep = (one: WantedQuarters, watts: Int32Array, stamp: string): void => {
    const name = nameOfMonth(one.readings);
    quarters.set(name, { ...quarters.get(name), [one.channel]: watts });
    // The zeros at the end are not stored.
    const bytes = packIntegers([watts.subarray(0, watts.findLastIndex(Boolean) + 1)]);
    rows.push({ id: idOf(one), stamp, bytes });
  };
  const outdated: WantedQuarters[] = [];
  for (const [id, one] of byId) {
    const watts = advanced(known.get(id), one);
    if (watts) keep(one, watts, stampOf(one.readings));
    else outdated.push(one);
  }
  for (const [readings, own] of groupBy(outdated, (one) => one.readings)) {
    const [ranking, stamp] = await loadRankingOf(log, readings);
    const all = quartersOf(ranking);
    for (const one of own) keep(one, all[one.channel] ?? emptyQuarters(readings.month), stamp);
  }
  await put(sql, QUARTERS, rows);
  return quarters;
}

/** Forgets the quarters of these months, except those that are wanted. */
export async function dropQuarters(
  sql: Sql,
  months: readonly MeteredMonth[],
  wanted: readonly WantedQuarters[],
): Promise<void> {
  const kept = new Set(wanted.map(idOf));
  const ids = months.flatMap((readings) => CHANNELS.map((channel) => idOf({ readings, channel })));
  const unwanted = ids.filter((id) => !kept.has(id));
  if (unwanted.length > 0) await sql.deleteFrom(QUARTERS).where('id', 'in', unwanted).execute();
}
