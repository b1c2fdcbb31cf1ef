import { Optional } from '@nestjs/common';
import { Command, CommandBus, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import type { z } from 'zod';
import { type Caller, grouped, parse, type Progress, ValidationError } from '#basics';
import { Cursors, Store } from '#event-store';
import { RecoverDocuments, RecoverStatements } from '#invoicing';
import { backlog } from '../cursors';
import { Broker } from '../kafka/broker';
import { readAll } from '../kafka/read-all';
import { documentEvent, statementEvent } from '../rules/topics';
import { CannotTell, LedgerBehind, requireBroker } from './errors';
import { documentEventsIn, idOf, notInLedger, type NumberedTopic, numberedTopics } from './published-documents';
import { RestoreGuard } from './restore-guard';

interface Recovery {
  readonly recovered: number;
  /** Numbers that were given out, and whose documents are neither in the ledger nor on the topic. */
  readonly gaps: readonly string[];
  /** Why the guard still forbids settling, if it does. */
  readonly warning?: string;
}

/** Puts the documents and statements that only their topics still have back in the ledger. */
export class RecoverLedger extends Command<Recovery> {
  constructor(readonly caller: Caller) {
    super();
  }
}

@CommandHandler(RecoverLedger)
export class RecoverLedgerHandler implements ICommandHandler<RecoverLedger> {
  constructor(
    private readonly store: Store,
    private readonly cursors: Cursors,
    private readonly commands: CommandBus,
    private readonly guard: RestoreGuard,
    @Optional() private readonly broker?: Broker,
  ) {}

  async execute({ caller }: RecoverLedger): Promise<Recovery> {
    const broker = requireBroker(this.broker);
    const readings = await broker.ranges('readings');
    const documents = await this.lost(broker, 'invoices', documentEvent, caller.progress);
    // Without their readings, the documents would reference months that are half empty.
    const unread = documents.length > 0 ? await backlog(this.cursors, broker, readings) : 0;
    if (unread > 0) {
      const records = `${grouped(unread)} ${unread === 1 ? 'record' : 'records'}`;
      throw new ValidationError('not-allowed', `${records} of readings must be read first: see --help`);
    }
    const ofDocuments = await this.commands.execute(new RecoverDocuments(documents, caller));
    const hasStatements = (await numberedTopics(this.store)).includes('statements');
    const statements = hasStatements ? await this.lost(broker, 'statements', statementEvent, caller.progress) : [];
    const { recovered: count, gaps } = await this.commands.execute(new RecoverStatements(statements, caller));
    const recovered = { recovered: ofDocuments.recovered + count, gaps: [...ofDocuments.gaps, ...gaps] };
    try {
      await this.guard.check();
      return recovered;
    } catch (error) {
      if (error instanceof CannotTell || error instanceof LedgerBehind) return { ...recovered, warning: error.message };
      throw error;
    }
  }

  /** What a topic has and the ledger lacks, in the order that it was issued. */
  private async lost<Data>(
    broker: Broker,
    topic: NumberedTopic,
    schema: z.ZodType<{ sequence: string; data: Data }>,
    progress?: Progress,
  ): Promise<Data[]> {
    const lost = new Map<string, z.infer<typeof schema>>();
    const ranges = await broker.ranges(topic);
    let done = 0;
    await readAll(broker, topic, ranges, new AbortController().signal, async ({ records }) => {
      const published = documentEventsIn(records).map((event) => ({ ...idOf(event.data), event }));
      for (const { event } of await notInLedger(this.store, published)) {
        lost.set(event.id, parse(schema, event, event.id));
      }
      done += records.length;
      progress?.('published documents checked', done);
    });
    return [...lost.values()].sort((a, b) => Number(a.sequence) - Number(b.sequence)).map(({ data }) => data);
  }
}
