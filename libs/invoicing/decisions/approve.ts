import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import type { z } from 'zod';
import { type Caller, Decimal, indexBy, MAX_PAGE, money, parse, signedDecimal, ValidationError } from '#basics';
import { Store } from '#event-store';
import type { Approval } from '../rules/decisions/approval';
import { keyOf, ofPeriodSchema } from '../rules/ledger/ledger-events';
import { decideOnLedger, reasonSchema } from './decide-on-ledger';

export const owedSchema = signedDecimal.transform((amount) => money(new Decimal(amount)));

/** Approves held periods for what would be issued now. The next run issues them if they have not changed by then. */
export class Approve extends Command<Approval[]> {
  constructor(
    readonly approvals: readonly Approval[],
    readonly reason: string | undefined,
    readonly caller: Caller,
  ) {
    super();
  }
}

@CommandHandler(Approve)
export class ApproveHandler implements ICommandHandler<Approve> {
  constructor(private readonly store: Store) {}

  async execute({ approvals, reason: given, caller }: Approve): Promise<Approval[]> {
    if (approvals.length > MAX_PAGE)
      throw new ValidationError('limit-exceeded', `at most ${MAX_PAGE} periods can be approved at once`, ['approvals']);
    const reason = parse(reasonSchema.optional(), given, 'reason', ['reason']);
    const all = approvals.map((approval, index) => ({ ...approval, reason, path: ['approvals', index] }));
    const commands = [...indexBy(all, keyOf).values()].map((data) => ({ type: 'Approve' as const, data }));
    const decided = await decideOnLedger(this.store, caller, commands);
    return commands.map(({ data: { contract, period } }, index) => ({
      contract,
      period,
      owed: decided[index]?.state.present?.hold?.owed,
    }));
  }
}

export const withdrawalSchema = ofPeriodSchema.extend({ reason: reasonSchema });
type Withdrawal = z.infer<typeof withdrawalSchema>;

/** Takes back an approval that no run has issued, so that the period waits for approval again. */
export class WithdrawApproval extends Command<Withdrawal> {
  constructor(
    readonly withdrawal: Withdrawal,
    readonly caller: Caller,
  ) {
    super();
  }
}

@CommandHandler(WithdrawApproval)
export class WithdrawApprovalHandler implements ICommandHandler<WithdrawApproval> {
  constructor(private readonly store: Store) {}

  async execute({ withdrawal, caller }: WithdrawApproval): Promise<Withdrawal> {
    const data = parse(withdrawalSchema, withdrawal);
    await decideOnLedger(this.store, caller, [{ type: 'WithdrawApproval', data }]);
    return data;
  }
}
