/** A run's decision on one period: to issue it, to hold it, or to leave it as it stands. */
import { type Day, latest } from '#calendar';
import { digestOf } from '#rating/rules';
import { reasonFor } from '../corrections/reasons';
import { isOnlyRecalculated } from '../corrections/recalculation';
import { type Corrected, recordStand, standOf } from '../corrections/stands';
import type { StoredDocument } from '../documents/document';
import type { LedgerEvent } from '../ledger/ledger-events';
import { periodState } from '../ledger/ledger-state';
import type { Numbers } from '../ledger/numbers';
import { holdOf, recordHold } from './holds';
import { type Addressing, creditNoteFor, fixInstalments, invoiceFor, issue, type NextAppend } from './issuing';
import type { ContractSnapshot, Proposal } from './proposal';

export interface SettlePeriod extends Proposal {
  readonly issuedOn: Day;
  /** Whether to rebill also where only a newer calculation makes the difference. */
  readonly recalculate?: boolean;
}

export interface SettlementState extends ContractSnapshot, NextAppend, Corrected, Addressing {
  readonly numbers: Pick<Numbers, 'next'>;
}

export interface Settlement {
  /** They must be appended together, so that no credit note is stored without its replacement. */
  readonly events: readonly LedgerEvent[];
  /** Why the period is corrected, or would be if it were not held. */
  readonly reason?: string;
  /** Whether the correction is left unissued. */
  readonly stands?: boolean;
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
  const { sides } = command;
  const { contract, ledger, earlier, numbers } = state;
  const of = { contract: contract.id, period: command.bill.period };
  const after = { bill: command.bill, events: state.referenced };
  const reasons = new Map([...earlier].map(([side, before]) => [side, reasonFor(before, after)]));
  const reason = [...reasons.values()][0]?.en;

  // While a period cannot be worked out, it is not known whether its stand still applies.
  const [stand, before] = [standOf(command, state), periodState(ledger, of.period)];
  const stands = command.bill.blocked ? [] : recordStand({ ...of, decidedOn: state.today }, stand, before);
  if (stand) return { events: stands.length > 0 ? stands : recordHold(of, undefined, ledger), reason, stands: true };
  const hold = holdOf(command, state);
  if (hold || sides.length === 0) return { events: [...stands, ...recordHold(of, hold, ledger)], reason };

  const { events, bill } = fixInstalments(command.bill, state);
  const documents: StoredDocument[] = [];
  for (const side of sides) {
    const last = earlier.get(side)?.document;
    // A run may be given an invoice date, but a correction is never dated before what it corrects.
    const issuedOn = latest(command.issuedOn, last?.issuedOn);
    const contents = [
      ...(last?.kind === 'invoice' ? [creditNoteFor(last)] : []),
      ...(bill[side].lines.length > 0 ? [invoiceFor(bill, side, issuedOn, state)] : []),
    ];
    for (const content of contents) {
      const number = numbers.next(content.selfBilled ? content.customer : '', documents);
      documents.push(issue(content, { number, issuedOn, bill, reason: reasons.get(side) }, state));
    }
  }
  const issued = documents.map((data) => ({ type: 'DocumentIssued' as const, data }));
  // The instalments come first, since the documents refer to their places.
  return { events: [...events, ...stands, ...issued], reason };
}
