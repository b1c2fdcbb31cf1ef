/** What a correction does to what the customer owes. Compensation for outages is set off against nothing. */
import { Decimal, sum, unique, ZERO } from '#basics';
import type { Month } from '#calendar';
import { type Bill, SIDES } from '#rating/rules';
import { compensatedOn, isOfSameOutage, type LedgerState, owedOn, periodState } from '../ledger/ledger-state';

export interface Raise {
  /** How much more the customer would owe, apart from compensation that is new or goes to another invoice. */
  readonly amount: Decimal;
  /** Whether there is such compensation. It would be paid twice or never if the correction were left unissued. */
  readonly placesCompensation: boolean;
  /** Whether it bills other months than the invoices that stand, as when a contract is cancelled or its billing changes. */
  readonly regroupsMonths: boolean;
}

const monthsOf = (items: readonly { readonly month: Month }[]): string =>
  unique(items.map(({ month }) => month)).join();

/** Undefined unless an invoice stands, and is the same customer's. */
export function raiseOf(bill: Bill, ledger: LedgerState): Raise | undefined {
  const { standing } = periodState(ledger, bill.period);
  const invoices = SIDES.flatMap((side) => standing[side] ?? []);
  if (invoices.length === 0 || invoices.some(({ customer }) => customer !== bill.rating.contract.customer))
    return undefined;
  const elsewhere = (ledger.contract.awards ?? []).filter(
    ({ billedIn }) => !bill.months.some(({ month }) => month === billedIn),
  );
  const paid = standing.fees?.compensated ?? [];
  const moved = paid.filter((one) => elsewhere.some((award) => isOfSameOutage(one, award)));
  const total = (all: typeof paid): Decimal => sum(all.map(({ amount }) => amount));
  const added = Decimal.min(
    ZERO,
    total(compensatedOn(bill.fees) ?? [])
      .minus(total(paid))
      .plus(total(moved)),
  );
  return {
    amount: owedOn(bill).minus(owedOn(standing)).plus(total(moved)).minus(added),
    placesCompensation: moved.length > 0 || !added.isZero(),
    regroupsMonths: invoices.some(({ energy }) => monthsOf(energy) !== monthsOf(bill.months)),
  };
}
