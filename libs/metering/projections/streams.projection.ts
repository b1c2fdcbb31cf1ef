import { unique } from '#basics';
import { defineTable, type Projection, put, type Sql } from '#event-store';
import { holdsReadings, isRawStream, lastingStream, meterMonthOf, pointMonthOf } from '../rules/events';

/** Which months each point and each meter has had readings in. `owner` is `point ID` or `meter ID`. */
const STREAMS = defineTable({
  name: 'reading_streams',
  columns: { owner: 'text', stream: 'text' },
  key: ['owner', 'stream'],
});

/** The lasting streams of these points or meters, in order. One may so far have only a live stream. */
export async function streamsOf(sql: Sql, kind: 'point' | 'meter', ids: readonly string[]): Promise<string[]> {
  const rows = await sql
    .from(STREAMS)
    .select('stream')
    .where(
      'owner',
      'in',
      ids.map((id) => `${kind} ${id}`),
    )
    .execute();
  return rows.map(({ stream }) => stream).sort();
}

/** The next page of the meters that have sent raw readings, in order. */
export async function rawMeters(sql: Sql, after: string, limit: number): Promise<string[]> {
  const query = sql
    .from(STREAMS)
    .select('owner')
    .distinct()
    .where('owner', '>', `meter ${after}`)
    .where('owner', '<', 'point');
  return (await query.orderBy('owner').limit(limit).execute()).map(({ owner }) => owner.slice('meter '.length));
}

export const streamsProjection: Projection<void> = {
  name: 'streams',
  tables: [STREAMS],
  takes: ({ stream, revision }) => revision === 0 && holdsReadings(stream),
  async apply({ events, sql }) {
    const rows = unique(events.map(({ stream }) => lastingStream(stream))).map((stream) => {
      return {
        owner: isRawStream(stream) ? `meter ${meterMonthOf(stream).meter}` : `point ${pointMonthOf(stream).point}`,
        stream,
      };
    });
    await put(sql, STREAMS, rows);
  },
};
