/** Whether a period can be approved, and for what. */
import { type Money, ValidationError } from '#basics';
import type { Draft } from '#event-store/rules';
import { isSameHold } from '../runs/judge';
import { InvoiceHeld, LinesApproved, type OfPeriod, type RecordedHold } from './ledger-events';

export interface Approval extends OfPeriod {
  /** What the customer will owe for the period, VAT included. If given, any other amount is refused. */
  readonly owed?: Money;
}

/** `recorded` is what the last run held the period for, and `present` what a run would hold it for now. */
export function decideApproval(
  { contract, period, owed }: Approval,
  reason: string | undefined,
  { recorded, present }: Record<'recorded' | 'present', RecordedHold | undefined>,
): Draft[] {
  const nothing = `nothing of ${contract} for ${period} waits for approval`;
  if (!recorded) throw new ValidationError('TODO', nothing);
  if (!present) throw new ValidationError('TODO', `${nothing} any longer: the next run settles it as it is now`);
  if (present.digest === undefined) throw new ValidationError('TODO', `${nothing}; it is held for ${present.reason}`);
  if (owed !== undefined && owed !== present.owed)
    throw new ValidationError(
      'TODO',
      `${contract} for ${period} now comes to ${String(present.owed)}, not ${owed}: look at it again`,
    );
  return [
    // The log must show what was approved, also when no run has seen it.
    ...(isSameHold(present, recorded) ? [] : [InvoiceHeld.draft({ contract, period, ...present })]),
    LinesApproved.draft({ contract, period, digest: present.digest, reason }),
  ];
}
