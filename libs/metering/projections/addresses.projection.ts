import { groupBy } from '#basics';
import {
  defineTable,
  eventOfEachRow,
  type EventReference,
  type Projection,
  put,
  referenceTo,
  type Sql,
} from '#event-store';
import { AddressSet, addressStream, isAddressStream, type PointAddress } from '../rules/master-data/address';

/** An erasure has an empty address. */
const ADDRESSES = defineTable({
  name: 'point_addresses',
  columns: { stream: 'text', revision: 'integer', hash: 'text', address: 'text' },
  key: ['stream', 'revision'],
});

export interface AddressVersion {
  readonly pin: EventReference;
  readonly address: PointAddress;
}

/** The addresses that each of these points has had since its last erasure, the present one last. */
export async function loadAddresses(sql: Sql, points: readonly string[]): Promise<(point: string) => AddressVersion[]> {
  const rows = sql
    .from(ADDRESSES)
    .selectAll()
    .where('stream', 'in', points.map(addressStream))
    .where('address', '<>', '');
  const byStream = groupBy(await rows.orderBy('revision').execute(), ({ stream }) => stream);
  return (point) =>
    (byStream.get(addressStream(point)) ?? []).map((row) => ({
      pin: referenceTo(row),
      address: JSON.parse(row.address) as PointAddress,
    }));
}

export const addressesProjection: Projection<void> = {
  name: 'addresses',
  tables: [ADDRESSES],
  witnesses: [eventOfEachRow(ADDRESSES)],
  takes: ({ stream }) => isAddressStream(stream),
  async apply({ events, sql }) {
    const rows = events.map((event) => {
      return {
        ...referenceTo(event),
        address: AddressSet.is(event) ? JSON.stringify(AddressSet.read(event).address) : '',
      };
    });
    await put(sql, ADDRESSES, rows);
    for (const { stream, revision } of rows.filter(({ address }) => !address))
      await sql.deleteFrom(ADDRESSES).where('stream', '=', stream).where('revision', '<', revision).execute();
  },
};
