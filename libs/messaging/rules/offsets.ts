/** What a partition holds, set against how far it has been read. */

/** The offsets that a partition holds: from `first` up to, but without, `end`. */
export interface PartitionRange {
  readonly partition: number;
  readonly first: number;
  readonly end: number;
  /** Absent if the broker gives its topics no ids. */
  readonly topicId?: string;
}

/** How far a partition has been read, according to the store. */
export interface ReadPosition {
  readonly offset?: number;
  /** The topic that the offset belongs to, where that is known. */
  readonly topicId?: string;
}

/** Whether the topic has been deleted and made again, so that an offset into the earlier one means nothing. */
export function isReplaced(now: Pick<ReadPosition, 'topicId'>, before: Pick<ReadPosition, 'topicId'>): boolean {
  return now.topicId !== undefined && before.topicId !== undefined && now.topicId !== before.topicId;
}

/** How many of the partition's records have yet to be read. */
export function unreadIn(range: PartitionRange, stored: ReadPosition): number {
  const offset = isReplaced(range, stored) ? 0 : (stored.offset ?? 0);
  return Math.max(0, range.end - Math.max(range.first, offset));
}

export interface Start {
  readonly offset: number;
  /** Why records may have been lost for good. It is worded to follow the name of the topic. */
  readonly loss?: string;
}

/** Where to go on in a partition of which every record must be read. */
export function resumeAt(range: PartitionRange, stored: ReadPosition): Start {
  const { partition, first, end, topicId } = range;
  const { offset = 0 } = stored;
  const lost = (loss: string): Start => ({ offset: first, loss });
  if (isReplaced(range, stored)) return lost(`the topic was deleted and made again, with the id ${String(topicId)}`);
  if (offset > end) return lost(`partition ${partition} ends at offset ${end}, but has been read up to ${offset}`);
  if (offset < first) {
    return lost(`in partition ${partition}, offsets ${offset} to ${first - 1} are deleted, and not known to be read`);
  }
  return { offset };
}

/**
 * Where to go on in a partition of readings. The group's offset is trusted only as far as the store bears it out: after
 * a restore it is ahead of the log. It may be further back, since that is how an operator asks for records to be read
 * again.
 */
export function startOf(range: PartitionRange, stored: ReadPosition, committed: number | undefined): Start {
  if (stored.offset === undefined && committed === undefined && !isReplaced(range, stored)) {
    return { offset: range.first };
  }
  const start = resumeAt(range, stored);
  return { ...start, offset: Math.max(range.first, Math.min(start.offset, committed ?? 0)) };
}

/** Consecutive offsets that hold no record, because compaction has removed them. */
export interface Hole {
  readonly from: number;
  readonly through: number;
}

/** The offsets from `expected` on that these rising offsets skip. */
export function holesAmong(offsets: readonly number[], expected: number): Hole[] {
  return offsets.flatMap((offset, index) => {
    const from = Math.max(expected, (offsets[index - 1] ?? -1) + 1);
    return offset > from ? { from, through: offset - 1 } : [];
  });
}

/** Describes the holes of one batch, in the same way as `Start.loss`. */
export function compactionLoss(partition: number, holes: readonly Hole[]): string | undefined {
  const [first, last] = [holes[0], holes.at(-1)];
  if (!first || !last) return undefined;
  return `in partition ${partition}, records among offsets ${first.from} to ${last.through} were compacted away unread`;
}
