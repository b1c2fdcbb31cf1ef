import { NotFound, present, quoted, unique } from '#basics';
import { type EventLog, type LoggedEvent, readEvents, type Sql } from '#event-store';
import { loadCustomers } from '#parties';
import { entriesOfNumbers } from '../projections/ledger-entries';
import { type Document, documentFrom } from '../rules/document';
import { DocumentIssued } from '../rules/ledger/ledger-events';

/** `DocumentIssued` events as the public documents, each with its customer's details as they were when it was issued. */
export async function showDocuments(sql: Sql, events: readonly LoggedEvent[]): Promise<Document[]> {
  const stored = events.map((event) => DocumentIssued.read(event));
  const versionsOf = await loadCustomers(sql, unique(stored.map(({ customer }) => customer)));
  return stored.map((document) => {
    const versions = versionsOf(document.customer);
    // An erasure removes the referenced version and leaves a later one. If there is neither, the read models lag.
    present(
      versions.find(({ reference }) => reference.revision >= document.customerPin.revision),
      `the customer of ${document.number}`,
    );
    return documentFrom(
      document,
      versions.find(({ reference }) => reference.hash === document.customerPin.hash)?.details,
    );
  });
}

export async function findDocumentEvent(sql: Sql, log: EventLog, number: string): Promise<LoggedEvent> {
  const [event] = await readEvents(log, await entriesOfNumbers(sql, [number]));
  if (!event) throw new NotFound(`there is no document ${quoted(number)}`);
  return event;
}
