import { groupBy, indexBy, present } from '#basics';
import { MINUTE_MS } from '#calendar';
import { defineTable, eventOfEachRow, type Projection, put, referenceTo, type RowOf, type Sql } from '#event-store';
import { isRawStream, meterMonthOf, ReadingsReceived } from '../rules/events';
import { countValues } from '../rules/reading';

/** A row for each stream of raw readings: its last event, the time that its readings span, and how many they are. */
const RAW_MONTHS = defineTable({
  name: 'raw_months',
  columns: {
    stream: 'text',
    meter: 'text',
    revision: 'integer',
    hash: 'text',
    from_ms: 'integer',
    until_ms: 'integer',
    count: 'integer',
  },
  key: ['stream'],
  indexes: [['meter', 'stream']],
});

export type RawMonth = RowOf<typeof RAW_MONTHS>;

export function loadRawMonths(sql: Sql, by: 'stream' | 'meter', keys: readonly string[]): Promise<RawMonth[]> {
  return sql.from(RAW_MONTHS).selectAll().where(by, 'in', keys).orderBy('stream').execute();
}

/** The next page of the meters that have sent raw readings, in order. */
export async function rawMeters(sql: Sql, after: string, limit: number): Promise<string[]> {
  const query = sql.from(RAW_MONTHS).select('meter').distinct().where('meter', '>', after);
  return (await query.orderBy('meter').limit(limit).execute()).map(({ meter }) => meter);
}

export const rawMonthsProjection: Projection<void> = {
  tables: [RAW_MONTHS],
  witnesses: [eventOfEachRow(RAW_MONTHS)],
  async apply({ events, sql }) {
    const streams = groupBy(
      events.filter(({ stream }) => isRawStream(stream)),
      ({ stream }) => stream,
    );
    if (streams.size === 0) return;
    const known = indexBy(await loadRawMonths(sql, 'stream', [...streams.keys()]), ({ stream }) => stream);
    const rows = [...streams].map(([stream, own]) => {
      const row = { from_ms: Infinity, until_ms: -Infinity, count: 0, ...known.get(stream) };
      for (const { data } of ReadingsReceived.among(own)) {
        const { startMs, minutes, wh, dials = {} } = data;
        const lengths = [
          ...Object.values(wh).map(({ length }) => length),
          ...Object.values(dials).map(({ length }) => length - 1),
        ];
        row.from_ms = Math.min(row.from_ms, startMs);
        row.until_ms = Math.max(row.until_ms, startMs + Math.max(...lengths) * minutes * MINUTE_MS);
        row.count += countValues(wh) + countValues(dials);
      }
      return { ...row, meter: meterMonthOf(stream).meter, ...referenceTo(present(own.at(-1), 'an event')) };
    });
    await put(sql, RAW_MONTHS, rows);
  },
};
