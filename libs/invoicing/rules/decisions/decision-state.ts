import { ValidationError } from '#basics';
import type { Day, Month } from '#calendar';
import { type Contract, monthsOfPeriod, periodFrom } from '#contracts/rules';
import type { Bill } from '#rating/rules';
import type { PriceList } from '#tariffs/rules';
import type { RecordedHold } from '../ledger/ledger-events';
import type { LedgerState } from '../ledger/ledger-state';

/** What a period comes to now, and what a run would hold it for. */
export interface Present {
  readonly bill: Bill;
  readonly hold?: RecordedHold;
}

/** All that a person's decision on a contract is made from. */
export interface DecisionState {
  readonly today: Day;
  readonly contract: Contract;
  readonly prices: PriceList;
  /** Periods before the command's are not loaded, and look empty. */
  readonly ledger: LedgerState;
  /** It takes a rating to know, so it is worked out only for a decision on what waits for approval. */
  readonly present?: Present;
}

/** The months that the period bills. Refuses a period that the contract does not have. */
export function expectPeriod(contract: Contract, period: Month): Month[] {
  const months = monthsOfPeriod(contract, period);
  if (months.length > 0) return months;
  const next = periodFrom(contract, period);
  const message = `${contract.id} has no invoice for ${period}${next ? `; its next is for ${next}` : ''}`;
  throw new ValidationError('not-found', message, ['period']);
}
