/** A bill, as the documents and events that issue it. */
import { VERSION } from '#basics';
import { addDays, type Day } from '#calendar';
import type { Draft, EventReference } from '#event-store/rules';
import { type Company, DEFAULT_DAYS_TO_PAY, partyOf } from '#parties/rules';
import { type Bill, CALCULATION, deliveredIn, digestOf, type Side } from '#rating/rules';
import type { Wording } from '../corrections/wording';
import { negatedAmounts, type StoredDocument } from '../document';
import { InstalmentsFixed } from '../ledger/ledger-events';
import type { ContractState } from '../ledger/ledger-state';

/** What a document is given as it is issued, whatever it says. */
export interface Issue {
  readonly number: string;
  readonly today: Day;
  readonly company: Company;
  readonly customerPin: EventReference;
  readonly reason: Wording | undefined;
}

type Stamped = 'number' | 'reason' | 'reasonSv' | 'issuedOn' | 'dueOn' | 'gridCompany' | 'customerPin';

function stampOf(
  { number, today, company, customerPin, reason }: Issue,
  bill: Bill,
): Pick<StoredDocument, Stamped | 'program' | 'calculation' | 'pins' | 'digest'> {
  return {
    number,
    reason: reason?.en ?? null,
    reasonSv: reason?.sv ?? null,
    issuedOn: today,
    dueOn: addDays(today, company.daysToPay ?? DEFAULT_DAYS_TO_PAY),
    gridCompany: partyOf(company),
    customerPin,
    program: VERSION,
    calculation: CALCULATION,
    pins: bill.rating.pins,
    digest: digestOf(bill),
  };
}

export function invoiceFor(bill: Bill, side: Side, replaces: string | null, issue: Issue): StoredDocument {
  const { contract } = bill.rating;
  return Object.assign(
    {
      number: issue.number,
      kind: 'invoice' as const,
      selfBilled: side === 'compensation',
      replaces,
      credits: null,
      currency: 'SEK' as const,
      company: issue.company.id,
      contract: contract.id,
      customer: contract.customer,
      meteringPoint: contract.meteringPoint,
      tariff: contract.tariff,
      period: bill.period,
    },
    deliveredIn(bill),
    bill[side],
    stampOf(issue, bill),
  );
}

/** `bill` is the calculation that calls for it. */
export function creditNoteFor(invoice: StoredDocument, bill: Bill, issue: Issue): StoredDocument {
  return {
    ...invoice,
    kind: 'credit-note',
    replaces: null,
    credits: invoice.number,
    ...negatedAmounts(invoice),
    ...stampOf(issue, bill),
  };
}

/** The events that fix last year's figures, if this bill is the first to be issued on them. */
export function instalmentsToFix(
  { rating, months }: Bill,
  contractPin: EventReference,
  { instalments }: ContractState,
): Draft[] {
  return [...rating.unfixed].map(([year, { values, source }]) => {
    // This year's tariff says how last year's figures are taken.
    for (const { tariff } of months) source.use(tariff.pin);
    const all = { ...instalments[year]?.values, ...values };
    return InstalmentsFixed.draft({
      contract: rating.contract.id,
      year,
      values: all,
      calculation: CALCULATION,
      pins: [contractPin, ...source.pins],
    });
  });
}
