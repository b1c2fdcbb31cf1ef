import { digestOf } from '#rating/rules';
import type { PublishedDocument, StoredDocument } from '../documents/document';
import type { LedgerEvent } from '../ledger/ledger-events';
import { fixInstalments, type NextAppend } from '../runs/issuing';
import { type BillingState, billOf } from '../runs/proposal';

/** Puts a published document back in the ledger. Its own inputs are lost, so it refers to the present ones. */
export function decideRecovery(
  { seller, buyer, reference, invoiceAddress, facilityAddress, paymentReference, ...document }: PublishedDocument,
  state: BillingState & NextAppend,
  personal: Pick<StoredDocument, 'customerPin' | 'recipientPin' | 'addressPin'>,
): LedgerEvent[] {
  const { events, bill } = fixInstalments(billOf(state, document.period), state);
  const gridCompany = document.selfBilled ? buyer : seller;
  const inputs = { ...personal, pins: bill.rating.references, digest: digestOf(bill) };
  return [...events, { type: 'DocumentIssued', data: { ...document, gridCompany, ...inputs } }];
}
