import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { type Caller, parse } from '#basics';
import { Store } from '#event-store';
import { decideOnLedger, reasonSchema } from './decide-on-ledger';

export const contractHoldSchema = z.object({
  contract: z.string(),
  reason: reasonSchema,
  held: z.boolean().describe('False releases the contract.'),
});
export type ContractHold = z.infer<typeof contractHoldSchema>;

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

  async execute({ hold, caller }: HoldContract): Promise<ContractHold> {
    const { held, ...data } = parse(contractHoldSchema, hold);
    await decideOnLedger(this.store, caller, [{ type: held ? 'HoldContract' : 'ReleaseContract', data }]);
    return { ...data, held };
  }
}
