import type { Contract } from '#contracts/rules';
import type { PriceList } from '#tariffs/rules';
import type { RecordedHold } from '../ledger/ledger-events';
import type { LedgerState } from '../ledger/ledger-state';

/** All that a person's decision on a contract is made from. */
export interface DecisionState {
  readonly contract: Contract;
  readonly prices: PriceList;
  /** It has the command's period and the later ones. */
  readonly ledger: LedgerState;
  /** What a run would hold the period for now. It takes a rating to know, so it is worked out only for an approval. */
  readonly presentHold?: RecordedHold;
}
