/** Whether a period's bill is issued, held, or already stands. */
import { grouped, money, unique } from '#basics';
import { addMonths, type Month } from '#calendar';
import { type Company, companyLacks, customerLacks, type Party } from '#parties/rules';
import { amountsOf, type Bill, decidedByEstimates, digestOf, type Side, SIDES, type Totals } from '#rating/rules';
import type { RecordedHold } from '../ledger/ledger-events';
import { owedOn, type PeriodState, type Standing } from '../ledger/ledger-state';

export interface Circumstances {
  readonly company: Company;
  /** Null if erased. */
  readonly customer: Party | null;
  readonly dispute?: string;
  stateOf(period: Month): PeriodState;
}

export function isSame(standing: Standing | undefined, totals: Totals): boolean {
  if (!standing) return totals.lines.length === 0;
  return standing.total === totals.total && JSON.stringify(standing.amounts) === JSON.stringify(amountsOf(totals));
}

/** The invoices of the period that must be issued, credited or replaced. */
export function changedSides(bill: Bill, { standing }: PeriodState): Side[] {
  const { customer } = bill.rating.contract;
  return SIDES.filter(
    (side) => !isSame(standing[side], bill[side]) || (standing[side]?.customer ?? customer) !== customer,
  );
}

/** The period before and the same period a year earlier, where an invoice stands for them. */
export function historyOf(
  bill: Bill,
  { stateOf }: Pick<Circumstances, 'stateOf'>,
): Record<'previous' | 'lastYear', PeriodState | undefined> {
  const billed = (back: number): PeriodState | undefined => {
    const state = stateOf(addMonths(bill.period, -back));
    return SIDES.some((side) => state.standing[side]) ? state : undefined;
  };
  return { previous: billed(bill.months.length || 1), lastYear: billed(12) };
}

/** Loads go with the seasons, so an invoice is odd only if it is like neither of the two that it is held against. */
function departure(bill: Bill, circumstances: Circumstances): string | undefined {
  const limit = circumstances.company.reviewLimitPercent;
  if (limit === undefined || bill.months.length === 0) return undefined;
  const history = Object.values(historyOf(bill, circumstances)).flatMap((state) =>
    state ? owedOn(state.standing) : [],
  );
  const departs =
    history.length > 0 &&
    history.every((owed) => owedOn(bill).minus(owed).abs().times(100).gt(owed.abs().times(limit)));
  if (!departs) return undefined;
  return `${grouped(money(owedOn(bill)))} departs by more than ${limit} % from ${history.map((owed) => grouped(money(owed))).join(' and ')} before`;
}

function backBilling(bill: Bill, { standing }: PeriodState): string | undefined {
  const { customer, business } = bill.rating.contract;
  if (business || !SIDES.some((side) => standing[side]?.customer === customer)) return undefined;
  const raise = owedOn(bill).minus(owedOn(standing));
  return raise.gt(0) ? `the correction raises what a consumer owes by ${grouped(money(raise))}` : undefined;
}

function lackingDetails(bill: Bill, { company, customer }: Circumstances): string | undefined {
  if (SIDES.every((side) => bill[side].lines.length === 0)) return undefined;
  if (!customer) return "the customer's name has been erased";
  if (!company.holdIncomplete) return undefined;
  const lacks = {
    'the grid company': companyLacks(company),
    'the customer': customerLacks(customer, bill.rating.contract.business, bill.compensation.vat !== '0.00'),
  };
  return (
    Object.entries(lacks)
      .flatMap(([party, fields]) => (fields.length > 0 ? `${party} has no ${fields.join(', ')}` : []))
      .join('; ') || undefined
  );
}

/** What holds a bill that has something to issue. The first reason that applies is given. */
export function holdOf(bill: Bill, circumstances: Circumstances): RecordedHold | undefined {
  if (circumstances.dispute !== undefined) return { reason: 'disputed', detail: circumstances.dispute };
  const lacking = lackingDetails(bill, circumstances);
  if (lacking) return { reason: 'missing-details', detail: lacking };
  const state = circumstances.stateOf(bill.period);
  const marked = unique(bill.charges.filter(({ line }) => line.needsApproval).map(({ line }) => line.code));
  const estimated = decidedByEstimates(bill);
  const detail = [
    marked.length > 0 && `${marked.join(', ')} is billed only when a person approves`,
    estimated.length > 0 && `an estimated hour decides ${estimated.join(', ')}`,
    backBilling(bill, state),
    departure(bill, circumstances),
  ]
    .filter(Boolean)
    .join('; ');
  if (!detail || state.approved === digestOf(bill)) return undefined;
  return { reason: 'needs-approval', detail, digest: digestOf(bill), owed: money(owedOn(bill)) };
}

/** What a run would hold the period for. Nothing holds a bill that already stands. */
export function presentHold(bill: Bill, circumstances: Circumstances): RecordedHold | undefined {
  if (bill.blocked) return bill.blocked;
  return changedSides(bill, circumstances.stateOf(bill.period)).length > 0 ? holdOf(bill, circumstances) : undefined;
}

export function isSameHold(one: RecordedHold | undefined, other: RecordedHold | undefined): boolean {
  return one?.reason === other?.reason && one?.detail === other?.detail && one?.digest === other?.digest;
}
