/** What a period comes to now, and how that differs from the invoices that stand. */
import type { Day, Month } from '#calendar';
import { monthsOfPeriod, type RegisteredContract } from '#contracts/rules';
import type { Company, CustomerVersion } from '#parties/rules';
import {
  amountsOf,
  type Bill,
  billPeriod,
  type RatingInputs,
  type Side,
  SIDES,
  type Suspicion,
  type Totals,
} from '#rating/rules';
import { type LedgerState, periodState, type Standing } from '../ledger/ledger-state';

/** All that a contract's periods are judged on. */
export interface ContractSnapshot {
  readonly today: Day;
  readonly company: Company;
  readonly contract: RegisteredContract;
  readonly inputs: RatingInputs;
  /** Absent if none of the hours in `inputs` is suspect. */
  readonly suspicion?: Suspicion;
  readonly ledger: LedgerState;
  /** The present details of the contract's customer, or of one that has an invoice standing. */
  readonly customerOf: (id: string) => CustomerVersion;
}

export type BillingState = Pick<ContractSnapshot, 'contract' | 'inputs' | 'ledger'>;

export interface Proposal {
  readonly bill: Bill;
  /** The sides whose invoice must be issued, credited or replaced. A bill that is blocked has none. */
  readonly sides: readonly Side[];
}

export function billOf({ contract, inputs, ledger }: BillingState, period: Month): Bill {
  const months = monthsOfPeriod(contract, period);
  const bill = billPeriod({ ...inputs, instalmentsIn: (year) => ledger.contract.instalments[year] }, period, {
    waivers: periodState(ledger, period).waivers,
    // A month's manual lines follow it if the contract comes to bill it with the next. Its waivers do not.
    manualLines: months.flatMap((month) => periodState(ledger, month).manualLines),
    outages: ledger.contract.awards?.filter(({ billedIn }) => months.includes(billedIn)) ?? [],
  });
  bill.rating.use(contract.reference);
  return bill;
}

function isSame(standing: Standing | undefined, totals: Totals, customer: string): boolean {
  if (!standing) return totals.lines.length === 0;
  return (
    standing.customer === customer &&
    standing.total === totals.total &&
    JSON.stringify(standing.amounts) === JSON.stringify(amountsOf(totals))
  );
}

export function proposalFor(state: BillingState, period: Month): Proposal {
  const bill = billOf(state, period);
  const { standing } = periodState(state.ledger, period);
  const differs = (side: Side): boolean => !isSame(standing[side], bill[side], state.contract.customer);
  return { bill, sides: bill.blocked ? [] : SIDES.filter(differs) };
}
