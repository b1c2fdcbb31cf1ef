import { unique } from '#basics/collections';
import { NotFound, present, quoted } from '#basics/refusal';
import { loadCustomers } from '#contracts/customers.projection';
import type { EventLog } from '#event-store/event-log';
import { readEvents } from '#event-store/read-events';
import type { LoggedEvent } from '#event-store/rules/event';
import type { Sql } from '#event-store/sql/database';
import { entriesOfNumbers } from './ledger-entries';
import { type Document, shown } from './rules/document';
import { DocumentIssued } from './rules/ledger-events';

/** `DocumentIssued` events as the public documents, each with its customer's details as they were when it was issued. */
export async function showDocuments(sql: Sql, events: readonly LoggedEvent[]): Promise<Document[]> {
  const stored = events.map((event) => DocumentIssued.read(event));
  const versionsOf = await loadCustomers(sql, unique(stored.map(({ customer }) => customer)));
  return stored.map((document) => {
    const versions = versionsOf(document.customer);
    // Only an erasure takes a pinned version away, and it leaves a later one. Without that, the read models are behind.
    present(
      versions.find(({ pin }) => pin.revision >= document.customerPin.revision),
      `the customer of ${document.number}`,
    );
    return shown(document, versions.find(({ pin }) => pin.hash === document.customerPin.hash)?.details);
  });
}

export async function findDocumentEvent(sql: Sql, log: EventLog, number: string): Promise<LoggedEvent> {
  const [event] = await readEvents(log, await entriesOfNumbers(sql, [number]));
  if (!event) throw new NotFound(`there is no document ${quoted(number)}`);
  return event;
}
