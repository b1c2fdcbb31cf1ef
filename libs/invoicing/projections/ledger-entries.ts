/** The index of the ledgers' events, which the ledger's projection fills, and every query on it. */
import { type Month, monthOf } from '#calendar';
import { contractIdsOfCustomer } from '#contracts/projections';
import { countRows, defineTable, type LoggedEvent, type RowOf, type Sql } from '#event-store';
import type { StoredDocument } from '../rules/documents/document';
import {
  InvoiceStands,
  ledgerStream,
  type OfPeriod,
  readLedgerEvent,
  type RecordedEvent,
  StandEnded,
  StandWithdrawn,
} from '../rules/ledger/ledger-events';

/** Says where in the log each ledger event is, and holds no amounts. A column that does not apply is empty. */
export const ENTRIES = defineTable({
  name: 'ledger_entries',
  columns: {
    /** Its place among all ledgers' events. */
    sequence: 'integer',
    stream: 'text',
    revision: 'integer',
    hash: 'text',
    type: 'text',
    contract: 'text',
    period: 'text',
    number: 'text',
    customer: 'text',
    /** The month that a document was issued in, or a stand decided in. */
    issued: 'text',
  },
  key: ['sequence'],
  indexes: [['contract'], ['number'], ['period'], ['issued']],
});

export type EntryRow = RowOf<typeof ENTRIES>;

/** A ledger event, with what it is about. The period is empty if it concerns the whole contract, and a statement has neither. */
export interface LedgerEntry extends OfPeriod {
  readonly event: RecordedEvent;
  readonly document?: StoredDocument;
}

export function entryOf(logged: LoggedEvent): LedgerEntry {
  const event = readLedgerEvent(logged);
  const { type, data } = event;
  const period = 'period' in data ? data.period : '';
  const contract = 'contract' in data ? data.contract : '';
  return { event, contract, period, document: type === 'DocumentIssued' ? data : undefined };
}

export async function addEntries(sql: Sql, entries: readonly LedgerEntry[]): Promise<void> {
  const last = await sql.from(ENTRIES).select('sequence').orderBy('sequence', 'desc').limit(1).executeTakeFirst();
  const rows = entries.map(({ event, contract, period, document }, index) => ({
    sequence: (last?.sequence ?? 0) + index + 1,
    ...event.reference,
    type: event.type,
    contract,
    period,
    number: document?.number ?? '',
    customer: document?.customer ?? '',
    issued: monthOf(document?.issuedOn ?? ('decidedOn' in event.data ? event.data.decidedOn : '')),
  }));
  await sql.insert(ENTRIES, rows);
}

/** The entries of all of these contracts' ledger events, in order. */
export function entriesOfContracts(sql: Sql, contracts: readonly string[]): Promise<EntryRow[]> {
  return sql.from(ENTRIES).selectAll().where('contract', 'in', contracts).orderBy('sequence').execute();
}

/** The entries of the documents with these numbers, for those that exist. */
export function entriesOfNumbers(sql: Sql, numbers: readonly string[]): Promise<EntryRow[]> {
  return sql.from(ENTRIES).selectAll().where('number', 'in', numbers).where('number', '<>', '').execute();
}

export interface DocumentCriteria {
  readonly contract?: string;
  readonly customer?: string;
  readonly company?: string;
  readonly period?: Month;
  /** The month of issue, which the books go by. */
  readonly issued?: Month;
}

/** The entries of the next documents that meet all of the criteria, after the entry with this sequence number. */
export function findDocumentEntries(
  sql: Sql,
  { contract, customer, company, period, issued }: DocumentCriteria,
  after: number,
  limit: number,
): Promise<EntryRow[]> {
  let query = sql
    .from(ENTRIES)
    .selectAll()
    .where('sequence', '>', after)
    .where('number', '<>', '')
    .where((eb) => eb.and({ contract, customer, stream: company && ledgerStream(company), period, issued }));
  // The entries have no index by customer, so a customer's are found through the contracts.
  if (customer !== undefined) query = query.where('contract', 'in', contractIdsOfCustomer(sql, customer));
  return query.orderBy('sequence').limit(limit).execute();
}

/** The entries of the next events that begin or end a stand, by period or by the month in which they were decided. */
export function findStandEntries(
  sql: Sql,
  { company, period, issued }: Pick<DocumentCriteria, 'company' | 'period' | 'issued'>,
  after: number,
  limit: number,
): Promise<EntryRow[]> {
  return sql
    .from(ENTRIES)
    .selectAll()
    .where('sequence', '>', after)
    .where('type', 'in', [InvoiceStands.name, StandEnded.name, StandWithdrawn.name])
    .where((eb) => eb.and({ stream: company && ledgerStream(company), period, issued }))
    .orderBy('sequence')
    .limit(limit)
    .execute();
}

/** How many documents a ledger's stream has after this revision. */
export function countDocumentsAfter(sql: Sql, stream: string, revision: number): Promise<number> {
  return countRows(
    sql.from(ENTRIES).where('stream', '=', stream).where('revision', '>', revision).where('number', '<>', ''),
  );
}

/** The last period before this month that any ledger has an event for. */
export async function lastSettledPeriod(sql: Sql, before: Month): Promise<Month | undefined> {
  const row = await sql
    .from(ENTRIES)
    .select('period')
    .where('period', '>', '')
    .where('period', '<', before)
    .orderBy('period', 'desc')
    .limit(1)
    .executeTakeFirst();
  return row?.period;
}
