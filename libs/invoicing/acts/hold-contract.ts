import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { type Caller, parse, ValidationError } from '#basics';
import { Store } from '#event-store';
import { ContractHeld, ContractReleased, type OfContract } from '../rules/ledger/ledger-events';
import { actOnLedger, reasonSchema } from './ledger-act';

export interface ContractHold extends OfContract {
  /** False releases it. */
  readonly held: boolean;
  readonly reason: string;
}

/** Holds all of a disputed contract's invoices and corrections, or releases them. What was issued stands meanwhile. */
export class HoldContract extends Command<ContractHold> {
  constructor(
    readonly hold: ContractHold,
    readonly caller: Caller,
  ) {
    super();
  }
}

@CommandHandler(HoldContract)
export class HoldContractHandler implements ICommandHandler<HoldContract> {
  constructor(private readonly store: Store) {}

  async execute({ hold: { contract, held, reason }, caller }: HoldContract): Promise<ContractHold> {
    const act = { contract, reason: parse(reasonSchema, reason, 'reason') };
    await actOnLedger(this.store, caller, [act], ({ contractState: { dispute } }) => {
      if (held) return dispute === act.reason ? [] : [ContractHeld.draft(act)];
      if (dispute === undefined) throw new ValidationError('TODO', `${contract} is not on hold`);
      return [ContractReleased.draft(act)];
    });
    return { ...act, held };
  }
}
