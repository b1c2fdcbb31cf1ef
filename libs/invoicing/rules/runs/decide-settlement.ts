/** A run's decision on one period: to issue it, to hold it, or to leave it as it stands. */
import type { Day } from '#calendar';
import type { LoggedEvent } from '#event-store/rules';
import { digestOf, type Side } from '#rating/rules';
import { reasonFor } from '../corrections/reasons';
import { isOnlyRecalculated } from '../corrections/recalculation';
import type { StoredDocument } from '../document';
import type { LedgerEvent } from '../ledger/ledger-events';
import { periodState } from '../ledger/ledger-state';
import type { Numbers } from '../ledger/numbers';
import type { IssuedBill } from '../referenced-inputs';
import { holdOf, recordHold } from './holds';
import { creditNoteFor, fixInstalments, invoiceFor, issue, type NextAppend } from './issuing';
import type { ContractSnapshot, Proposal } from './proposal';

export interface SettlePeriod extends Proposal {
  readonly today: Day;
  /** Whether to rebill also where only a newer calculation makes the difference. */
  readonly recalculate?: boolean;
}

/** What a correction needs from the log. Both are empty for a period that has had no document. */
export interface Corrected {
  /** The last document of each side that changes. */
  readonly earlier: ReadonlyMap<Side, IssuedBill>;
  /** The events that the new bill refers to. */
  readonly referenced: readonly LoggedEvent[];
}

export interface SettlementState extends ContractSnapshot, NextAppend, Corrected {
  readonly numbers: Pick<Numbers, 'next'>;
}

export interface Settlement {
  /** They must be appended together, so that no credit note is stored without its replacement. */
  readonly events: readonly LedgerEvent[];
  /** Why the period is corrected, or would be if it were not held. */
  readonly reason?: string;
  /** Whether it is left to stand, though this version of the calculation would bill it otherwise. */
  readonly outdated?: boolean;
}

/** A difference that comes only from a newer calculation is rebilled on command, or once its correction has begun. */
function isOutdated({ bill, sides, recalculate }: SettlePeriod, { ledger, earlier }: SettlementState): boolean {
  const { hold, approved } = periodState(ledger, bill.period);
  if (recalculate || hold || sides.length === 0 || earlier.size < sides.length) return false;
  return [...earlier.values()].every((before) => isOnlyRecalculated(before, bill)) && approved !== digestOf(bill);
}

export function decideSettlement(command: SettlePeriod, state: SettlementState): Settlement {
  if (isOutdated(command, state)) return { events: [], outdated: true };
  const { sides, today } = command;
  const { contract, ledger, earlier, numbers } = state;
  const after = { bill: command.bill, events: state.referenced };
  const reasons = new Map([...earlier].map(([side, before]) => [side, reasonFor(before, after)]));
  const reason = [...reasons.values()][0]?.en;

  const hold = holdOf(command, state);
  if (hold || sides.length === 0)
    return { events: recordHold({ contract: contract.id, period: command.bill.period }, hold, ledger), reason };

  const { events, bill } = fixInstalments(command.bill, state);
  const documents: StoredDocument[] = [];
  for (const side of sides) {
    const last = earlier.get(side)?.document;
    const contents = [
      ...(last?.kind === 'invoice' ? [creditNoteFor(last)] : []),
      ...(bill[side].lines.length > 0 ? [invoiceFor(bill, side, state)] : []),
    ];
    for (const content of contents) {
      const number = numbers.next(content.selfBilled ? content.customer : '', documents);
      documents.push(issue(content, { number, today, bill, reason: reasons.get(side) }, state));
    }
  }
  return { events: [...events, ...documents.map((data) => ({ type: 'DocumentIssued' as const, data }))], reason };
}
