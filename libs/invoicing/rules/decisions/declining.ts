import { ValidationError } from '#basics';
import { raiseOf } from '../corrections/raise';
import { recordStand, standFor } from '../corrections/stands';
import type { LedgerEvent, OfPeriod } from '../ledger/ledger-events';
import { periodState } from '../ledger/ledger-state';
import { expectWaiting } from './approval';
import type { DecisionState } from './decision-state';

export interface Declining extends OfPeriod {
  readonly reason: string;
  /** If it is given, any other amount is refused. */
  readonly owed?: string;
}

/** Declines the correction that waits for approval, so that the invoice stands until the lines change again. */
export function decline({ contract, period, reason, owed }: Declining, state: DecisionState): LedgerEvent[] {
  const { bill } = expectWaiting({ contract, period, owed, path: [] }, state);
  const before = periodState(state.ledger, period);
  const raise = raiseOf(bill, state.ledger);
  const refusal = (cause: string): ValidationError =>
    new ValidationError('not-allowed', `no invoice of ${contract} for ${period} can stand, since ${cause}`);
  if (!raise)
    throw refusal(
      (before.standing.fees ?? before.standing.compensation) ? "it is another customer's" : 'none has been issued',
    );
  if (raise.placesCompensation)
    throw refusal('the correction settles compensation for an outage: to forgo the rest, add a line that offsets it');
  return recordStand(
    { contract, period, decidedOn: state.today },
    { ...standFor('declined', bill, before), reason },
    before,
  );
}

export function withdrawStand(
  { contract, period, reason }: Declining,
  { ledger, today }: DecisionState,
): LedgerEvent[] {
  const { stand } = periodState(ledger, period);
  if (!stand)
    throw new ValidationError('nothing-to-do', `no correction of ${contract} for ${period} has been left unissued`);
  return [{ type: 'StandWithdrawn', data: { contract, period, decidedOn: today, ...stand, reason } }];
}
