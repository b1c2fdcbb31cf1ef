/** The role `publish`: documents and notices from the log to Kafka, in each stream's order and at least once. */
import { present } from '#basics';
import { type EventReference, headOf, type LoggedEvent } from '#event-store';
import { countDocumentsAfter, DocumentIssued, ledgerHeads, showDocuments } from '#invoicing';
import { NoticeRaised, NOTICES_STREAM } from '#notices';
import type { Context } from './context';
import type { Broker } from './kafka/broker';
import type { RestoreGuard } from './restore-guard';
import { documentRecord, noticeRecord, type OutgoingRecord, type TopicName } from './rules/topics';
import type { TopicCheck } from './topic-check';

const EVENTS_PER_SEND = 500;

export class Publisher {
  constructor(
    private readonly context: Context,
    private readonly broker: Broker,
    private readonly guard: RestoreGuard,
    private readonly topics: TopicCheck,
  ) {}

  async publishDocuments(): Promise<void> {
    const { store } = this.context;
    for (const head of await store.read(ledgerHeads)) {
      await this.publish('invoices', head, async (events) => {
        // A ledger that lacks a published document may have given its number to another.
        await this.guard.expectPassed();
        // A document is sent only once, so it waits in the log while the topic would drop it.
        await this.topics.expectSound('invoices');
        const issued = events.filter((event) => DocumentIssued.is(event));
        const documents = await store.read((sql) => showDocuments(sql, issued));
        return issued.map((event, index) => documentRecord(event, present(documents[index], 'a document')));
      });
    }
  }

  async publishNotices(): Promise<void> {
    await this.publish('notices', await headOf(this.context.store.log, NOTICES_STREAM), (events) =>
      NoticeRaised.among(events).map(({ event, data }) => noticeRecord(event, { ...data, raisedAt: event.recordedAt })),
    );
  }

  /** As far as the read models know. */
  async unpublishedDocuments(): Promise<number> {
    const { db } = this.context.store.readModels;
    let total = 0;
    for (const { stream, revision } of await ledgerHeads(db)) {
      const sent = await this.sent('invoices', stream);
      if (sent < revision) total += await countDocumentsAfter(db, stream, sent);
    }
    return total;
  }

  /**
   * The cursor moves after Kafka has the records. It is read anew for each send, so instances that publish at the
   * same time repeat some of each other's records but skip none, and the first copies are still in order.
   */
  private async publish(
    topic: TopicName,
    head: EventReference,
    recordsOf: (events: LoggedEvent[]) => OutgoingRecord[] | Promise<OutgoingRecord[]>,
  ): Promise<void> {
    const { store, cursors, metrics, jobs } = this.context;
    for (let sent; (sent = await this.sent(topic, head.stream)) < head.revision && !jobs.signal.aborted;) {
      const events = await store.log.read(head.stream, sent + 1, sent + EVENTS_PER_SEND);
      const last = present(events.at(-1), `event ${sent + 1} of ${head.stream}`);
      const records = await recordsOf(events);
      await this.broker.send(topic, records);
      await cursors.set(this.cursorName(topic, head.stream), last.revision, [last]);
      metrics.published.inc(records.length);
    }
  }

  private async sent(topic: TopicName, stream: string): Promise<number> {
    return (await this.context.cursors.get<number>(this.cursorName(topic, stream))) ?? -1;
  }

  private cursorName(topic: TopicName, stream: string): string {
    return `published:${this.broker.nameOf(topic)}:${stream}`;
  }
}
