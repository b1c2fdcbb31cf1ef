/** The cursors that say how far the readings topic has been read, and how far the log has been published. */
import type { Cursors, Sql } from '#event-store';
import { countDocumentsAfter, ledgerHeads } from '#invoicing';
import type { Broker } from './kafka/broker';
import { type PartitionRange, type ReadPosition, unreadIn } from './rules/offsets';
import type { TopicName } from './rules/topics';

/** Holds the offset up to which a partition's readings are in the log. */
export function offsetCursor(broker: Broker, partition: number): string {
  return `offset:${broker.nameOf('readings')}:${partition}`;
}

/** Holds the id of the topic that the offset belongs to. It is written after the offset, and read before it. */
export function topicIdCursor(broker: Broker, partition: number): string {
  return `topic-id:${broker.nameOf('readings')}:${partition}`;
}

/** Holds the revision of the stream's last event that Kafka has acknowledged. */
export function publishedCursor(broker: Broker, topic: TopicName, stream: string): string {
  return `published:${broker.nameOf(topic)}:${stream}`;
}

export async function readPosition(cursors: Cursors, broker: Broker, partition: number): Promise<ReadPosition> {
  const topicId = await cursors.get<string>(topicIdCursor(broker, partition));
  return { topicId, offset: await cursors.get<number>(offsetCursor(broker, partition)) };
}

/** How many of the records in these ranges are not in the log yet, whichever instance reads them. */
export async function backlog(cursors: Cursors, broker: Broker, ranges: readonly PartitionRange[]): Promise<number> {
  let count = 0;
  for (const range of ranges) count += unreadIn(range, await readPosition(cursors, broker, range.partition));
  return count;
}

/** How many of the documents in the read models have not been published yet. */
export async function countUnpublished(cursors: Cursors, broker: Broker, sql: Sql): Promise<number> {
  let count = 0;
  for (const { stream, revision } of await ledgerHeads(sql)) {
    const sent = (await cursors.get<number>(publishedCursor(broker, 'invoices', stream))) ?? -1;
    if (sent < revision) count += await countDocumentsAfter(sql, stream, sent);
  }
  return count;
}
