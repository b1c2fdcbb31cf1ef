import type { Cursors } from '#event-store/cursors';
import type { Broker, PartitionRange } from './kafka/broker';

/** The cursor that holds the offset up to which a partition's readings are in the log. */
export function offsetCursor(broker: Broker, partition: number): string {
  return `offset:${broker.nameOf('readings')}:${partition}`;
}

/** How many of the records in these ranges are not in the log yet, whichever instance reads them. */
export async function backlog(cursors: Cursors, broker: Broker, ranges: readonly PartitionRange[]): Promise<number> {
  let count = 0;
  for (const { partition, first, end } of ranges) {
    const stored = (await cursors.get<number>(offsetCursor(broker, partition))) ?? first;
    count += Math.max(0, end - Math.max(first, stored));
  }
  return count;
}

export interface Start {
  readonly offset: number;
  /** Why readings may have been lost for good. */
  readonly loss?: string;
}

/**
 * Where to go on in a partition. The group's offset is trusted only as far as the store bears it out: after a restore
 * it is ahead of the log. It may be further back, since that is how an operator asks for records to be read again.
 */
export function startOf(
  { first, end }: PartitionRange,
  stored: number | undefined,
  committed: number | undefined,
): Start {
  if (stored !== undefined && stored > end) {
    return { offset: first, loss: `it ends at offset ${end}, but the log has read it up to ${stored}` };
  }
  const isUnread = stored === undefined && committed === undefined;
  if (!isUnread && (stored ?? 0) < first) {
    return {
      offset: first,
      loss: `offsets ${stored ?? 0} to ${first - 1} are deleted, and not known to be in the log`,
    };
  }
  return { offset: Math.max(first, Math.min(stored ?? 0, committed ?? 0)) };
}
