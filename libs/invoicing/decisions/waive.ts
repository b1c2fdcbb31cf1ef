import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { type Caller, parse, text } from '#basics';
import { Store } from '#event-store';
import { ofPeriodSchema } from '../rules/ledger/ledger-events';
import { decideOnLedger, reasonSchema } from './decide-on-ledger';

export const waiverTextSchema = text(200)
  .optional()
  .describe("What the customer reads if an invoice is corrected. By default it is Elnota's own account of the cause.");

export const waiverSchema = ofPeriodSchema.extend({ code: z.string(), reason: reasonSchema, text: waiverTextSchema });
export type Waiver = z.infer<typeof waiverSchema>;

/** Leaves a line out of a period. Doing so again changes nothing, and is refused if it gives another text. */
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

  async execute({ waiver, caller }: Waive): Promise<Waiver> {
    const data = parse(waiverSchema, waiver);
    await decideOnLedger(this.store, caller, [{ type: 'Waive', data }]);
    return data;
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

  async execute({ waiver, caller }: Unwaive): Promise<Waiver> {
    const data = parse(waiverSchema.omit({ text: true }), waiver);
    await decideOnLedger(this.store, caller, [{ type: 'Unwaive', data }]);
    return data;
  }
}
