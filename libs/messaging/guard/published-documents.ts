import { indexBy } from '#basics';
import { readEvents, type Store } from '#event-store';
import { type Document, DocumentIssued, entriesOfNumbers } from '#invoicing';
import type { IncomingRecord } from '../rules/records';
import type { DocumentEvent } from '../rules/topics';

/** Identifies a document. Without a fingerprint, any document of that number counts as the same. */
export interface DocumentId {
  readonly number: string;
  readonly fingerprint?: string;
}

/** The fingerprint leaves the parties out, since a customer may have been erased. */
export function idOf({
  number,
  kind,
  contract,
  period,
  issuedOn,
  total,
}: Omit<Document, 'seller' | 'buyer'>): DocumentId {
  return { number, fingerprint: JSON.stringify([kind, contract, period, issuedOn, total]) };
}

/** A record that is no document of Elnota's has no number to protect, so it is passed over. */
export function documentEventsIn(records: readonly IncomingRecord[]): DocumentEvent[] {
  return records.flatMap(({ value }) => {
    try {
      const event = JSON.parse(String(value)) as DocumentEvent;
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
  const events = await readEvents(store.log, await store.read((sql) => entriesOfNumbers(sql, numbers)));
  const own = indexBy(
    events.map((event) => idOf(DocumentIssued.read(event))),
    ({ number }) => number,
  );
  return documents.filter(
    ({ number, fingerprint }) => !own.has(number) || (fingerprint && fingerprint !== own.get(number)?.fingerprint),
  );
}
