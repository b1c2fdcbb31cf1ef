import { type Admin, CompressionTypes, Partitioners, type Producer } from 'kafkajs';
import { messageOf } from '#basics/refusal';
import { DAY_MS } from '#calendar/normal-time';
import type { KafkaSettings } from '../settings';
import { type OutgoingRecord, TOPICS, type TopicName } from '../topics';
import { kafkaClient } from './client';
import { Line } from './line';

/** The offsets that a partition holds: from `first` up to, but without, `end`. */
export interface PartitionRange {
  readonly partition: number;
  readonly first: number;
  readonly end: number;
}

/** Half of what a broker takes in one batch by default. */
const REQUEST_BYTES = 500_000;

function* inRequests(records: readonly OutgoingRecord[]): Generator<OutgoingRecord[]> {
  let [request, bytes] = [[] as OutgoingRecord[], 0];
  for (const record of records) {
    const parts = [record.key, record.value, ...Object.entries(record.headers ?? {}).flat()];
    const size = parts.reduce((sum, part) => sum + Buffer.byteLength(part ?? ''), 0);
    if (request.length > 0 && bytes + size > REQUEST_BYTES) {
      yield request;
      [request, bytes] = [[], 0];
    }
    request.push(record);
    bytes += size;
  }
  if (request.length > 0) yield request;
}

/** Sends to Elnota's topics and looks them up. */
export class Broker {
  private readonly admin: Line<Admin>;
  private readonly producer: Line<Producer>;
  private readonly known = new Set<TopicName>();

  constructor(readonly settings: KafkaSettings) {
    const kafka = kafkaClient(settings, () => undefined);
    this.admin = new Line(() => kafka.admin());
    this.producer = new Line(() =>
      kafka.producer({
        allowAutoTopicCreation: false,
        // The same partition for a key as Java's producers choose.
        createPartitioner: Partitioners.DefaultPartitioner,
        // kafkajs's own retry skips brokers that have answered, and so drops records whose leader moved to one of them.
        retry: { retries: 0 },
      }),
    );
  }

  nameOf(topic: TopicName): string {
    return this.settings.topicPrefix + TOPICS[topic].name;
  }

  async ranges(topic: TopicName): Promise<PartitionRange[]> {
    await this.ensure(topic);
    const offsets = await this.admin
      .use((admin) => admin.fetchTopicOffsets(this.nameOf(topic)))
      .catch((error: unknown) => {
        this.known.delete(topic); // It may have been deleted.
        throw error;
      });
    return offsets.map(({ partition, low, high }) => ({ partition, first: Number(low), end: Number(high) }));
  }

  /** Per partition, the offset at which the group will go on, if it has one. */
  async committed(topic: TopicName): Promise<Map<number, number>> {
    const query = { groupId: this.settings.group, topics: [this.nameOf(topic)] };
    const [found] = await this.admin.use((admin) => admin.fetchOffsets(query));
    const offsets = (found?.partitions ?? []).map(({ partition, offset }) => [partition, Number(offset)] as const);
    return new Map(offsets.filter(([, offset]) => offset >= 0));
  }

  /** Returns once every in-sync replica has the records, in this order. After an error, any of them may be there. */
  async send(topic: TopicName, records: readonly OutgoingRecord[], { compress = true } = {}): Promise<void> {
    const compression = compress ? CompressionTypes.GZIP : CompressionTypes.None;
    for (const messages of inRequests(records)) {
      await this.ensure(topic);
      await this.producer.use((producer) => producer.send({ topic: this.nameOf(topic), messages, compression }));
    }
  }

  /** Creates the topic if it is absent and that is allowed. */
  async ensure(topic: TopicName): Promise<void> {
    if (this.known.has(topic)) return;
    const name = this.nameOf(topic);
    await this.admin.use(async (admin) => {
      if ((await admin.listTopics()).includes(name)) return;
      if (!this.settings.createTopics) throw new Error(`there is no topic ${name}, and topics may not be created`);
      const configEntries = [{ name: 'retention.ms', value: String(TOPICS[topic].retentionDays * DAY_MS) }];
      const topics = [{ topic: name, numPartitions: this.settings.partitions, configEntries }];
      await admin.createTopics({ topics, waitForLeaders: false }).catch((error: unknown) => {
        const [first = error] = (error as { errors?: unknown[] }).errors ?? [];
        throw new Error(`cannot create the topic ${name}: ${messageOf(first)}`, { cause: first });
      });
    });
    this.known.add(topic);
  }

  async close(): Promise<void> {
    await Promise.allSettled([this.admin.close(), this.producer.close()]);
  }
}
