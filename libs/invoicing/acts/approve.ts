import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import {
  type Caller,
  Decimal,
  indexBy,
  MAX_PAGE,
  money,
  parse,
  present,
  signedDecimal,
  ValidationError,
} from '#basics';
import { Store } from '#event-store';
import { companyOf } from '#tariffs';
import { loadPresentHolds } from '../holds/present-holds';
import { type Approval, decideApproval } from '../rules/ledger/approval';
import { loadAndActOnLedger, reasonSchema } from './ledger-act';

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
      throw new ValidationError('TODO', `at most ${MAX_PAGE} periods can be approved at once`);
    const reason = parse(reasonSchema.optional(), given, 'reason');
    const wanted = indexBy(approvals, ({ contract, period }) => `${period} ${contract}`);
    const approved = new Map<string, Approval>();
    await loadAndActOnLedger(this.store, caller, [...wanted.values()], async (sql, situations) => {
      const holdNow = await loadPresentHolds(
        sql,
        situations.flatMap(({ contract: { id, tariff }, period, state }) =>
          state.hold ? { contract: id, period, company: companyOf(tariff) } : [],
        ),
      );
      return ({ contract: { id: contract }, period, state }) => {
        const key = `${period} ${contract}`;
        const hold = holdNow({ contract, period });
        approved.set(key, { contract, period, owed: hold?.owed });
        return decideApproval(present(wanted.get(key), key), reason, { recorded: state.hold, present: hold });
      };
    });
    return [...wanted.keys()].flatMap((key) => approved.get(key) ?? []);
  }
}
