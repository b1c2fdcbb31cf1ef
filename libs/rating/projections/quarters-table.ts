/** Quarters of an hour take four times the room of hours, so they are stored only where a tariff measures them. */
import { indexBy } from '#basics';
import { type Batch, defineTable, put, type RowOf, type Sql } from '#event-store';
import { type MeteredMonth } from '#metering/projections';
import { type Channel, CHANNELS, packIntegers, unpackIntegers } from '#metering/rules';
import { addToQuarters, emptyQuarters, type MonthQuarters, quartersFrom } from '../rules/determinants/quarters';

/** `revision` is that of the stream's last event in the row. */
export const QUARTERS = defineTable({
  name: 'quarters',
  columns: { id: 'text', revision: 'integer', bytes: 'blob' },
  key: ['id'],
  wide: true,
});

type QuartersRow = RowOf<typeof QUARTERS>;

export interface WantedQuarters {
  readonly readings: MeteredMonth;
  readonly channel: Channel;
}

const idOf = ({ readings, channel }: WantedQuarters): string => `${readings.reference.stream} ${channel}`;

/** Adds the month's new readings to the row. Undefined if anything else has happened since, such as a correction. */
function advanced(row: QuartersRow | undefined, { readings, channel }: WantedQuarters): Int32Array | undefined {
  const { month, added = [] } = readings;
  if ((row?.revision ?? -1) + added.length !== readings.reference.revision) return undefined;
  const watts = emptyQuarters(month);
  if (row) watts.set(unpackIntegers(row.bytes)[0] ?? []);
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
  const ids = [...byId.keys()];
  const known = indexBy(await sql.from(QUARTERS).selectAll().where('id', 'in', ids).execute(), ({ id }) => id);
  const rows: QuartersRow[] = [];
  for (const [id, one] of byId) {
    const { month, hours } = one.readings;
    const { stream, revision } = one.readings.reference;
    const watts =
      advanced(known.get(id), one) ??
      quartersFrom(month, await log.read(stream, 0, revision))[one.channel] ??
      emptyQuarters(month);
    quarters.set(stream, { ...quarters.get(stream), [one.channel]: watts });
    // The zeros at the end are not stored.
    let length = 4 * (hours[one.channel]?.used ?? 0);
    while (length > 0 && watts[length - 1] === 0) length--;
    rows.push({ id, revision, bytes: packIntegers([watts.subarray(0, length)]) });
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
  await sql.deleteFrom(QUARTERS).where('id', 'in', unwanted).execute();
}
