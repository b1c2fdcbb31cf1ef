import { Optional } from '@nestjs/common';
import { Command, CommandBus, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { type Caller, parse, quoted, text, ValidationError } from '#basics';
import { instantText, monthAt } from '#calendar';
import { Store } from '#event-store';
import { loadLastNumbers, reasonSchema } from '#invoicing';
import { RaiseNotices } from '#notices';
import { Broker } from '../kafka/broker';
import { LedgerBehind, requireBroker } from './errors';
import { notInLedger } from './published-documents';
import { RestoreGuard } from './restore-guard';

export const confirmationSchema = z.object({
  numbers: z
    .array(text(100))
    .max(1000)
    .default([])
    .describe('The last numbers that are known to have been given out. The ledger must hold them all.'),
  reason: reasonSchema.describe('How it is known that no document is lacking.'),
});

export const confirmedSchema = z.object({
  unchecked: z.array(z.string()).describe('What was gone from the topic. It is empty if nothing was in doubt.'),
  lastNumbers: z.array(z.string()).describe("The last number of each series, to compare with the receiver's."),
});

export type Confirmed = z.infer<typeof confirmedSchema>;

/** Takes a person's word that the ledger holds the documents that left the invoice topic before they were checked. */
export class ConfirmLedger extends Command<Confirmed> {
  constructor(
    readonly confirmation: z.input<typeof confirmationSchema>,
    readonly caller: Caller,
  ) {
    super();
  }
}

@CommandHandler(ConfirmLedger)
export class ConfirmLedgerHandler implements ICommandHandler<ConfirmLedger> {
  constructor(
    private readonly store: Store,
    private readonly commands: CommandBus,
    private readonly guard: RestoreGuard,
    @Optional() private readonly broker?: Broker,
  ) {}

  async execute({ confirmation, caller }: ConfirmLedger): Promise<Confirmed> {
    const { store } = this;
    const { numbers, reason } = parse(confirmationSchema, confirmation);
    const topic = requireBroker(this.broker).nameOf('invoices');
    const lacking = await notInLedger(
      store,
      numbers.map((number) => ({ number })),
    );
    if (lacking.length > 0) {
      const messages = lacking.map(({ number }) => `the ledger lacks ${quoted(number)}: see \`elnota recover --help\``);
      throw new ValidationError('inconsistent', messages, ['numbers']);
    }

    const lastNumbers = await store.read(loadLastNumbers);
    const record = (unchecked: readonly string[]): Promise<unknown> => {
      const text =
        `${caller.actor} has confirmed that the ledger holds what is gone from ${topic} ` +
        `(${unchecked.join('; ')}). Reason: ${reason}`;
      const nowMs = store.clock();
      const finding = { kind: 'ledger-confirmed', period: monthAt(nowMs), subject: instantText(nowMs) + text, text };
      return this.commands.execute(new RaiseNotices([finding], caller));
    };
    const unchecked = await this.guard.confirm(record, caller.progress).catch((error: unknown) => {
      throw error instanceof LedgerBehind ? new ValidationError('not-allowed', error.message) : error;
    });
    return { unchecked, lastNumbers };
  }
}
