import type { EventReference } from '#event-store/rules';
import { digestOf } from '#rating/rules';
import type { Document } from '../document';
import type { LedgerEvent } from '../ledger/ledger-events';
import { fixInstalments, type NextAppend } from '../runs/issuing';
import { type BillingState, billOf } from '../runs/proposal';

/** Puts a published document back in the ledger. Its own inputs are lost, so it refers to the present ones. */
export function decideRecovery(
  { seller, buyer, ...document }: Document,
  state: BillingState & NextAppend & { readonly customerPin: EventReference },
): LedgerEvent[] {
  const { events, bill } = fixInstalments(billOf(state, document.period), state);
  const gridCompany = document.selfBilled ? buyer : seller;
  const inputs = { customerPin: state.customerPin, pins: bill.rating.references, digest: digestOf(bill) };
  return [...events, { type: 'DocumentIssued', data: { ...document, gridCompany, ...inputs } }];
}
