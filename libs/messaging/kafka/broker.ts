import { type Admin, CompressionTypes, ConfigResourceTypes, Partitioners, type Producer } from 'kafkajs';
import { messageOf } from '#basics';
import { DAY_MS } from '#calendar';
import type { PartitionRange } from '../rules/offsets';
import { CHECKED_SETTINGS, type TopicSettings } from '../rules/topic-settings';
import { type OutgoingRecord, type TopicName, TOPICS } from '../rules/topics';
import type { KafkaSettings } from '../settings';
import { kafkaClient } from './client';
import { Connection } from './connection';
import { fetchTopicId, type RawCluster, rawCluster } from './topic-id';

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
  private readonly admin: Connection<Admin>;
  private readonly producer: Connection<Producer>;
  private readonly cluster: Connection<RawCluster>;
  private readonly known = new Set<TopicName>();

  constructor(readonly settings: KafkaSettings) {
    const kafka = kafkaClient(settings, () => undefined);
    this.admin = new Connection(() => kafka.admin());
    this.cluster = new Connection(() => rawCluster(kafka));
    this.producer = new Connection(() =>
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

  /** Differs from that of any earlier topic of the same name. Undefined if the broker gives its topics no ids. */
  idOf(topic: TopicName): Promise<string | undefined> {
    return this.lookUp(topic, this.cluster, fetchTopicId);
  }

  async ranges(topic: TopicName): Promise<PartitionRange[]> {
    // The id comes first, so that an earlier topic's offsets never pass for a later one's.
    const topicId = await this.idOf(topic);
    const offsets = await this.lookUp(topic, this.admin, (admin, name) => admin.fetchTopicOffsets(name));
    return offsets.map(({ partition, low, high }) => ({ partition, first: Number(low), end: Number(high), topicId }));
  }

  /** It takes the right DescribeConfigs, which reading and writing do not bring. */
  async settingsOf(topic: TopicName): Promise<TopicSettings> {
    const { resources } = await this.lookUp(topic, this.admin, (admin, name) => {
      const resource = { type: ConfigResourceTypes.TOPIC, name, configNames: [...CHECKED_SETTINGS] };
      return admin.describeConfigs({ resources: [resource], includeSynonyms: false });
    });
    const entries = resources.flatMap(({ configEntries }) => configEntries).filter(({ configValue }) => configValue);
    return Object.fromEntries(entries.map(({ configName, configValue }) => [configName, configValue]));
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
      const configEntries = [
        { name: 'cleanup.policy', value: 'delete' },
        { name: 'retention.ms', value: String(TOPICS[topic].retentionDays * DAY_MS) },
      ];
      const topics = [{ topic: name, numPartitions: this.settings.partitions, configEntries }];
      await admin.createTopics({ topics, waitForLeaders: false }).catch((error: unknown) => {
        const [first = error] = (error as { errors?: unknown[] }).errors ?? [];
        throw new Error(`cannot create the topic ${name}: ${messageOf(first)}`, { cause: first });
      });
    });
    this.known.add(topic);
  }

  async close(): Promise<void> {
    await Promise.allSettled([this.admin.close(), this.cluster.close(), this.producer.close()]);
  }

  private async lookUp<Client extends Admin | RawCluster, T>(
    topic: TopicName,
    line: Connection<Client>,
    ask: (client: Client, name: string) => Promise<T>,
  ): Promise<T> {
    await this.ensure(topic);
    try {
      return await line.use((client) => ask(client, this.nameOf(topic)));
    } catch (error) {
      this.known.delete(topic); // It may have been deleted.
      throw error;
    }
  }
}
