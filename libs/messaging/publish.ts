import { Injectable } from '@nestjs/common';
import { present } from '#basics';
import { Cursors, type EventReference, headOf, type LoggedEvent, readEvents, Store } from '#event-store';
import { DocumentIssued, ledgerHeads, showDocuments, showStatements, statementsAfter } from '#invoicing';
import { NoticeRaised, NOTICES_STREAM } from '#notices';
import { publishedCursor } from './cursors';
import { RestoreGuard } from './guard/restore-guard';
import { Broker } from './kafka/broker';
import { documentRecord, noticeRecord, type OutgoingRecord, statementRecord, type TopicName } from './rules/topics';
import { TopicCheck } from './topic-check';

const EVENTS_PER_SEND = 500;
const STATEMENTS_PER_SEND = 100;

/**
 * Sends documents, statements and notices from the log to Kafka, in each stream's order and at least once. Its methods yield the
 * number of records after each send, so that the caller can count them and stop between sends.
 */
@Injectable()
export class Publisher {
  constructor(
    private readonly store: Store,
    private readonly cursors: Cursors,
    private readonly broker: Broker,
    private readonly guard: RestoreGuard,
    private readonly topics: TopicCheck,
  ) {}

  async *documents(): AsyncGenerator<number> {
    for (const head of await this.store.read(ledgerHeads)) {
      yield* this.publish('invoices', head, async (events) => {
        // A ledger that lacks a published document may have given its number to another.
        await this.guard.expectPassed();
        // A document is sent only once, so it waits in the log while the topic would drop it.
        await this.topics.expectSound('invoices');
        const issued = events.filter((event) => DocumentIssued.is(event));
        const documents = await this.store.read((sql) => showDocuments(sql, issued));
        return issued.map((event, index) => documentRecord(event, present(documents[index], 'a document')));
      });
    }
  }

  /** A statement waits until its documents have been sent. The topic is not touched before there is one to send. */
  async *statements(): AsyncGenerator<number> {
    const { store, cursors, broker } = this;
    for (const { stream } of await store.read(ledgerHeads)) {
      const cursor = publishedCursor(broker, 'statements', stream);
      for (;;) {
        const sent = (await cursors.get<number>(cursor)) ?? -1;
        const limit = (await cursors.get<number>(publishedCursor(broker, 'invoices', stream))) ?? -1;
        const rows = await store.read((sql) => statementsAfter(sql, stream, sent, STATEMENTS_PER_SEND));
        const events = await readEvents(
          store.log,
          rows.filter(({ revision }) => revision <= limit),
        );
        const last = events.at(-1);
        if (!last) break;
        await this.guard.expectPassed();
        await this.topics.expectSound('statements');
        const statements = await store.read((sql) => showStatements(sql, events));
        await broker.send(
          'statements',
          events.map((event, index) => statementRecord(event, present(statements[index], 'a statement'))),
        );
        await cursors.set(cursor, last.revision, [last]);
        yield events.length;
      }
    }
  }

  async *notices(): AsyncGenerator<number> {
    yield* this.publish('notices', await headOf(this.store.log, NOTICES_STREAM), (events) =>
      NoticeRaised.among(events).map(({ event, data }) => noticeRecord(event, { ...data, raisedAt: event.recordedAt })),
    );
  }

  /**
   * The cursor moves after Kafka has the records. It is read anew for each send, so instances that publish at the
   * same time repeat some of each other's records but skip none, and the first copies are still in order.
   */
  private async *publish(
    topic: TopicName,
    { stream, revision }: EventReference,
    recordsOf: (events: LoggedEvent[]) => OutgoingRecord[] | Promise<OutgoingRecord[]>,
  ): AsyncGenerator<number> {
    const cursor = publishedCursor(this.broker, topic, stream);
    for (let sent; (sent = (await this.cursors.get<number>(cursor)) ?? -1) < revision;) {
      const events = await this.store.log.read(stream, sent + 1, sent + EVENTS_PER_SEND);
      const last = present(events.at(-1), `event ${sent + 1} of ${stream}`);
      const records = await recordsOf(events);
      await this.broker.send(topic, records);
      await this.cursors.set(cursor, last.revision, [last]);
      yield records.length;
    }
  }
}
