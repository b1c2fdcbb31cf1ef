import { groupBy, indexBy } from '#basics/collections';
import { present } from '#basics/refusal';
import type { Month } from '#calendar/normal-time';
import type { Batch, Projection } from '#event-store/projection';
import { type LoggedEvent, type Pin, pinOf } from '#event-store/rules/event';
import type { Sql, Table } from '#event-store/sql/database';
import { hoursFrom } from './rules/best-values';
import { isReadingsStream, pointMonthOf, ReadingsReceived } from './rules/events';
import { addToHours, type MonthHours } from './rules/hours';
import { decodeHours, encodeHours } from './rules/hours-codec';

/** A point's month, as of the last event of its stream. */
export interface MeteredMonth {
  readonly point: string;
  readonly month: Month;
  readonly pin: Pin;
  readonly hours: MonthHours;
}

type HoursRow = Pin & { point: string; bytes: Buffer };

const HOURS: Table<HoursRow> = {
  name: 'hours',
  columns: { stream: 'text', point: 'text', revision: 'integer', hash: 'text', bytes: 'blob' },
  key: ['stream'],
  indexes: [['point']],
  wide: true,
};

function fromRow(row: HoursRow): MeteredMonth {
  const { point, month } = pointMonthOf(row.stream);
  return { point, month, pin: pinOf(row), hours: decodeHours(month, row.bytes) };
}

/** Those of these streams' months that have readings. */
export async function meteredMonths(sql: Sql, streams: readonly string[]): Promise<MeteredMonth[]> {
  return (
    await sql.all<HoursRow>('SELECT stream, revision, hash, bytes FROM hours WHERE stream = ANY(?)', streams)
  ).map(fromRow);
}

/** The streams that hold these points' readings, month by month. */
export async function streamsOfPoints(sql: Sql, points: readonly string[]): Promise<string[]> {
  const rows = await sql.all<{ stream: string }>('SELECT stream FROM hours WHERE point = ANY(?)', points);
  return rows.map(({ stream }) => stream).sort();
}

export async function monthsOfPoint(sql: Sql, point: string): Promise<MeteredMonth[]> {
  const months = await meteredMonths(sql, await streamsOfPoints(sql, [point]));
  return months.sort((a, b) => a.month.localeCompare(b.month));
}

/** New values are added to the hours. Only when one meets a value that is there is the stream read again, to rank them. */
async function advance(before: MonthHours, events: readonly LoggedEvent[], log: Batch['log']): Promise<MeteredMonth> {
  const pin = pinOf(present(events.at(-1), 'an event'));
  const { point, month } = pointMonthOf(pin.stream);
  const added = events.every(
    (event) => ReadingsReceived.is(event) && addToHours(before, month, ReadingsReceived.read(event)),
  );
  return { point, month, pin, hours: added ? before : hoursFrom(month, await log.read(pin.stream, 0, pin.revision)) };
}

/** Keeps every point's hours, whatever its tariff and before it has one. Gives the months that changed. */
export const hoursProjection: Projection<MeteredMonth[]> = {
  tables: [HOURS],
  async apply({ events, sql, log }) {
    const streams = groupBy(
      events.filter(({ stream }) => isReadingsStream(stream)),
      ({ stream }) => stream,
    );
    if (streams.size === 0) return [];
    const known = indexBy(await meteredMonths(sql, [...streams.keys()]), ({ pin }) => pin.stream);
    const changed: MeteredMonth[] = [];
    for (const [stream, added] of streams) changed.push(await advance(known.get(stream)?.hours ?? {}, added, log));
    const rows = changed.map(({ pin: { stream, revision, hash }, point, hours }) => ({
      stream,
      point,
      revision,
      hash,
      bytes: encodeHours(hours),
    }));
    await sql.insert(
      HOURS,
      rows,
      'DO UPDATE SET revision = excluded.revision, hash = excluded.hash, bytes = excluded.bytes',
    );
    return changed;
  },
};
