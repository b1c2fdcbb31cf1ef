/** Turns a bill into the events that issue it. `Object.assign` is used because V8 is slow at a spread that adds fields. */
import { VERSION } from '#basics';
import { addDays, type Day } from '#calendar';
import { chain, type EventReference, type Stamp } from '#event-store/rules';
import { DEFAULT_DAYS_TO_PAY, partyOf } from '#parties/rules';
import { type Bill, CALCULATION, deliveredIn, digestOf, type Side } from '#rating/rules';
import type { Wording } from '../corrections/wording';
import { negatedAmounts, type StoredDocument } from '../document';
import { draftOf, type LedgerEvent, readLedgerEvent } from '../ledger/ledger-events';
import { evolve, periodState } from '../ledger/ledger-state';
import { type BillingState, billOf, type ContractSnapshot } from './proposal';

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
    for (const { tariff } of bill.months) source.use(tariff.reference);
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

/** A document without the fields that its issuing gives it. */
export type Content = Omit<
  StoredDocument,
  | 'number'
  | 'reason'
  | 'reasonSv'
  | 'issuedOn'
  | 'dueOn'
  | 'gridCompany'
  | 'customerPin'
  | 'program'
  | 'calculation'
  | 'pins'
  | 'digest'
>;

export function invoiceFor(bill: Bill, side: Side, { company, contract, ledger }: ContractSnapshot): Content {
  const { standing, credited } = periodState(ledger, bill.period);
  const heading = {
    kind: 'invoice',
    selfBilled: side === 'compensation',
    replaces: (standing[side] ?? credited[side])?.number ?? null,
    credits: null,
    currency: 'SEK',
    company: company.id,
    contract: contract.id,
    customer: contract.customer,
    meteringPoint: contract.meteringPoint,
    tariff: contract.tariff,
    period: bill.period,
  } as const;
  return Object.assign(heading, deliveredIn(bill), bill[side]);
}

export function creditNoteFor({ number, ...invoice }: StoredDocument): Content {
  return { ...invoice, kind: 'credit-note', replaces: null, credits: number, ...negatedAmounts(invoice) };
}

/** For a credit note, `bill` is the calculation that calls for it. */
export function issue(
  content: Content,
  { number, today, bill, reason }: { number: string; today: Day; bill: Bill; reason?: Wording },
  { company, customerOf }: ContractSnapshot,
): StoredDocument {
  return Object.assign({ number }, content, {
    reason: reason?.en ?? null,
    reasonSv: reason?.sv ?? null,
    issuedOn: today,
    dueOn: addDays(today, company.daysToPay ?? DEFAULT_DAYS_TO_PAY),
    gridCompany: partyOf(company),
    customerPin: customerOf(content.customer).reference,
    program: VERSION,
    calculation: CALCULATION,
    pins: bill.rating.references,
    digest: digestOf(bill),
  });
}
