import { NotFound, present, quoted, unique } from '#basics';
import { type EventLog, type LoggedEvent, readEvents, type Sql } from '#event-store';
import { loadAddresses } from '#metering';
import { loadCustomers, loadRecipients, type Party } from '#parties';
import { entriesOfNumbers } from '../projections/ledger-entries';
import { type Document, documentFrom, type StoredDocument } from '../rules/documents/document';
import { DocumentIssued } from '../rules/ledger/ledger-events';

type Addressed = Pick<StoredDocument, 'number' | 'customer' | 'customerPin'>;

/** Gives the customer's details as they were when one of these was issued, unless they have been erased. */
export async function loadPinnedCustomers(
  sql: Sql,
  all: readonly Addressed[],
): Promise<(of: Addressed) => Party | null | undefined> {
  const versionsOf = await loadCustomers(sql, unique(all.map(({ customer }) => customer)));
  return ({ number, customer, customerPin }) => {
    // An erasure removes the referenced version and leaves a later one. If there is neither, the read models lag.
    const found = versionsOf(customer).find(({ reference }) => reference.revision >= customerPin.revision);
    return present(found, `the customer of ${number}`).reference.hash === customerPin.hash ? found?.details : undefined;
  };
}

/** `DocumentIssued` events as the public documents, each with its personal details as they were when it was issued. */
export async function showDocuments(sql: Sql, events: readonly LoggedEvent[]): Promise<Document[]> {
  const stored = events.map((event) => DocumentIssued.read(event));
  const customerOf = await loadPinnedCustomers(sql, stored);
  const recipientsOf = await loadRecipients(
    sql,
    unique(stored.flatMap((one) => (one.recipientPin ? one.contract : []))),
  );
  const addressesOf = await loadAddresses(
    sql,
    unique(stored.flatMap((one) => (one.addressPin ? one.meteringPoint : []))),
  );
  return stored.map((document) => {
    const { contract, customer, meteringPoint, recipientPin, addressPin } = document;
    return documentFrom(document, {
      customer: customerOf(document),
      recipient: recipientsOf(contract, customer).find(({ pin }) => pin.hash === recipientPin?.hash),
      facilityAddress: addressesOf(meteringPoint).find(({ pin }) => pin.hash === addressPin?.hash)?.address,
    });
  });
}

export async function findDocumentEvent(sql: Sql, log: EventLog, number: string): Promise<LoggedEvent> {
  const [event] = await readEvents(log, await entriesOfNumbers(sql, [number]));
  if (!event) throw new NotFound(`there is no document ${quoted(number)}`);
  return event;
}
