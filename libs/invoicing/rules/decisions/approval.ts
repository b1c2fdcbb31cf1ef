import { z } from 'zod';
import { type Problem, ValidationError } from '#basics';
import type { Bill } from '#rating/rules';
import { type DataOf, type LedgerEvent, ofPeriodSchema, type RecordedHold } from '../ledger/ledger-events';
import { hasOpenApproval, periodState } from '../ledger/ledger-state';
import { recordHold } from '../runs/holds';
import type { DecisionState } from './decision-state';

export const approvalSchema = ofPeriodSchema.extend({
  owed: z.string().optional().describe('What the customer will owe for the period, VAT included.'),
});
export type Approval = z.infer<typeof approvalSchema>;

export interface ApproveLines extends Approval {
  readonly reason?: string;
  /** Where the approval stands in the user's input. */
  readonly path: Problem['path'];
}

/** Gives what waits for approval now, or says why nothing does. If `owed` is given, any other amount is refused. */
export function expectWaiting(
  { contract, period, owed, path }: ApproveLines,
  { ledger, present }: DecisionState,
): { bill: Bill; hold: RecordedHold; digest: string } {
  const hold = present?.hold;
  const nothing = `nothing of ${contract} for ${period} waits for approval`;
  const { hold: recorded, awaitsIssue } = periodState(ledger, period);
  // An approved period waits again if its lines change before a run has issued them.
  if (!recorded && !(awaitsIssue && hold)) throw new ValidationError('nothing-to-do', nothing, path);
  if (!present || !hold)
    throw new ValidationError('nothing-to-do', `${nothing} any longer: the next run settles it as it is now`, path);
  if (hold.digest === undefined)
    throw new ValidationError('not-allowed', `${nothing}; it is held for ${hold.reason}`, path);
  if (owed !== undefined && owed !== hold.owed) {
    const message = `${contract} for ${period} now comes to ${String(hold.owed)}, not ${owed}: look at it again`;
    throw new ValidationError('amount-changed', message, [...path, 'owed']);
  }
  return { bill: present.bill, hold, digest: hold.digest };
}

/** Approves what would be issued now. */
export function approve(command: ApproveLines, state: DecisionState): LedgerEvent[] {
  const [{ contract, period, reason }, { hold, digest }] = [command, expectWaiting(command, state)];
  return [
    // The log must show what was approved, also when no run has seen those lines.
    ...recordHold({ contract, period }, hold, state.ledger),
    { type: 'LinesApproved', data: { contract, period, digest, reason } },
  ];
}

export function withdrawApproval(data: DataOf<'ApprovalWithdrawn'>, { ledger }: DecisionState): LedgerEvent[] {
  if (hasOpenApproval(periodState(ledger, data.period))) return [{ type: 'ApprovalWithdrawn', data }];
  const message = `${data.contract} for ${data.period} has no approval that is yet to be issued`;
  throw new ValidationError('nothing-to-do', message);
}
