import { randomUUID } from 'node:crypto';
import type { PartitionRange } from '../rules/offsets';
import type { TopicName } from '../rules/topics';
import type { Broker } from './broker';
import { consume, type RecordBatch } from './consume';

/** Reads these ranges once, and maybe a little past them. kafkajs needs a group for it, which commits nothing. */
export async function readAll(
  broker: Broker,
  topic: TopicName,
  ranges: readonly PartitionRange[],
  signal: AbortSignal,
  handle: (batch: RecordBatch) => Promise<void>,
): Promise<void> {
  const unread = new Map(ranges.filter(({ first, end }) => first < end).map(({ partition, end }) => [partition, end]));
  if (unread.size === 0) return;
  const done = new AbortController();
  await consume(broker, AbortSignal.any([signal, done.signal]), {
    topic,
    group: `${broker.settings.group}.check.${randomUUID()}`,
    commits: false,
    startAt: () => Promise.resolve(new Map(ranges.map(({ partition, first }) => [partition, first]))),
    async handle(batch) {
      await handle(batch);
      if (batch.next >= (unread.get(batch.partition) ?? 0)) unread.delete(batch.partition);
      if (unread.size === 0) done.abort();
    },
  });
  signal.throwIfAborted();
}
