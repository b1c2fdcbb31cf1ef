import { groupBy } from '#basics/collections';
import type { Projection } from '#event-store/projection';
import { type Pin, pinOf } from '#event-store/rules/event';
import { put, type Sql, type Table } from '#event-store/sql/database';
import { CustomerDescribed, CustomerErased, customerStream, isCustomerStream } from './rules/events';
import type { Party } from './rules/party';

export interface CustomerVersion {
  readonly pin: Pin;
  /** Null once erased. */
  readonly details: Party | null;
}

/** `name` is in lower case, for searching. */
type CustomerRow = Pin & { name: string; details: string };

const CUSTOMERS: Table<CustomerRow> = {
  name: 'customers',
  columns: { stream: 'text', revision: 'integer', hash: 'text', name: 'text', details: 'text' },
  key: ['stream', 'revision'],
};

/** Each of these customers' details over time, the present ones last. */
export async function loadCustomers(
  sql: Sql,
  customers: readonly string[],
): Promise<(customer: string) => CustomerVersion[]> {
  const rows = await sql.all<CustomerRow>(
    'SELECT * FROM customers WHERE stream = ANY(?) ORDER BY stream, revision',
    customers.map(customerStream),
  );
  const versions = groupBy(
    rows.map((row) => ({ pin: pinOf(row), details: JSON.parse(row.details) as Party | null })),
    ({ pin }) => pin.stream,
  );
  return (customer) => versions.get(customerStream(customer)) ?? [];
}

export const customersProjection: Projection<void> = {
  tables: [CUSTOMERS],
  async apply({ events, sql }) {
    const rows = events
      .filter(({ stream }) => isCustomerStream(stream))
      .filter((event) => CustomerDescribed.is(event) || CustomerErased.is(event))
      .map((event) => {
        const details = CustomerDescribed.is(event) ? CustomerDescribed.read(event).details : null;
        return { ...pinOf(event), name: details?.name.toLowerCase() ?? '', details: JSON.stringify(details) };
      });
    await put(sql, CUSTOMERS, rows);
    for (const { event } of CustomerErased.among(events)) {
      await sql.run('DELETE FROM customers WHERE stream = ? AND revision < ?', event.stream, event.revision);
    }
  },
};
