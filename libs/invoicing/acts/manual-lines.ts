import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { type Caller, Decimal, decimal, parse, present, signedDecimal, text, ValidationError } from '#basics';
import { Store } from '#event-store';
import type { ManualLine } from '#rating';
import { ManualLineAdded, ManualLineRemoved, type OfPeriod } from '../rules/ledger/ledger-events';
import { actOnLedger, billedMonths, reasonSchema } from './ledger-act';

const MAX_LINES = 50;
const VAT_RATES = ['0', '6', '12', '25'];

export const manualLineSchema = z.object({
  description: text(200),
  amount: signedDecimal
    .refine((amount) => amount !== '0' && new Decimal(amount).decimalPlaces() <= 2, 'must be whole öre, and not 0')
    .transform((amount) => new Decimal(amount).toFixed(2)),
  vatPercent: decimal.refine((percent) => VAT_RATES.includes(percent), `must be one of ${VAT_RATES.join(', ')}`),
  reason: reasonSchema,
});

/** `line` is what it is removed by. */
export type AddedLine = OfPeriod & ManualLine & { readonly line: number };

/** Adds a line to a period's invoice, without VAT in its amount. A minus makes it a payment to the customer. */
export class AddManualLine extends Command<AddedLine> {
  constructor(
    readonly line: OfPeriod & z.input<typeof manualLineSchema>,
    readonly caller: Caller,
  ) {
    super();
  }
}

@CommandHandler(AddManualLine)
export class AddManualLineHandler implements ICommandHandler<AddManualLine> {
  constructor(private readonly store: Store) {}

  async execute({ line: input, caller }: AddManualLine): Promise<AddedLine> {
    const line = { contract: input.contract, period: input.period, ...parse(manualLineSchema, input) };
    const [event] = await actOnLedger(this.store, caller, [line], (situation) => {
      billedMonths(situation);
      const { manualLines } = situation.state;
      // A command that is run again by mistake must not pay twice.
      const twin = manualLines.find(
        ({ description, amount }) => description === line.description && amount === line.amount,
      );
      if (twin)
        throw new ValidationError(
          'TODO',
          `the period has that line already, as line ${twin.pin.revision}: word a second one differently`,
        );
      if (manualLines.length >= MAX_LINES)
        throw new ValidationError('TODO', `a period can have at most ${MAX_LINES} manual lines`);
      return [ManualLineAdded.draft(line)];
    });
    return { ...line, line: present(event, 'the event').revision };
  }
}

export interface RemovedLine extends OfPeriod {
  readonly line: number;
  readonly reason: string;
}

export class RemoveManualLine extends Command<RemovedLine> {
  constructor(
    readonly removal: RemovedLine,
    readonly caller: Caller,
  ) {
    super();
  }
}

@CommandHandler(RemoveManualLine)
export class RemoveManualLineHandler implements ICommandHandler<RemoveManualLine> {
  constructor(private readonly store: Store) {}

  async execute({ removal: { contract, period, line, reason }, caller }: RemoveManualLine): Promise<RemovedLine> {
    const removal = { contract, period, line, reason: parse(reasonSchema, reason, 'reason') };
    await actOnLedger(this.store, caller, [removal], ({ state: { manualLines } }) => {
      if (manualLines.some(({ pin }) => pin.revision === line)) return [ManualLineRemoved.draft(removal)];
      const known = manualLines.map(({ pin, description }) => `${pin.revision} (${description})`).join(', ') || 'none';
      throw new ValidationError('TODO', `${contract} has no manual line ${line} in ${period}; it has ${known}`);
    });
    return removal;
  }
}
