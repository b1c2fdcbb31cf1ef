/** What holds an invoice. */
import { grouped, money, unique } from '#basics';
import { addMonths } from '#calendar';
import type { Suspect } from '#metering/rules';
import { companyLacks, customerLacks } from '#parties/rules';
import { type Bill, decidedByEstimates, decidedBySuspects, digestOf, SIDES, suspectsThatHold } from '#rating/rules';
import { raiseOf } from '../corrections/raise';
import { ageOf, knownStand } from '../corrections/stands';
import {
  APPROVAL_CAUSES,
  type ApprovalCause,
  type LedgerEvent,
  type OfPeriod,
  type RecordedHold,
} from '../ledger/ledger-events';
import { type LedgerState, owedOn, periodState, type PeriodState } from '../ledger/ledger-state';
import type { ContractSnapshot, Proposal } from './proposal';

const MAX_NAMED_SUSPECTS = 3;

type History = Record<'standing' | 'previous' | 'lastYear', PeriodState['standing'] | undefined>;

/** The invoices that stand for the bill's own period, for the period before and for the same period last year. */
export function historyOf(bill: Bill, ledger: LedgerState): History {
  const invoices = (monthsBack: number): PeriodState['standing'] | undefined => {
    const { standing } = periodState(ledger, addMonths(bill.period, -monthsBack));
    return SIDES.some((side) => standing[side]) ? standing : undefined;
  };
  return {
    standing: invoices(0),
    previous: invoices(unique(bill.months.map(({ month }) => month)).length || 1),
    lastYear: invoices(12),
  };
}

/** Loads follow the seasons, so an invoice is unusual only if it is like neither the last one nor last year's. */
function pastReviewLimit(bill: Bill, { company, ledger }: ContractSnapshot): string | undefined {
  const limit = company.reviewLimitPercent;
  if (limit === undefined || bill.months.length === 0) return undefined;
  const { previous, lastYear } = historyOf(bill, ledger);
  const earlier = [previous, lastYear].flatMap((invoices) => (invoices ? owedOn(invoices) : []));
  const now = owedOn(bill);
  if (earlier.length === 0 || earlier.some((owed) => now.minus(owed).abs().times(100).lte(owed.abs().times(limit))))
    return undefined;
  return `${grouped(money(now))} departs by more than ${limit} % from ${earlier.map((owed) => grouped(money(owed))).join(' and ')} before`;
}

/** The law limits how a consumer may be billed after the fact, so a person must look at it. */
function backBilling(bill: Bill, snapshot: ContractSnapshot): string | undefined {
  const raise = snapshot.contract.business ? undefined : raiseOf(bill, snapshot.ledger);
  if (!raise?.amount.gt(0)) return undefined;
  const months = ageOf(bill, snapshot);
  const age = ['less than a month', 'a month'][months] ?? `${months} months`;
  const aside = raise.placesCompensation ? ', apart from compensation for an outage' : '';
  return `the correction raises what a consumer owes by ${grouped(money(raise.amount))}${aside}, for a period that ended ${age} ago`;
}

function missingDetails(bill: Bill, { company, contract, customerOf }: ContractSnapshot): string | undefined {
  // A period that is only credited needs no details. A failed calculation has no lines either, but it will get some.
  if (!bill.blocked && SIDES.every((side) => bill[side].lines.length === 0)) return undefined;
  const customer = customerOf(contract.customer).details;
  if (!customer) return "the customer's name has been erased";
  if (!company.holdIncomplete) return undefined;
  const lacks = Object.entries({
    'the grid company': companyLacks(company),
    'the customer': customerLacks(customer, contract.business, bill.compensation.vat !== '0.00'),
  }).flatMap(([party, fields]) => (fields.length > 0 ? `${party} has no ${fields.join(', ')}` : []));
  return lacks.join('; ') || undefined;
}

/** Names the first few hours, each with its check. */
function suspectsText(suspects: readonly Suspect[], { contract }: ContractSnapshot): string {
  const named = suspects.slice(0, MAX_NAMED_SUSPECTS).map(({ check, text, point }) => {
    return `${check}${point === contract.meteringPoint ? '' : ` at ${point}`}: ${text}`;
  });
  const more = suspects.length - named.length;
  return [...named, ...(more > 0 ? [`and ${grouped(more)} more`] : [])].join('; ');
}

function suspectHours(bill: Bill, snapshot: ContractSnapshot): string[] {
  const { suspicion } = snapshot;
  if (!suspicion) return [];
  const [own, deciding] = [suspectsThatHold(bill, suspicion), decidedBySuspects(bill, suspicion)];
  const suspects = unique([...deciding.suspects, ...own]);
  const cause =
    deciding.codes.length > 0 ? `a suspect hour decides ${deciding.codes.join(', ')}` : 'an hour is suspect';
  return suspects.length > 0 ? [`${cause} (${suspectsText(suspects, snapshot)})`] : [];
}

function approvalNeeded(bill: Bill, snapshot: ContractSnapshot): RecordedHold | undefined {
  const state = periodState(snapshot.ledger, bill.period);
  const marked = unique(bill.charges.filter(({ line }) => line.needsApproval).map(({ line }) => line.code));
  const estimated = decidedByEstimates(bill);
  const found: Record<ApprovalCause, (string | false | undefined)[]> = {
    line: [marked.length > 0 && `${marked.join(', ')} is billed only when a person approves`],
    estimate: [
      estimated.length > 0 && `an estimated hour decides ${estimated.join(', ')}`,
      ...bill.months.map(
        ({ month, determinants }) => determinants.isEstimatedAsZero && `${month} is estimated as 0 throughout`,
      ),
    ],
    suspect: suspectHours(bill, snapshot),
    'back-billing': [backBilling(bill, snapshot)],
    'review-limit': [pastReviewLimit(bill, snapshot)],
  };
  const causes = APPROVAL_CAUSES.filter((cause) => found[cause].some(Boolean));
  if (causes.length === 0 || state.approved === digestOf(bill)) return undefined;
  const detail = unique(causes.flatMap((cause) => found[cause].filter(Boolean))).join('; ');
  const billedBefore = raiseOf(bill, snapshot.ledger) && money(owedOn(state.standing));
  return { reason: 'needs-approval', detail, causes, digest: digestOf(bill), owed: money(owedOn(bill)), billedBefore };
}

/** The first of `HOLD_REASONS` that applies. Nothing holds a period whose invoices stand as they should, or are left to. */
export function holdOf({ bill, sides }: Proposal, snapshot: ContractSnapshot): RecordedHold | undefined {
  const { blocked } = bill;
  if (blocked && blocked.reason !== 'calculation-failed') return blocked;
  if (!blocked && (sides.length === 0 || knownStand({ bill, sides }, snapshot))) return undefined;
  const { dispute } = snapshot.ledger.contract;
  if (dispute !== undefined) return { reason: 'disputed', detail: dispute };
  const detail = missingDetails(bill, snapshot);
  if (detail) return { reason: 'missing-details', detail };
  return blocked ?? approvalNeeded(bill, snapshot);
}

/** A hold is recorded when it begins, changes or ends, and not by every run that finds it. */
export function recordHold(of: OfPeriod, hold: RecordedHold | undefined, ledger: LedgerState): LedgerEvent[] {
  const recorded = periodState(ledger, of.period).hold;
  if ((['reason', 'detail', 'digest'] as const).every((field) => hold?.[field] === recorded?.[field])) return [];
  return [hold ? { type: 'InvoiceHeld', data: { ...of, ...hold } } : { type: 'HoldLifted', data: of }];
}
