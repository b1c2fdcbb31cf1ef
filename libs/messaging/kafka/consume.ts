import { setTimeout as sleep } from 'node:timers/promises';
import type { Batch, EachBatchPayload } from 'kafkajs';
import { messageOf, Mutex } from '#basics';
import { type Hole, holesAmong, isReplaced } from '../rules/offsets';
import type { IncomingRecord } from '../rules/records';
import type { TopicName } from '../rules/topics';
import type { Broker } from './broker';

const MAX_LEAVE_MS = 5000;
const ID_CHECK_MS = 2000;

export interface RecordBatch {
  readonly partition: number;
  /** Empty where a stretch held only transactions' markers and aborted records. */
  readonly records: readonly IncomingRecord[];
  /** The offset that follows the batch. */
  readonly next: number;
  /** The offsets since the previous batch whose records compaction has removed. */
  readonly holes: readonly Hole[];
}

/** A batch in kafkajs also keeps the markers and aborted records that it leaves out of `messages`. */
type FetchedBatch = Batch & { readonly messagesWithinOffset: readonly { readonly offset: string }[] };

export interface Reader {
  readonly topic: TopicName;
  readonly group: string;
  /** Whether the group's offset moves on once `handle` has returned. */
  readonly commits: boolean;
  /** Where to start in each partition that has just been assigned. Nothing is fetched until it has answered. */
  startAt(partitions: readonly number[], signal: AbortSignal): Promise<Map<number, number>>;
  /** One batch at a time, and no more is fetched meanwhile. `signal` aborts if the partition may be taken away. */
  handle(batch: RecordBatch, signal: AbortSignal): Promise<void>;
  /** Called after each fetch that has worked, with or without records. */
  fetched?(): void;
}

/**
 * Reads a topic until `signal` aborts. Any failure ends it with an error, and a new call starts from `startAt`. A topic
 * that is deleted and made again is such a failure, since kafkajs would go on in the new one at the old one's offsets.
 */
