import { indexBy } from '#basics';
import { readEvents, type Store } from '#event-store';
import { type Document, DocumentIssued, entriesOfNumbers, type EntryRow } from '#invoicing';
import type { IncomingRecord } from './rules/records';
import type { DocumentEvent } from './rules/topics';

/** A record that is no document of Elnota's has no number to protect, so it is passed over. */
function eventsIn(records: readonly IncomingRecord[]): DocumentEvent[] {
  return records.flatMap(({ value }) => {
    try {
      const event = JSON.parse(String(value)) as DocumentEvent;
      return typeof event.data.number === 'string' && event.type.startsWith('se.elnota.') ? event : [];
    } catch {
      return [];
    }
  });
}

/** Not the parties, since a customer may have been erased. */
function essenceOf({ kind, contract, period, issuedOn, total }: Omit<Document, 'seller' | 'buyer'>): string {
  return JSON.stringify([kind, contract, period, issuedOn, total]);
}

/** Where the ledger has the documents with these numbers, for those that it has. */
export function entriesOf(store: Store, numbers: readonly string[]): Promise<EntryRow[]> {
  return store.read((sql) => entriesOfNumbers(sql, numbers));
}

/** Those of these records of the invoice topic whose number the ledger lacks, or has given to another document. */
export async function notInLedger(store: Store, records: readonly IncomingRecord[]): Promise<DocumentEvent[]> {
  const events = eventsIn(records);
  const numbers = events.map(({ data }) => data.number);
  const entries = await entriesOf(store, numbers);
  const stored = (await readEvents(store.log, entries)).map((event) => DocumentIssued.read(event));
  const byNumber = indexBy(stored, ({ number }) => number);
  return events.filter(({ data }) => {
    const own = byNumber.get(data.number);
    return !own || essenceOf(own) !== essenceOf(data);
  });
}
