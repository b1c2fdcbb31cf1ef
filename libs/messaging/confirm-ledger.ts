import { Inject, Module, type Type } from '@nestjs/common';
import { Command, CommandBus, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { type Caller, parse, quoted, text, ValidationError } from '#basics';
import { instantText, monthAt } from '#calendar';
import { Store } from '#event-store';
import { reasonSchema } from '#invoicing';
import { NoticesModule, RaiseNotices } from '#notices';
import type { Broker } from './kafka/broker';
import { entriesOf } from './published-documents';
import { LedgerBehind, RestoreGuard } from './restore-guard';

const BROKER = 'broker';

export const confirmationSchema = z.object({
  numbers: z
    .array(text(100))
    .max(1000)
    .default([])
    .describe('The last numbers that are known to have been given out. The ledger must hold them all.'),
  reason: reasonSchema.describe('How it is known that no document is lacking.'),
});

export interface Confirmed {
  /** What was gone from the topic, and no longer stops settlement. It is empty if nothing was in doubt. */
  readonly unchecked: string[];
}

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
class ConfirmLedgerHandler implements ICommandHandler<ConfirmLedger> {
  constructor(
    private readonly store: Store,
    private readonly commands: CommandBus,
    @Inject(BROKER) private readonly broker: Broker | null,
  ) {}

  async execute({ confirmation, caller }: ConfirmLedger): Promise<Confirmed> {
    const { store, broker } = this;
    const { numbers, reason } = parse(confirmationSchema, confirmation);
    if (!broker) throw new ValidationError('TODO', 'ELNOTA_KAFKA_BROKERS: is missing');
    const held = new Set((await entriesOf(store, numbers)).map(({ number }) => number));
    const lacking = numbers.filter((number) => !held.has(number));
    if (lacking.length > 0) {
      throw new ValidationError(
        'TODO',
        lacking.map((number) => `the ledger lacks ${quoted(number)}: see \`elnota recover --help\``),
      );
    }

    const record = async (unchecked: readonly string[]): Promise<void> => {
      const text =
        `${caller.actor} has confirmed that the ledger holds what is gone from ${broker.nameOf('invoices')} ` +
        `(${unchecked.join('; ')}). Reason: ${reason}`;
      const nowMs = store.clock();
      const finding = { kind: 'ledger-confirmed', period: monthAt(nowMs), subject: instantText(nowMs) + text, text };
      await this.commands.execute(new RaiseNotices([finding], caller));
    };
    try {
      return { unchecked: await new RestoreGuard(store, broker).confirm(record, caller.progress) };
    } catch (error) {
      throw error instanceof LedgerBehind ? new ValidationError('TODO', error.message) : error;
    }
  }
}

export function confirmationModule(broker: Broker | undefined): Type {
  @Module({
    imports: [NoticesModule],
    providers: [ConfirmLedgerHandler, { provide: BROKER, useValue: broker ?? null }],
  })
  class ConfirmationModule {}
  return ConfirmationModule;
}
