/** Every point has its hours kept. Quarters take four times the room, and are kept only where a tariff goes by them. */
import { indexBy } from '#basics';
import { type Batch, defineTable, put, type RowOf, type Sql } from '#event-store';
import { type Channel, CHANNELS, type MeteredMonth, pack, unpack } from '#metering';
import { addToQuarters, emptyQuarters, type MonthQuarters, quartersFrom } from './rules/determinants/quarters';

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

const idOf = ({ readings, channel }: WantedQuarters): string => `${readings.pin.stream} ${channel}`;

/** The row with the month's new readings added, unless more than that has happened since it was written. */
function advanced(row: QuartersRow | undefined, { readings, channel }: WantedQuarters): Int32Array | undefined {
  const { month, pin, added = [] } = readings;
  if ((row?.revision ?? -1) + added.length !== pin.revision) return undefined;
  const watts = emptyQuarters(month);
  if (row) watts.set(unpack(row.bytes)[0] ?? []);
  for (const reading of added) addToQuarters(watts, month, channel, reading);
  return watts;
}

/** Brings these quarters up to their months' pins, and gives them by stream. */
export async function keepQuarters(
  { sql, log }: Batch,
  wanted: readonly WantedQuarters[],
): Promise<Map<string, MonthQuarters>> {
  const quarters = new Map<string, MonthQuarters>();
  if (wanted.length === 0) return quarters;
  const byId = indexBy(wanted, idOf);
  const found = await sql
    .from(QUARTERS)
    .selectAll()
    .where('id', 'in', [...byId.keys()])
    .execute();
  const known = indexBy(found, ({ id }) => id);
  const rows: QuartersRow[] = [];
  for (const [id, one] of byId) {
    const { month, pin, hours } = one.readings;
    const watts =
      advanced(known.get(id), one) ??
      quartersFrom(month, await log.read(pin.stream, 0, pin.revision))[one.channel] ??
      emptyQuarters(month);
    quarters.set(pin.stream, { ...quarters.get(pin.stream), [one.channel]: watts });
    let length = 4 * (hours[one.channel]?.used ?? 0);
    while (length > 0 && watts[length - 1] === 0) length--;
    rows.push({ id, revision: pin.revision, bytes: pack([watts.subarray(0, length)]) });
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
