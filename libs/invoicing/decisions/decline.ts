import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { type Caller, parse, present } from '#basics';
import { Store } from '#event-store';
import { ofPeriodSchema } from '../rules/ledger/ledger-events';
import { owedSchema } from './approve';
import { decideOnLedger, reasonSchema } from './decide-on-ledger';

const decliningSchema = ofPeriodSchema.extend({ reason: reasonSchema, owed: owedSchema.optional() });

export const declinedSchema = ofPeriodSchema.extend({
  difference: z.string().describe('What the period comes to, less the invoices that stand, with VAT.'),
});
type Declined = z.infer<typeof declinedSchema>;

/** Declines a correction that waits for approval, or with `withdraws` has the next run judge one that stands anew. */
export class Decline extends Command<Declined> {
  constructor(
    readonly declining: z.input<typeof decliningSchema>,
    readonly caller: Caller,
    readonly withdraws = false,
  ) {
    super();
  }
}

@CommandHandler(Decline)
export class DeclineHandler implements ICommandHandler<Decline> {
  constructor(private readonly store: Store) {}

  async execute({ declining, caller, withdraws }: Decline): Promise<Declined> {
    const data = parse(decliningSchema, declining);
    const [decided] = await decideOnLedger(this.store, caller, [
      { type: withdraws ? 'WithdrawStand' : 'Decline', data },
    ]);
    const stands = decided?.events.flatMap((event) =>
      event.type === 'InvoiceStands' || event.type === 'StandWithdrawn' ? event.data.difference : [],
    );
    return { contract: data.contract, period: data.period, difference: present(stands?.[0], 'the stand').owed };
  }
}
