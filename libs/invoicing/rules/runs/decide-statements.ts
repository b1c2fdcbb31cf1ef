import { chunks, type Money, money, sum } from '#basics';
import { type Day, latest } from '#calendar';
import type { EventReference } from '#event-store/rules';
import { dueDayOf, partyOf } from '#parties/rules';
import type { NumberedCompany } from '../decisions/companies';
import type { LedgerEvent } from '../ledger/ledger-events';
import { statementNumberAfter } from '../ledger/numbers';

/** This many fit in one event and one Kafka record. A customer with more gets several statements from one run. */
const MAX_DOCUMENTS = 5000;

/** A customer's documents that are paid by statement and are on none yet, in the order issued. */
export interface Unstated {
  readonly customer: string;
  readonly customerPin: EventReference;
  readonly documents: readonly { readonly number: string; readonly amount: Money; readonly issued: Day }[];
}

/** `last` is the number of the company's last statement. */
export function decideStatements(
  all: readonly Unstated[],
  { company, issuedOn: asked, last }: { company: NumberedCompany; issuedOn: Day; last?: string },
): LedgerEvent[] {
  return all.flatMap(({ customer, customerPin, documents }) =>
    chunks(documents, MAX_DOCUMENTS).map((some): LedgerEvent => {
      const amounts = some.map(({ amount }) => amount);
      // A run may be given an invoice date, but a statement is never dated before its documents.
      const issuedOn = some.map(({ issued }) => issued).reduce(latest, asked);
      const data = {
        number: (last = statementNumberAfter(last, company.numberPrefix)),
        company: company.id,
        customer,
        issuedOn,
        dueOn: dueDayOf(company, issuedOn),
        currency: 'SEK' as const,
        documents: some.map(({ number }) => number),
        amounts,
        total: money(sum(amounts)),
        gridCompany: partyOf(company),
        customerPin,
      };
      return { type: 'StatementIssued', data };
    }),
  );
}
