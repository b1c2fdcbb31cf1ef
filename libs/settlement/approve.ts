import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import type { Caller } from '#basics/caller';
import { indexBy } from '#basics/collections';
import type { Money } from '#basics/money';
import { MAX_PAGE } from '#basics/paging';
import { Refusal } from '#basics/refusal';
import { parse } from '#basics/schema';
import { Store } from '#event-store/store';
import { actOnLedger, reasonSchema } from './ledger-act';
import { LinesApproved, type OfPeriod } from './rules/ledger-events';

export interface Approval extends OfPeriod {
  /** What the customer will owe for the period, VAT included. If given, anything else that waits is refused. */
  readonly owed?: Money;
}

/** Approves the lines that the last run held, as they stood then. The next run issues them if they still do. */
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
    if (approvals.length > MAX_PAGE) throw new Refusal(`at most ${MAX_PAGE} periods can be approved at once`);
    const reason = parse(reasonSchema.optional(), given, 'reason');
    const wanted = indexBy(approvals, ({ contract, period }) => `${period} ${contract}`);
    const approved = new Map<string, Approval>();
    await actOnLedger(
      this.store,
      caller,
      [...wanted.values()],
      ({ contract: { id: contract }, period, state: { hold } }) => {
        const key = `${period} ${contract}`;
        if (hold?.digest === undefined) {
          throw new Refusal(
            `nothing of ${contract} for ${period} waits for approval${hold ? `; it is held for ${hold.reason}` : ''}`,
          );
        }
        const { owed = hold.owed } = wanted.get(key) ?? {};
        if (owed !== hold.owed)
          throw new Refusal(
            `${contract} for ${period} now comes to ${String(hold.owed)}, not ${String(owed)}: look at it again`,
          );
        approved.set(key, { contract, period, owed });
        return [LinesApproved.draft({ contract, period, digest: hold.digest, reason })];
      },
    );
    return [...approved.values()];
  }
}
