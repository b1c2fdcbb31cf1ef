import type { Cursors } from '#event-store';
import type { Broker } from './kafka/broker';
import { type PartitionRange, type Progress, unreadIn } from './rules/offsets';

/** The cursor that holds the offset up to which a partition's readings are in the log. */
export function offsetCursor(broker: Broker, partition: number): string {
  return `offset:${broker.nameOf('readings')}:${partition}`;
}

/** The cursor that holds the id of the topic that the offset belongs to. It is written after the offset, and read before. */
export function topicIdCursor(broker: Broker, partition: number): string {
  return `topic-id:${broker.nameOf('readings')}:${partition}`;
}

export async function progressIn(cursors: Cursors, broker: Broker, partition: number): Promise<Progress> {
  const topicId = await cursors.get<string>(topicIdCursor(broker, partition));
  return { topicId, offset: await cursors.get<number>(offsetCursor(broker, partition)) };
}

/** How many of the records in these ranges are not in the log yet, whichever instance reads them. */
export async function backlog(cursors: Cursors, broker: Broker, ranges: readonly PartitionRange[]): Promise<number> {
  let count = 0;
  for (const range of ranges) count += unreadIn(range, await progressIn(cursors, broker, range.partition));
  return count;
}
