import { type Bill, digestOf, tookLackingNamesAsZero } from '#rating/rules';
import type { StoredDocument } from '../document';
import { InstalmentsFixed } from '../ledger/ledger-events';
import type { PinnedBill } from '../pinned-inputs';

/**
 * Whether nothing but the calculation has changed since a document was issued. Its pinned inputs then give the bill.
 * If it took earlier months to be 0 it did not pin them, so then it is enough that all that it did pin still holds.
 */
export function hasSameInputs(earlier: PinnedBill & { readonly document: StoredDocument }, bill: Bill): boolean {
  if (digestOf(earlier.bill) === digestOf(bill)) return true;
  const { calculation, pins } = earlier.document;
  if (!tookLackingNamesAsZero(calculation) || !bill.rating.hasBorrowed) return false;
  const refixed = InstalmentsFixed.among(earlier.events).map(({ event }) => event);
  const holding = new Set([...bill.rating.pins, ...refixed].map(({ hash }) => hash));
  const pinned = new Set(pins.map(({ hash }) => hash));
  const { waivers, manualLines } = bill.adjustments;
  return (
    pins.every(({ hash }) => holding.has(hash)) && [...waivers, ...manualLines].every(({ pin }) => pinned.has(pin.hash))
  );
}
