/** Quarters of an hour take four times the room of hours, so they are stored only where a tariff measures them. */
import { groupBy, indexBy } from '#basics';
import { type Batch, defineTable, put, type RowOf, type Sql } from '#event-store';
import { type ChangedMonth, loadRankings, type StoredMonth } from '#metering/projections';
import {
  addToQuarters,
  type Channel,
  CHANNELS,
  emptyQuarters,
  type MonthQuarters,
  packIntegers,
  quartersOf,
  unpackIntegers,
} from '#metering/rules';

/** The row of a month that is not plain has this revision, to which no readings can be added. */
const NOT_PLAIN = -2;

/** `revision` is that of the stream's last event in the row. */
export const QUARTERS = defineTable({
  name: 'quarters',
  columns: { id: 'text', revision: 'integer', bytes: 'blob' },
  key: ['id'],
  wide: true,
});

type QuartersRow = RowOf<typeof QUARTERS>;

export interface WantedQuarters {
  readonly readings: ChangedMonth;
  readonly channel: Channel;
}

const idOf = ({ readings, channel }: WantedQuarters): string => `${readings.head.stream} ${channel}`;

function wattsOf(row: QuartersRow | undefined, { month }: StoredMonth): Int32Array {
  const watts = emptyQuarters(month);
  if (row) watts.set(unpackIntegers(row.bytes)[0] ?? []);
  return watts;
}

async function loadRows(sql: Sql, ids: readonly string[]): Promise<Map<string, QuartersRow>> {
  return indexBy(await sql.from(QUARTERS).selectAll().where('id', 'in', ids).execute(), ({ id }) => id);
}

/** The quarters that are stored for a month. */
export async function loadQuarters(sql: Sql, readings: StoredMonth): Promise<MonthQuarters> {
  const rows = await loadRows(
    sql,
    CHANNELS.map((channel) => idOf({ readings, channel })),
  );
  const stored = CHANNELS.flatMap((channel) => {
    const row = rows.get(idOf({ readings, channel }));
    return row ? [[channel, wattsOf(row, readings)] as const] : [];
  });
  return Object.fromEntries(stored);
}

/** Adds the month's new readings to the row. Undefined if anything else has happened since, such as a correction. */
function advanced(row: QuartersRow | undefined, { readings, channel }: WantedQuarters): Int32Array | undefined {
  const { month, head, isPlain, added = [] } = readings;
  if (!isPlain || (row?.revision ?? -1) + added.length !== head.revision) return undefined;
  const watts = wattsOf(row, readings);
  for (const reading of added) addToQuarters(watts, month, channel, reading);
  return watts;
}

/** Brings these quarters up to date with their months' readings, and returns them by stream. */
export async function updateQuarters(
  { sql, log }: Batch,
  wanted: readonly WantedQuarters[],
): Promise<Map<string, MonthQuarters>> {
  const quarters = new Map<string, MonthQuarters>();
  if (wanted.length === 0) return quarters;
  const byId = indexBy(wanted, idOf);
  const known = await loadRows(sql, [...byId.keys()]);
  const rows: QuartersRow[] = [];
  const keep = (one: WantedQuarters, watts: Int32Array): void => {
    const { head, hours, isPlain } = one.readings;
    quarters.set(head.stream, { ...quarters.get(head.stream), [one.channel]: watts });
    // The zeros at the end are not stored.
    let length = 4 * (hours[one.channel]?.used ?? 0);
    while (length > 0 && watts[length - 1] === 0) length--;
    const bytes = packIntegers([watts.subarray(0, length)]);
    rows.push({ id: idOf(one), revision: isPlain ? head.revision : NOT_PLAIN, bytes });
  };
  const outdated: WantedQuarters[] = [];
  for (const [id, one] of byId) {
    const watts = advanced(known.get(id), one);
    if (watts) keep(one, watts);
    else outdated.push(one);
  }
  const byMonth = groupBy(outdated, ({ readings }) => readings);
  for await (const [readings, ranking] of loadRankings(sql, log, [...byMonth.keys()])) {
    const all = quartersOf(ranking);
    for (const one of byMonth.get(readings) ?? []) keep(one, all[one.channel] ?? emptyQuarters(readings.month));
  }
  await put(sql, QUARTERS, rows);
  return quarters;
}

/** Forgets the quarters of these months, except those that are wanted. */
export async function dropQuarters(
  sql: Sql,
  months: readonly StoredMonth[],
  wanted: readonly WantedQuarters[],
): Promise<void> {
  const kept = new Set(wanted.map(idOf));
  const ids = months.flatMap((readings) => CHANNELS.map((channel) => idOf({ readings, channel })));
  const unwanted = ids.filter((id) => !kept.has(id));
  await sql.deleteFrom(QUARTERS).where('id', 'in', unwanted).execute();
}
