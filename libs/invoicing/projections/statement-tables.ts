/** Where the statements are, and the documents that wait for one. The ledger's projection fills both. */
import { monthOf } from '#calendar';
import { defineTable, put, type RowOf, type Sql } from '#event-store';
import { owedBy } from '../rules/documents/document';
import { ledgerStream } from '../rules/ledger/ledger-events';
import type { LedgerEntry } from './ledger-entries';

const STATEMENTS = defineTable({
  name: 'statements',
  columns: {
    sequence: 'integer',
    stream: 'text',
    revision: 'integer',
    number: 'text',
    customer: 'text',
    issued: 'text',
  },
  key: ['sequence'],
  indexes: [['number'], ['customer'], ['stream', 'revision']],
});

const UNSTATED = defineTable({
  name: 'unstated_documents',
  columns: {
    stream: 'text',
    customer: 'text',
    number: 'text',
    revision: 'integer',
    contract: 'text',
    amount: 'text',
    issued: 'text',
  },
  key: ['stream', 'customer', 'number'],
});

export const STATEMENT_TABLES = [STATEMENTS, UNSTATED];

export type StatementRow = RowOf<typeof STATEMENTS>;

export async function keepStatements(sql: Sql, entries: readonly LedgerEntry[]): Promise<void> {
  const waiting = entries.flatMap(({ document, event: { reference } }) => {
    if (!document?.collective) return [];
    const [{ customer, number, contract }, { stream, revision }] = [document, reference];
    return { stream, customer, number, revision, contract, amount: owedBy(document), issued: document.issuedOn };
  });
  await put(sql, UNSTATED, waiting);
  const issued = entries.flatMap(({ event }) => (event.type === 'StatementIssued' ? event : []));
  if (issued.length === 0) return;
  const last = await sql.from(STATEMENTS).select('sequence').orderBy('sequence', 'desc').limit(1).executeTakeFirst();
  const rows = issued.map(({ data: { number, customer, issuedOn }, reference: { stream, revision } }, index) => {
    return {
      sequence: (last?.sequence ?? 0) + index + 1,
      stream,
      revision,
      number,
      customer,
      issued: monthOf(issuedOn),
    };
  });
  await sql.insert(STATEMENTS, rows);
  for (const { data, reference } of issued) {
    const own = sql.deleteFrom(UNSTATED).where('stream', '=', reference.stream).where('customer', '=', data.customer);
    await own.where('number', 'in', data.documents).execute();
  }
}

/** The documents that wait for a statement, of the first few customers that have any, or any of this contract. */
export async function loadUnstated(
  sql: Sql,
  { company, contract }: { company: string; contract?: string },
  customers: number,
): Promise<RowOf<typeof UNSTATED>[]> {
  const own = sql.from(UNSTATED).where('stream', '=', ledgerStream(company));
  const first = own
    .select('customer')
    .distinct()
    .where((eb) => eb.and({ contract }))
    .orderBy('customer')
    .limit(customers);
  return own.selectAll().where('customer', 'in', first).orderBy('customer').orderBy('revision').execute();
}

/** Whether any document has been issued that is paid by statement. */
export async function usesStatements(sql: Sql): Promise<boolean> {
  const first = await sql.from(STATEMENTS).select('number').limit(1).executeTakeFirst();
  return (first ?? (await sql.from(UNSTATED).select('number').limit(1).executeTakeFirst())) !== undefined;
}

export function lastStatementOf(sql: Sql, stream: string): Promise<StatementRow | undefined> {
  return sql
    .from(STATEMENTS)
    .selectAll()
    .where('stream', '=', stream)
    .orderBy('revision', 'desc')
    .limit(1)
    .executeTakeFirst();
}

/** A ledger's next statements, after a revision. */
export function statementsAfter(sql: Sql, stream: string, revision: number, limit: number): Promise<StatementRow[]> {
  const rows = sql.from(STATEMENTS).selectAll().where('stream', '=', stream).where('revision', '>', revision);
  return rows.orderBy('revision').limit(limit).execute();
}

export function statementsNumbered(sql: Sql, numbers: readonly string[]): Promise<StatementRow[]> {
  return sql.from(STATEMENTS).selectAll().where('number', 'in', numbers).execute();
}

export interface StatementCriteria {
  readonly customer?: string;
  readonly company?: string;
  /** The month of issue. */
  readonly issued?: string;
}

/** The statements that meet all of the criteria, after the one with this sequence number. */
export function findStatements(
  sql: Sql,
  { customer, company, issued }: StatementCriteria,
  after = 0,
  limit = Number.MAX_SAFE_INTEGER,
): Promise<StatementRow[]> {
  return sql
    .from(STATEMENTS)
    .selectAll()
    .where('sequence', '>', after)
    .where((eb) => eb.and({ customer, stream: company && ledgerStream(company), issued }))
    .orderBy('sequence')
    .limit(limit)
    .execute();
}
