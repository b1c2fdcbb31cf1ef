import { ValidationError } from '#basics';
import type { DataOf, LedgerEvent } from '../ledger/ledger-events';
import type { DecisionState } from './decision-state';

export function holdContract(data: DataOf<'ContractHeld'>, { ledger }: DecisionState): LedgerEvent[] {
  return ledger.contract.dispute === data.reason ? [] : [{ type: 'ContractHeld', data }];
}

export function releaseContract(data: DataOf<'ContractReleased'>, { ledger }: DecisionState): LedgerEvent[] {
  if (ledger.contract.dispute === undefined)
    throw new ValidationError('nothing-to-do', `${data.contract} is not on hold`);
  return [{ type: 'ContractReleased', data }];
}