export async function consume(broker: Broker, signal: AbortSignal, reader: Reader): Promise<void> {
  const { settings } = broker;
  const topic = broker.nameOf(reader.topic);
  const failure = new AbortController();
  const fail = (error: unknown): void => failure.abort(error);
  const ended = AbortSignal.any([signal, failure.signal]);
  const heartbeatMs = Math.min(1000, settings.sessionTimeoutMs / 6);

  const began = { topicId: await broker.idOf(reader.topic) };
  const failIfReplaced = async (): Promise<void> => {
    const now = { topicId: await broker.idOf(reader.topic) };
    if (isReplaced(now, began)) fail(new Error(`Kafka: ${topic} was deleted and made again`));
  };

  const mutex = new Mutex();
  const inTurn = (work: () => Promise<void>): Promise<void> =>
    mutex.runExclusive(() => (ended.throwIfAborted(), work()));

  let expected = new Map<number, number>();
  const handle = (batch: Omit<RecordBatch, 'holes'>, offsets: number[], interrupted: AbortSignal): Promise<void> =>
    inTurn(async () => {
      await failIfReplaced();
      failure.signal.throwIfAborted();
      const holes = holesAmong(offsets, expected.get(batch.partition) ?? batch.next);
      await reader.handle({ ...batch, holes }, interrupted);
      expected.set(batch.partition, batch.next);
    });

  const { FETCH_BYTES, kafkaClient } = await import('./client.js');
  const consumer = kafkaClient(settings, ({ message }) => {
    // kafkajs would go on from the earliest offset without a word.
    if (message.startsWith('Offset out of range')) fail(new Error(`Kafka: an offset of ${topic} is out of range`));
  }).consumer({
    groupId: reader.group,
    allowAutoTopicCreation: false,
    sessionTimeout: settings.sessionTimeoutMs,
    heartbeatInterval: heartbeatMs,
    maxBytesPerPartition: 2 << 20,
    maxBytes: FETCH_BYTES,
    maxWaitTimeInMs: 250,
    metadataMaxAge: 60_000,
    retry: { retries: 5, initialRetryTime: 100, maxRetryTime: 1000, restartOnFailure: () => Promise.resolve(false) },
  });

  // After each join the consumer is paused until the reader has said where to start.
  let joins = 0;
  let phase: 'paused' | 'resumed' | 'fetching' = 'paused';
  consumer.on(consumer.events.GROUP_JOIN, ({ payload }) => {
    const join = ++joins;
    consumer.pause([{ topic }]);
    phase = 'paused';
    inTurn(async () => {
      const starts = await reader.startAt(payload.memberAssignment[topic] ?? [], ended);
      if (join !== joins) return;
      expected = starts;
      for (const [partition, offset] of starts) consumer.seek({ topic, partition, offset: String(offset) });
      consumer.resume([{ topic }]);
      phase = 'resumed';
    }).catch(fail);
  });
  consumer.on(consumer.events.FETCH_START, () => (phase = phase === 'paused' ? phase : 'fetching'));
  consumer.on(consumer.events.FETCH, () => phase === 'fetching' && !ended.aborted && reader.fetched?.());
  // kafkajs does not call `eachBatch` for a batch without records, but the reader must still get past it.
  consumer.on(consumer.events.END_BATCH_PROCESS, ({ payload: { partition, batchSize, firstOffset, lastOffset } }) => {
    const next = Number(lastOffset) + 1;
    // Despite its type, `firstOffset` is null if compaction has removed the offset that was fetched.
    const first = Number((firstOffset as string | null) ?? next);
    if (batchSize === 0) handle({ partition, records: [], next }, [first], ended).catch(fail);
  });
  consumer.on(consumer.events.CRASH, ({ payload: { error } }) => fail(new Error(`Kafka: ${messageOf(error)}`)));

  /** kafkajs sends no heartbeat of its own while a batch is being handled. */
  async function eachBatch(payload: EachBatchPayload): Promise<void> {
    const batch = payload.batch as FetchedBatch;
    if (ended.aborted || payload.isStale()) return;
    const interruption = new AbortController();
    const interrupt = (reason: unknown): void => interruption.abort(reason);
    const heartbeats = setInterval(() => void payload.heartbeat().catch(interrupt), heartbeatMs);
    ended.addEventListener('abort', interrupt);
    const records = batch.messages.map(({ offset, timestamp, key, value, headers }) => {
      return { offset: Number(offset), timestampMs: Number(timestamp), key, value, headers };
    });
    try {
      const next = Number(batch.lastOffset()) + 1;
      const offsets = batch.messagesWithinOffset.map(({ offset }) => Number(offset));
      await handle({ partition: batch.partition, records, next }, offsets, interruption.signal);
      payload.resolveOffset(batch.lastOffset());
    } catch (error) {
      // Later batches of the same fetch must not pass this one, so the consumer starts over.
      fail(error);
    } finally {
      clearInterval(heartbeats);
      ended.removeEventListener('abort', interrupt);
    }
  }

  let joining: Promise<void> = Promise.resolve();
  try {
    await consumer.connect();
    await consumer.subscribe({ topic, fromBeginning: true });
    const config = { eachBatch, eachBatchAutoResolve: false, autoCommit: reader.commits, autoCommitThreshold: 1 };
    joining = consumer.run(config).catch(fail);
    // A new topic that ends at the old one's offsets brings no batch, so it is looked for between batches too.
    while (await sleep(ID_CHECK_MS, true, { signal: ended }).catch(() => false))
      failIfReplaced().catch(() => undefined);
  } finally {
    // kafkajs cannot break off a join, which may wait a whole session for a lost member. A stop does not wait for that.
    const left = joining.then(() => consumer.disconnect()).catch(() => undefined);
    await mutex.runExclusive(() => undefined);
    await (signal.aborted ? Promise.race([left, sleep(MAX_LEAVE_MS, undefined, { ref: false })]) : left);
  }
  if (!signal.aborted) throw failure.signal.reason;
}
