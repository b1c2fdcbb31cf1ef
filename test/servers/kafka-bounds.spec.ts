import { CompressionTypes } from 'kafkajs';
import { Broker, kafkaSettings } from '#messaging';
import { readAll } from '../../libs/messaging/kafka/read-all';
import { upTo } from '../stores/fixtures';
import { commandLine } from '../support/command-line';
import { eventually, kafkaScene, serve } from './kafka-support';

const hour = (at: number) =>
  JSON.stringify({
    meteringPoint: 'P',
    start: `2025-01-01T${String(at).padStart(2, '0')}:00:00Z`,
    resolution: 'PT1H',
    channels: { activeImport: [1] },
  });

/** Sends each list of values as one packed batch to the first partition. */
async function sendPacked(kafka: ReturnType<typeof kafkaScene>, batches: string[][]) {
  await kafka.broker.ranges('readings');
  const producer = kafka.producer();
  await producer.connect();
  const topic = kafka.broker.nameOf('readings');
  for (const values of batches)
    await producer.send({
      topic,
      compression: CompressionTypes.GZIP,
      messages: values.map((value) => ({ value, partition: 0 })),
    });
  await producer.disconnect();
}

it('unpacks a backlog a few batches at a time, and loses none', async () => {
  const kafka = kafkaScene();
  await sendPacked(
    kafka,
    upTo(12).map((at) => [hour(at).padEnd(3 << 20)]),
  );
  const fetches: number[][] = [];
  await readAll(
    kafka.broker,
    'readings',
    await kafka.broker.ranges('readings'),
    new AbortController().signal,
    async ({ records }) => {
      fetches.push(records.map(({ offset }) => offset));
    },
  );
  // The second batch of 3 MiB is the one that fills a fetch's 4 MiB.
  expect(fetches).toEqual(upTo(6).map((pair) => [2 * pair, 2 * pair + 1]));
});

it('rejects each record of a batch that unpacks past the limit, and goes on', async () => {
  const [kafka, cli] = [kafkaScene(), commandLine()];
  await sendPacked(kafka, [[hour(0)], [hour(1).padEnd(17 << 20), hour(2).padEnd(17 << 20)], [hour(3)]]);
  const service = await serve({ ...kafka.env, ELNOTA_STORE: cli.store, ELNOTA_ROLES: 'ingest' });
  await eventually(async () => expect(await service.metric('ingested_records_total')).toBe(2));
  const rejected = (await kafka.read('rejected')).map(
    ({ headers }) => `${headers['elnota-offset']} ${headers['elnota-cause']}`,
  );
  expect(rejected.sort()).toEqual(
    [1, 2].map((offset) => expect.stringMatching(`^${offset} its batch unpacks to more than 32 MiB`)),
  );
});

it('sends packed or not as it is set to, to topics with a stated replication', async () => {
  const sent = async (ELNOTA_KAFKA_COMPRESSION: string) => {
    const kafka = kafkaScene();
    const broker = new Broker(kafkaSettings({ ...kafka.env, ELNOTA_KAFKA_COMPRESSION })!);
    await kafka.create('notices', { 'max.message.bytes': '10000' });
    return broker.send('notices', [{ key: 'k', value: ' '.repeat(20_000) }]).finally(() => broker.close());
  };
  await sent('gzip');
  await expect(sent('none')).rejects.toThrow('larger than the max message size');

  const kafka = kafkaScene();
  await kafka.broker.ranges('invoices');
  const resource = { type: 2, name: kafka.broker.nameOf('invoices'), configNames: ['min.insync.replicas'] };
  const { resources } = await kafka.admin((admin) =>
    admin.describeConfigs({ resources: [resource], includeSynonyms: false }),
  );
  expect(resources[0]!.configEntries).toMatchObject([{ configValue: '1', isDefault: false }]);
  const wanting = new Broker(kafkaSettings({ ...kafka.env, ELNOTA_KAFKA_REPLICATION: '3' })!);
  await expect(wanting.ensure('notices').finally(() => wanting.close())).rejects.toThrow(
    /cannot create the topic.*[Rr]eplication/,
  );
});
