import { indexBy } from '#basics';
import { defineTable, eventOfEachRow, type Projection, put, referenceTo, type Sql } from '#event-store';
import { AddressSet, addressStream, isAddressStream, type PointAddress } from '../rules/master-data/address';

const ADDRESSES = defineTable({
  name: 'point_addresses',
  columns: { stream: 'text', revision: 'integer', hash: 'text', address: 'text' },
  key: ['stream'],
});

/** Gives the present address of each of these points that has one. */
export async function loadAddresses(
  sql: Sql,
  points: readonly string[],
): Promise<(point: string) => PointAddress | undefined> {
  const rows = await sql.from(ADDRESSES).selectAll().where('stream', 'in', points.map(addressStream)).execute();
  const byStream = indexBy(rows, ({ stream }) => stream);
  return (point) =>
    (JSON.parse(byStream.get(addressStream(point))?.address ?? 'null') as PointAddress | null) ?? undefined;
}

export const addressesProjection: Projection<void> = {
  name: 'addresses',
  tables: [ADDRESSES],
  witnesses: [eventOfEachRow(ADDRESSES)],
  takes: ({ stream }) => isAddressStream(stream),
  async apply({ events, sql }) {
    const last = indexBy(events, ({ stream }) => stream);
    const rows = [...last.values()].map((event) => {
      const address = AddressSet.is(event) ? AddressSet.read(event).address : null;
      return { ...referenceTo(event), address: JSON.stringify(address) };
    });
    await put(sql, ADDRESSES, rows);
  },
};
