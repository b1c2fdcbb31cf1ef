import type { OnApplicationShutdown } from '@nestjs/common';
import type { Admin, Producer } from 'kafkajs';
import { messageOf } from '#basics';
import { DAY_MS } from '#calendar';
import type { PartitionRange } from '../rules/offsets';
import { CHECKED_SETTINGS, replicationOn, type TopicSettings } from '../rules/topic-settings';
import { type OutgoingRecord, type TopicName, TOPICS } from '../rules/topics';
import type { KafkaSettings } from '../settings';
import type * as Client from './client';
import { Connection } from './connection';
import type { RawCluster } from './topic-id';

/** Half of what a broker takes in one batch by default. */
const REQUEST_BYTES = 500_000;

const loadClient = (): Promise<typeof Client> => import('./client.js');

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

/** Sends to Elnota's topics and looks them up. It connects when it is first used. */
export class Broker implements OnApplicationShutdown {
  private readonly admin: Connection<Admin>;
  private readonly producer: Connection<Producer>;
  private readonly cluster: Connection<RawCluster>;
  private readonly known = new Set<TopicName>();

  constructor(readonly settings: KafkaSettings) {
    this.admin = new Connection(() => loadClient().then(({ kafkaClient }) => kafkaClient(settings).admin()));
    this.cluster = new Connection(() => loadClient().then((client) => client.rawCluster(client.kafkaClient(settings))));
    this.producer = new Connection(() => loadClient().then(({ kafkaProducer }) => kafkaProducer(settings)));
  }

  nameOf(topic: TopicName): string {
    return this.settings.topicPrefix + TOPICS[topic].name;
  }

  /** Differs from that of any earlier topic of the same name. Undefined if the broker gives its topics no ids. */
  async idOf(topic: TopicName): Promise<string | undefined> {
    return this.lookUp(topic, this.cluster, (await loadClient()).fetchTopicId);
  }

  async ranges(topic: TopicName): Promise<PartitionRange[]> {
    // The id comes first, so that an earlier topic's offsets never pass for a later one's.
    const topicId = await this.idOf(topic);
    const offsets = await this.lookUp(topic, this.admin, (admin, name) => admin.fetchTopicOffsets(name));
    return offsets.map(({ partition, low, high }) => ({ partition, first: Number(low), end: Number(high), topicId }));
  }

  /** This needs the DescribeConfigs permission, which the permissions to read and write do not include. */
  async settingsOf(topic: TopicName): Promise<TopicSettings> {
    const { ConfigResourceTypes } = await loadClient();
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
  async send(
    topic: TopicName,
    records: readonly OutgoingRecord[],
    { compress = this.settings.compression === 'gzip' } = {},
  ): Promise<void> {
    const { CompressionTypes } = await loadClient();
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
      const { replicas, inSync } = replicationOn(
        (await admin.describeCluster()).brokers.length,
        this.settings.replication,
      );
      const configEntries = [
        { name: 'min.insync.replicas', value: String(inSync) },
        { name: 'cleanup.policy', value: 'delete' },
        { name: 'retention.ms', value: String(TOPICS[topic].retentionDays * DAY_MS) },
      ];
      const topics = [
        { topic: name, numPartitions: this.settings.partitions, replicationFactor: replicas, configEntries },
      ];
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

  onApplicationShutdown(): Promise<void> {
    return this.close();
  }

  private async lookUp<Asked extends Admin | RawCluster, T>(
    topic: TopicName,
    connection: Connection<Asked>,
    ask: (client: Asked, name: string) => Promise<T>,
  ): Promise<T> {
    await this.ensure(topic);
    try {
      return await connection.use((client) => ask(client, this.nameOf(topic)));
    } catch (error) {
      this.known.delete(topic); // It may have been deleted.
      throw error;
    }
  }
}
