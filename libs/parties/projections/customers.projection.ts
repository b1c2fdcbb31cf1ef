import { type Expression, expressionBuilder, type SqlBool } from 'kysely';
import { groupBy } from '#basics';
import { containing, defineTable, eventOfEachRow, type Projection, put, referenceTo, type Sql } from '#event-store';
import { CustomerDescribed, CustomerErased, customerStream, type CustomerVersion } from '../rules/customer';
import type { Party } from '../rules/party';

/** `name` is in lower case, for searching. */
const CUSTOMERS = defineTable({
  name: 'customers',
  columns: { stream: 'text', revision: 'integer', hash: 'text', name: 'text', details: 'text' },
  key: ['stream', 'revision'],
});

/** Each of these customers' details over time, the present ones last. */
export async function loadCustomers(
  sql: Sql,
  customers: readonly string[],
): Promise<(customer: string) => CustomerVersion[]> {
  const rows = await sql
    .from(CUSTOMERS)
    .selectAll()
    .where('stream', 'in', customers.map(customerStream))
    .orderBy('stream')
    .orderBy('revision')
    .execute();
  const versions = groupBy(
    rows.map((row) => ({ reference: referenceTo(row), details: JSON.parse(row.details) as Party | null })),
    ({ reference }) => reference.stream,
  );
  return (customer) => versions.get(customerStream(customer)) ?? [];
}

/** A condition for another table's query: the customer with this id has, or has had, the text in its name. */
export function isCustomerNamed(sql: Sql, id: Expression<string>, text: string): Expression<SqlBool> {
  const eb = expressionBuilder();
  const named = sql.from(CUSTOMERS).select('stream').where('name', 'ilike', containing(text.toLowerCase()));
  return eb(eb(eb.val(customerStream('')), '||', id), 'in', named);
}

export const customersProjection: Projection<void> = {
  name: 'customers',
  tables: [CUSTOMERS],
  witnesses: [eventOfEachRow(CUSTOMERS)],
  takes: (event) => CustomerDescribed.is(event) || CustomerErased.is(event),
  async apply({ events, sql }) {
    const rows = events.map((event) => {
      const details = CustomerDescribed.is(event) ? CustomerDescribed.read(event).details : null;
      return { ...referenceTo(event), name: details?.name.toLowerCase() ?? '', details: JSON.stringify(details) };
    });
    await put(sql, CUSTOMERS, rows);
    for (const { event } of CustomerErased.among(events)) {
      await sql
        .deleteFrom(CUSTOMERS)
        .where('stream', '=', event.stream)
        .where('revision', '<', event.revision)
        .execute();
    }
  },
};
