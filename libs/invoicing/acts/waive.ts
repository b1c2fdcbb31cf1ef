import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { type Caller, parse, quoted, text, unique, ValidationError } from '#basics';
import { Store } from '#event-store';
import { ENERGY_TAX_CODE } from '#tariffs';
import { LineWaived, type OfPeriod, WaiverWithdrawn } from '../rules/ledger/ledger-events';
import { actOnLedger, billedMonths, reasonSchema } from './ledger-act';

export const waiverTextSchema = text(200)
  .optional()
  .describe("What the customer reads if an invoice is corrected. By default it is Elnota's own account of the cause.");

export interface Waiver extends OfPeriod {
  readonly code: string;
  /** For the log. */
  readonly reason: string;
  /** What the customer reads if an invoice is corrected. */
  readonly text?: string;
}

/** Leaves a line out of a period. One that is waived already is left alone. */
export class Waive extends Command<Waiver> {
  constructor(
    readonly waiver: Waiver,
    readonly caller: Caller,
  ) {
    super();
  }
}

@CommandHandler(Waive)
export class WaiveHandler implements ICommandHandler<Waive> {
  constructor(private readonly store: Store) {}

  async execute({ waiver: { contract, period, code, ...said }, caller }: Waive): Promise<Waiver> {
    const reason = parse(reasonSchema, said.reason, 'reason');
    const waiver = { contract, period, code, reason, text: parse(waiverTextSchema, said.text, 'text') };
    if (code === ENERGY_TAX_CODE) throw new ValidationError('TODO', `${code} is set by law and cannot be waived`);
    await actOnLedger(this.store, caller, [waiver], (situation) => {
      const { tariff } = situation.contract;
      const codes = unique(
        billedMonths(situation).flatMap((month) => situation.prices.get(tariff, month).lines.map((line) => line.code)),
      );
      if (!codes.includes(code))
        throw new ValidationError('TODO', `${tariff} has no line ${quoted(code)}; its lines are ${codes.join(', ')}`);
      return situation.state.waivers.some((other) => other.code === code) ? [] : [LineWaived.draft(waiver)];
    });
    return waiver;
  }
}

/** Bills a waived line again. */
export class Unwaive extends Command<Waiver> {
  constructor(
    readonly waiver: Omit<Waiver, 'text'>,
    readonly caller: Caller,
  ) {
    super();
  }
}

@CommandHandler(Unwaive)
export class UnwaiveHandler implements ICommandHandler<Unwaive> {
  constructor(private readonly store: Store) {}

  async execute({ waiver: { contract, period, code, reason }, caller }: Unwaive): Promise<Waiver> {
    const waiver = { contract, period, code, reason: parse(reasonSchema, reason, 'reason') };
    await actOnLedger(this.store, caller, [waiver], ({ state }) => {
      if (!state.waivers.some((other) => other.code === code))
        throw new ValidationError('TODO', `${quoted(code)} is not waived for ${contract} in ${period}`);
      return [WaiverWithdrawn.draft(waiver)];
    });
    return waiver;
  }
}
