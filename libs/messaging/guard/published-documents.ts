import { indexBy } from '#basics';
import { readEvents, type Store } from '#event-store';
import {
  DocumentIssued,
  entriesOfNumbers,
  type PublishedDocument,
  type Statement,
  StatementIssued,
  statementsNumbered,
  usesStatements,
} from '#invoicing';
import type { IncomingRecord } from '../rules/records';

/** The topics whose records have numbers that must never be given out again. */
export type NumberedTopic = 'invoices' | 'statements';

/** A store that has issued nothing to be paid by statement cannot have published one, or else lacks its documents. */
export async function numberedTopics(store: Store): Promise<NumberedTopic[]> {
  return (await store.read(usesStatements)) ? ['invoices', 'statements'] : ['invoices'];
}

type Numbered =
  | Pick<PublishedDocument, 'number' | 'kind' | 'contract' | 'period' | 'issuedOn' | 'total'>
  | Pick<Statement, 'number' | 'customer' | 'issuedOn' | 'total'>;

/** A record of a document or a statement, whose fields have not been checked. */
export interface NumberedEvent {
  readonly id: string;
  readonly type: string;
  readonly data: Numbered;
}

/** Identifies a document or a statement. Without a fingerprint, any document of that number counts as the same. */
export interface DocumentId {
  readonly number: string;
  readonly fingerprint?: string;
}

/** The fingerprint leaves the parties out, since a customer may have been erased. */
export function idOf(data: Numbered): DocumentId {
  const subject = 'kind' in data ? [data.kind, data.contract, data.period] : [data.customer];
  return { number: data.number, fingerprint: JSON.stringify([...subject, data.issuedOn, data.total]) };
}

/** A record that is no document of Elnota's has no number to protect, so it is passed over. */
export function documentEventsIn(records: readonly IncomingRecord[]): NumberedEvent[] {
  return records.flatMap(({ value }) => {
    try {
      const event = JSON.parse(String(value)) as NumberedEvent;
      return typeof event.data.number === 'string' && event.type.startsWith('se.elnota.') ? event : [];
    } catch {
      return [];
    }
  });
}

/** Those of the documents whose number the ledger lacks, or has given to another document. */
export async function notInLedger<T extends DocumentId>(store: Store, documents: readonly T[]): Promise<T[]> {
  if (documents.length === 0) return [];
  const numbers = documents.map(({ number }) => number);
  const places = await store.read(async (sql) => [
    ...(await entriesOfNumbers(sql, numbers)),
    ...(await statementsNumbered(sql, numbers)),
  ]);
  const events = await readEvents(store.log, places);
  const own = indexBy(
    events.map((event) => idOf((DocumentIssued.is(event) ? DocumentIssued : StatementIssued).read(event))),
    ({ number }) => number,
  );
  return documents.filter(
    ({ number, fingerprint }) => !own.has(number) || (fingerprint && fingerprint !== own.get(number)?.fingerprint),
  );
}
