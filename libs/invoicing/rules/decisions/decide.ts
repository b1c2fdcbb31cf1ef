/** What people decide about a contract's invoices. A run's own decision is `decideSettlement`. */
import type { DataOf, LedgerEvent } from '../ledger/ledger-events';
import { addManualLine, importManualLine, removeManualLine, unwaive, waive } from './adjustments';
import { approve, type ApproveLines, withdrawApproval } from './approval';
import type { DecisionState } from './decision-state';
import { decline, type Declining, withdrawStand } from './declining';
import { holdContract, releaseContract } from './disputes';

export type LedgerCommand =
  | { readonly type: 'Approve'; readonly data: ApproveLines }
  | { readonly type: 'WithdrawApproval'; readonly data: DataOf<'ApprovalWithdrawn'> }
  | { readonly type: 'Decline' | 'WithdrawStand'; readonly data: Declining }
  | { readonly type: 'Waive'; readonly data: DataOf<'LineWaived'> }
  | { readonly type: 'Unwaive'; readonly data: DataOf<'WaiverWithdrawn'> }
  | { readonly type: 'AddManualLine' | 'ImportManualLine'; readonly data: DataOf<'ManualLineAdded'> }
  | { readonly type: 'RemoveManualLine'; readonly data: DataOf<'ManualLineRemoved'> }
  | { readonly type: 'HoldContract'; readonly data: DataOf<'ContractHeld'> }
  | { readonly type: 'ReleaseContract'; readonly data: DataOf<'ContractReleased'> };

/** Gives the events that a command leads to, or none if it is already done. A refusal is a `ValidationError`. */
export function decide({ type, data }: LedgerCommand, state: DecisionState): LedgerEvent[] {
  switch (type) {
    case 'Approve':
      return approve(data, state);
    case 'WithdrawApproval':
      return withdrawApproval(data, state);
    case 'Decline':
      return decline(data, state);
    case 'WithdrawStand':
      return withdrawStand(data, state);
    case 'Waive':
      return waive(data, state);
    case 'Unwaive':
      return unwaive(data, state);
    case 'AddManualLine':
      return addManualLine(data, state);
    case 'ImportManualLine':
      return importManualLine(data, state);
    case 'RemoveManualLine':
      return removeManualLine(data, state);
    case 'HoldContract':
      return holdContract(data, state);
    case 'ReleaseContract':
      return releaseContract(data, state);
  }
}
