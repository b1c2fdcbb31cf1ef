import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { type Caller, Decimal, decimal, parse, present, signedDecimal, text } from '#basics';
import { Store } from '#event-store';
import { type OfPeriod, ofPeriodSchema } from '../rules/ledger/ledger-events';
import { decideOnLedger, reasonSchema } from './decide-on-ledger';

const VAT_RATES = ['0', '6', '12', '25'];

export const manualLineSchema = z.object({
  description: text(200),
  amount: signedDecimal
    .refine((amount) => amount !== '0' && new Decimal(amount).decimalPlaces() <= 2, 'must be whole öre, and not 0')
    .transform((amount) => new Decimal(amount).toFixed(2)),
  vatPercent: decimal.refine((percent) => VAT_RATES.includes(percent), `must be one of ${VAT_RATES.join(', ')}`),
  reason: reasonSchema,
});

export const removedLineSchema = ofPeriodSchema.extend({
  line: z.int().describe('The number that a manual line is removed by.'),
  reason: reasonSchema,
});
export type RemovedLine = z.infer<typeof removedLineSchema>;

export const addedLineSchema = removedLineSchema.extend({
  description: z.string(),
  amount: z.string(),
  vatPercent: z.string(),
});
export type AddedLine = z.infer<typeof addedLineSchema>;

/** Adds a line to a period's invoice. Its amount is without VAT, and with a minus it is paid to the customer. */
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

  async execute({ line, caller }: AddManualLine): Promise<AddedLine> {
    const data = { contract: line.contract, period: line.period, ...parse(manualLineSchema, line) };
    const [decided] = await decideOnLedger(this.store, caller, [{ type: 'AddManualLine', data }]);
    return { ...data, line: present(decided?.events[0], 'the event').reference.revision };
  }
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

  async execute({ removal, caller }: RemoveManualLine): Promise<RemovedLine> {
    const data = parse(removedLineSchema, removal);
    await decideOnLedger(this.store, caller, [{ type: 'RemoveManualLine', data }]);
    return data;
  }
}
