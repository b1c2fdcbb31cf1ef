import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { type Caller, decimal, parse } from '#basics';
import { year } from '#calendar';
import { Store } from '#event-store';
import { changePrices } from './change-prices';
import { type BaseAmount, BaseAmountSet } from './rules/events';

export const baseAmountInput = z.object({
  year,
  amount: decimal.refine((sek) => Number(sek) >= 10_000 && Number(sek) <= 1e6, 'must be in kronor, such as 58800'),
});

export class SetBaseAmount extends Command<BaseAmount> {
  constructor(
    readonly given: z.input<typeof baseAmountInput>,
    readonly caller: Caller,
  ) {
    super();
  }
}

@CommandHandler(SetBaseAmount)
export class SetBaseAmountHandler implements ICommandHandler<SetBaseAmount> {
  constructor(private readonly store: Store) {}

  execute({ given, caller }: SetBaseAmount): Promise<BaseAmount> {
    const result = parse(baseAmountInput, given);
    return changePrices(this.store, caller, ({ baseAmounts }) => {
      const isSame = baseAmounts.get(result.year)?.amount === result.amount;
      return { drafts: isSame ? [] : [BaseAmountSet.draft(result)], result };
    });
  }
}
