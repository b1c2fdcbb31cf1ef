/** Turns a bill into the events that issue it. */
import { Decimal, money, ValidationError, VERSION } from '#basics';
import { addDays, type Day } from '#calendar';
import { chain, type EventReference, type Stamp } from '#event-store/rules';
import { dueDayOf, partyOf } from '#parties/rules';
import { type Bill, CALCULATION, deliveredIn, digestOf, type Side } from '#rating/rules';
import type { Wording } from '../corrections/wording';
import { negatedAmounts, type StoredDocument } from '../documents/document';
import { type Facility, particularsOf } from '../documents/particulars';
import { draftOf, type LedgerEvent, readLedgerEvent } from '../ledger/ledger-events';
import { evolve, periodState } from '../ledger/ledger-state';
import { type BillingState, billOf, type ContractSnapshot } from './proposal';

const MAX_DAYS_AHEAD = 31;

/** The day that a run's documents are dated, given the last day that it bills. */
export function invoiceDateOf(asked: Day | undefined, today: Day, lastDay: Day): Day {
  const refusal = (cause: string): ValidationError =>
    new ValidationError('not-allowed', `the invoice date ${asked} ${cause}`, ['invoiceDate']);
  if (asked === undefined) return today;
  if (asked < lastDay) throw refusal(`is before ${lastDay}, the last day that the run bills`);
  if (asked > addDays(today, MAX_DAYS_AHEAD)) throw refusal(`is more than ${MAX_DAYS_AHEAD} days ahead`);
  return asked;
}

/** Where, when and by whom the next event of the ledger is recorded. Its hash covers all of that. */
export interface NextAppend {
  readonly head: EventReference;
  readonly stamp: Stamp;
}

/**
 * The events that fix a year's instalments, if this bill is the first to be issued on them, and the bill worked out
 * again so that it refers to those events.
 */
export function fixInstalments(bill: Bill, state: BillingState & NextAppend): { events: LedgerEvent[]; bill: Bill } {
  const { contract, ledger, head, stamp } = state;
  const events = [...bill.rating.unfixed].map(([year, { values, source }]): LedgerEvent => {
    // This year's tariff is an input too, since it says how last year's values are taken.
    for (const { tariff, carriesOver } of bill.months) if (carriesOver) source.use(tariff.reference);
    const data = {
      contract: contract.id,
      year,
      values: { ...ledger.contract.instalments[year]?.values, ...values },
      calculation: CALCULATION,
      pins: [contract.reference, ...source.references],
    };
    return { type: 'InstalmentsFixed', data };
  });
  if (events.length === 0) return { events, bill };
  const fixed = chain(head, events.map(draftOf), stamp).map(readLedgerEvent).reduce(evolve, ledger);
  return { events, bill: billOf({ ...state, ledger: fixed }, bill.period) };
}

/** What only a document that is issued needs. A dry run goes without. */
export interface Addressing {
  readonly facility?: Facility;
  /** Where a customer's present reference and invoice address for the contract are. */
  readonly recipientPinOf?: (customer: string) => EventReference | undefined;
}

/** A document without the fields that its issuing gives it. */
export type Content = Omit<
  StoredDocument,
  | 'number'
  | 'reason'
  | 'reasonSv'
  | 'issuedOn'
  | 'dueOn'
  | 'collective'
  | 'gridCompany'
  | 'recipientPin'
  | 'customerPin'
  | 'program'
  | 'calculation'
  | 'pins'
  | 'digest'
>;

export function invoiceFor(bill: Bill, side: Side, issuedOn: Day, state: ContractSnapshot & Addressing): Content {
  const { company, contract, ledger, facility } = state;
  const { standing, credited } = periodState(ledger, bill.period);
  const billedBefore = standing[side]?.customer === contract.customer ? standing[side].total : undefined;
  return {
    kind: 'invoice',
    selfBilled: side === 'compensation',
    replaces: (standing[side] ?? credited[side])?.number ?? null,
    credits: null,
    currency: 'SEK',
    company: company.id,
    contract: contract.id,
    customer: contract.customer,
    meteringPoint: contract.meteringPoint,
    addressPin: facility?.addressPin,
    consumer: contract.business ? undefined : true,
    period: bill.period,
    billedBefore,
    difference: billedBefore && money(new Decimal(bill[side].total).minus(billedBefore)),
    ...deliveredIn(bill),
    ...(facility && particularsOf(bill, facility, issuedOn)),
    ...bill[side],
  };
}

/** What the invoice said of earlier invoices and of the future is not repeated. */
export function creditNoteFor(credited: StoredDocument): Content {
  const { number, billedBefore, difference, expectedAnnualKwh, earlierEnergy, priceChanges, ...invoice } = credited;
  return { ...invoice, kind: 'credit-note', replaces: null, credits: number, ...negatedAmounts(invoice) };
}

/** For a credit note, `bill` is the calculation that calls for it. */
export function issue(
  content: Content,
  { number, issuedOn, bill, reason }: { number: string; issuedOn: Day; bill: Bill; reason?: Wording },
  { company, customerOf, recipientPinOf }: ContractSnapshot & Addressing,
): StoredDocument {
  const customer = customerOf(content.customer);
  return {
    number,
    ...content,
    reason: reason?.en ?? null,
    reasonSv: reason?.sv ?? null,
    issuedOn,
    dueOn: dueDayOf(company, issuedOn),
    collective: customer.details?.collective ? true : undefined,
    gridCompany: partyOf(company),
    customerPin: customer.reference,
    recipientPin: recipientPinOf?.(content.customer),
    program: VERSION,
    calculation: CALCULATION,
    pins: bill.rating.references,
    digest: digestOf(bill),
  };
}
