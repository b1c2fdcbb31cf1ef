import { type Bill, CALCULATION, digestOf, tookLackingNamesAsZero } from '#rating/rules';
import { InstalmentsFixed } from '../ledger/ledger-events';
import type { IssuedBill } from '../referenced-inputs';

/** Whether a document differs from the new bill only because an older version of the calculation issued it. */
export function isOnlyRecalculated(earlier: IssuedBill, bill: Bill): boolean {
  const { calculation, customer, pins } = earlier.document;
  if (calculation === CALCULATION || customer !== bill.rating.contract.customer) return false;
  if (digestOf(earlier.bill) === digestOf(bill)) return true;
  // A calculation that took earlier months to be 0 did not refer to their readings, so its inputs cannot give the new
  // bill. It is then enough that they all still apply, and that no waiver or manual line has been added.
  if (!tookLackingNamesAsZero(calculation) || !bill.rating.usedNewerNames) return false;
  const instalments = earlier.events.filter((event) => InstalmentsFixed.is(event));
  const applying = new Set([...bill.rating.references, ...instalments].map(({ hash }) => hash));
  const referenced = new Set(pins.map(({ hash }) => hash));
  const { waivers, manualLines, outages } = bill.adjustments;
  return (
    pins.every(({ hash }) => applying.has(hash)) &&
    [...waivers, ...manualLines, ...outages].every(({ reference }) => referenced.has(reference.hash))
  );
}
