import { type Expression, expressionBuilder, type SqlBool } from 'kysely';
import { groupBy } from '#basics';
import { containing, defineTable, eventOfEachRow, type Projection, put, referenceTo, type Sql } from '#event-store';
import {
  CustomerDescribed,
  CustomerErased,
  customerStream,
  type CustomerVersion,
  isCustomerStream,
  type Recipient,
  RecipientSet,
  type RecipientVersion,
} from '../rules/customer';
import type { Party } from '../rules/party';
import { bareNumber, folded } from '../rules/search';

/** `name` and `org_number` are in the forms that they are searched for in. */
const CUSTOMERS = defineTable({
  name: 'customers',
  columns: { stream: 'text', revision: 'integer', hash: 'text', name: 'text', org_number: 'text', details: 'text' },
  key: ['stream', 'revision'],
});

const RECIPIENTS = defineTable({
  name: 'recipients',
  columns: { stream: 'text', revision: 'integer', hash: 'text', contract: 'text', recipient: 'text' },
  key: ['stream', 'revision'],
  indexes: [['contract']],
});

/** What a customer has set for each of these contracts over time, the present last. */
export async function loadRecipients(
  sql: Sql,
  contracts: readonly string[],
): Promise<(contract: string, customer: string) => RecipientVersion[]> {
  const rows = await sql.from(RECIPIENTS).selectAll().where('contract', 'in', contracts).orderBy('revision').execute();
  const byContract = groupBy(rows, ({ contract }) => contract);
  return (contract, customer) =>
    (byContract.get(contract) ?? [])
      .filter(({ stream }) => stream === customerStream(customer))
      .map((row) => ({ ...(JSON.parse(row.recipient) as Recipient), pin: referenceTo(row) }));
}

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

/** A condition for another table's query: the customer has, or has had, the word in its name or as its number. */
export function isCustomerNamed(sql: Sql, id: Expression<string>, word: string): Expression<SqlBool> {
  const eb = expressionBuilder();
  const named = sql
    .from(CUSTOMERS)
    .select('stream')
    .where((own) => own('name', 'ilike', containing(folded(word))).or('org_number', '=', bareNumber(word) || word));
  return eb(eb(eb.val(customerStream('')), '||', id), 'in', named);
}

export const customersProjection: Projection<void> = {
  name: 'customers',
  tables: [CUSTOMERS, RECIPIENTS],
  version: 2,
  witnesses: [eventOfEachRow(CUSTOMERS), eventOfEachRow(RECIPIENTS)],
  takes: ({ stream }) => isCustomerStream(stream),
  async apply({ events, sql }) {
    const rows = events.flatMap((event) => {
      if (RecipientSet.is(event)) return [];
      const details = CustomerDescribed.is(event) ? CustomerDescribed.read(event).details : null;
      const searched = { name: folded(details?.name ?? ''), org_number: bareNumber(details?.orgNumber ?? '') };
      return { ...referenceTo(event), ...searched, details: JSON.stringify(details) };
    });
    await put(sql, CUSTOMERS, rows);
    const recipients = RecipientSet.among(events).map(({ event, data: { contract, recipient } }) => {
      return { ...referenceTo(event), contract, recipient: JSON.stringify(recipient) };
    });
    await put(sql, RECIPIENTS, recipients);
    for (const { event } of CustomerErased.among(events)) {
      const { stream, revision } = event;
      await sql.deleteFrom(CUSTOMERS).where('stream', '=', stream).where('revision', '<', revision).execute();
      await sql.deleteFrom(RECIPIENTS).where('stream', '=', stream).where('revision', '<', revision).execute();
    }
  },
};
