import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import Sqlite from 'better-sqlite3';
import { commandLine } from '../support/command-line';
import { scratchFile, scratchPath } from '../support/scratch';
import { COUNT_DELIVERIES, eventually, kafkaScene, required, serve, services } from './kafka-support';
import { newDatabaseUrl } from './postgres-databases';

/** The hour that starts so many hours into 2025. */
function hour(index: number, kwh = 1) {
  const start = new Date(Date.parse('2025-01-01T00:00+01:00') + index * 3_600_000).toISOString();
  return { meteringPoint: 'P', start, resolution: 'PT1H', channels: { activeImport: [kwh] } };
}

const hours = (from: number, until: number) => Array.from({ length: until - from }, (_, index) => hour(from + index));

function scene(settings: Record<string, string> = {}, cli = commandLine()) {
  const kafka = kafkaScene();
  const energy = async () => Number((await cli.json('readings', 'summary', '--point', 'P')).activeImport.energy);
  return {
    kafka,
    cli,
    start: (more = {}) =>
      serve({ ...kafka.env, ELNOTA_STORE: cli.store, ELNOTA_ROLES: 'ingest', ...settings, ...more }),
    expectEnergy: (kwh: number) => eventually(async () => expect(await energy()).toBe(kwh)),
  };
}

async function copy(from: string, to: string) {
  const db = new Sqlite(from);
  await db.backup(to).finally(() => db.close());
}

function deliveriesIn(store: string) {
  const db = new Sqlite(store, { readonly: true });
  const count = db.prepare(COUNT_DELIVERIES).pluck().get();
  db.close();
  return count;
}

it('reads from the earliest offset, stops cleanly, and is unchanged by records that are delivered again', async () => {
  const { kafka, cli, start, expectEnergy } = scene();
  // A, B, A with one timestamp: only the order of arrival tells which counts.
  const timestamp = String(Date.now());
  await kafka.send([5, 7, 5].map((kwh) => ({ key: 'P', timestamp, value: JSON.stringify(hour(0, kwh)) })));
  const first = await start();
  await expectEnergy(5);
  await first.ready();
  expect(await first.stop()).toBe(0);
  expect(first.lines.map((line) => JSON.parse(line).msg).slice(-2)).toEqual(['stopping', 'stopped']);

  const second = await start({ ELNOTA_KAFKA_GROUP: `${kafka.env.ELNOTA_KAFKA_TOPIC_PREFIX}another` });
  await eventually(async () => expect(await second.metric('ingested_records_total')).toBe(3));
  expect(await second.metric('consumer_lag_records')).toBe(0);
  expect(deliveriesIn(cli.store)).toBe(3);
  await expectEnergy(5);
});

it('sends bad records to the rejected topic with their bytes, origin and cause, and goes on', async () => {
  const { kafka, start, expectEnergy } = scene();
  await kafka.create('readings', { 'max.message.bytes': '4000000' });
  const [noise, huge] = [Buffer.from([0xff, 0xfe, 0x00, 0x7b]), randomBytes(2_000_000)];
  const raw = (value: Buffer | null) => ({ key: 'P', value });
  await kafka.send([hour(0, 2), raw(noise), hour(1, -1), raw(null), raw(huge), hour(2, 3)]);
  const service = await start();
  await expectEnergy(5);

  const byOffset = new Map((await kafka.read('rejected')).map((record) => [record.headers['elnota-offset'], record]));
  expect([...byOffset.keys()]).toEqual(['1', '2', '3', '4']);
  expect(byOffset.get('1')).toMatchObject({
    key: 'P',
    value: noise,
    headers: { 'elnota-topic': kafka.broker.nameOf('readings'), 'elnota-partition': expect.stringMatching(/^[012]$/) },
  });
  expect(byOffset.get('2')?.headers['elnota-cause']).toContain('channels.activeImport[0]: must be a number');
  expect(byOffset.get('3')?.headers['elnota-cause']).toBe('the record has no value');
  expect(byOffset.get('4')).toMatchObject({ value: huge.subarray(0, 4096), headers: { 'elnota-cut-from': '2000000' } });
  await eventually(async () => expect(await service.metric('rejected_records_total')).toBe(4));
});

it('reads gzip, snappy, lz4 and zstd as the broker packs them, in batches of several blocks', async () => {
  const { kafka, start, expectEnergy } = scene();
  await kafka.create('readings', {});
  const resource = { type: 2, name: kafka.broker.nameOf('readings') };
  for (const [index, value] of ['gzip', 'snappy', 'lz4', 'zstd'].entries()) {
    const resources = [{ ...resource, configEntries: [{ name: 'compression.type', value }] }];
    await eventually(() => kafka.admin((admin) => admin.alterConfigs({ resources, validateOnly: false })));
    await eventually(async () => {
      const query = { resources: [{ ...resource, configNames: ['compression.type'] }], includeSynonyms: false };
      const described = await kafka.admin((admin) => admin.describeConfigs(query));
      expect(described.resources[0]?.configEntries[0]?.configValue).toBe(value);
    });
    await kafka.send(hours(index * 2000, (index + 1) * 2000));
  }
  await start();
  await expectEnergy(8000);
});

it('leaves out aborted transactions, and counts their markers as read', async () => {
  const { kafka, cli, start, expectEnergy } = scene();
  const service = await start();
  await service.ready();
  const producer = kafka.producer({ transactionalId: kafka.env.ELNOTA_KAFKA_TOPIC_PREFIX, retry: { retries: 20 } });
  await producer.connect();
  for (const [kwh, outcome] of [[3, 'commit'] as const, [100, 'abort'] as const]) {
    const transaction = await producer.transaction();
    const messages = [{ key: 'P', value: JSON.stringify(hour(kwh, kwh)) }];
    await transaction.send({ topic: kafka.broker.nameOf('readings'), messages });
    await transaction[outcome]();
  }
  await producer.disconnect();
  await eventually(async () => expect((await kafka.broker.ranges('readings')).map(({ end }) => end)).toContain(4));
  await eventually(async () => expect(await service.metric('consumer_lag_records')).toBe(0));
  await expectEnergy(3);
  expect(await cli.json('notices', 'list', '--kind', 'offset-reset')).toEqual([]);
});

it('joins over TLS and SASL, and is not ready with a wrong password or an unknown certificate', async () => {
  const { kafka, start, expectEnergy } = scene({
    ELNOTA_KAFKA_BROKERS: required('ELNOTA_TEST_KAFKA_TLS_BROKERS'),
    ELNOTA_KAFKA_TLS_CA_FILE: join(required('ELNOTA_SERVICES_DIR'), 'kafka/ca.pem'),
    ELNOTA_KAFKA_SASL_MECHANISM: 'scram-sha-512',
    ELNOTA_KAFKA_SASL_USERNAME: 'elnota',
  });
  await kafka.send([hour(0, 4)]);

  const wrong = await start({ ELNOTA_KAFKA_SASL_PASSWORD: 'not-the-password' });
  await eventually(async () => expect((await wrong.problems()).kafka).toMatch(/authentication failed/i));
  await wrong.stop();
  expect(wrong.lines.join()).not.toContain('not-the-password');

  const password = { ELNOTA_KAFKA_SASL_PASSWORD_FILE: scratchFile('password', 'for-tests-only\n') };
  const wary = await start({ ...password, ELNOTA_KAFKA_TLS: 'true', ELNOTA_KAFKA_TLS_CA_FILE: '' });
  await eventually(async () => expect((await wary.problems()).kafka).toMatch(/self.signed certificate/));
  await wary.stop();

  await start(password);
  await expectEnergy(4);
});

it('names a topic that is absent and may not be created', async () => {
  const service = await scene().start({ ELNOTA_KAFKA_CREATE_TOPICS: 'false' });
  await eventually(async () => expect((await service.problems()).kafka).toMatch(/no topic test-.*meter.readings.v1/));
});

it('is not ready once unread records have been deleted, across restarts, until someone acknowledges it', async () => {
  const { kafka, cli, start, expectEnergy } = scene({ ELNOTA_KAFKA_PARTITIONS: '1' });
  const first = await start();
  await first.ready();
  await kafka.send(hours(0, 2));
  await expectEnergy(2);
  await first.stop();
  await kafka.send(hours(2, 6));
  const deletion = { topic: kafka.broker.nameOf('readings'), partitions: [{ partition: 0, offset: '5' }] };
  await kafka.admin((admin) => admin.fetchTopicOffsets(deletion.topic).then(() => admin.deleteTopicRecords(deletion)));

  const second = await start();
  await expectEnergy(3);
  await second.stop();
  const third = await start();
  await eventually(async () => expect((await third.problems()).offsets).toContain('offsets 2 to 4 are deleted'));
  const notices = await cli.json('notices', 'list', '--kind', 'offset-reset');
  expect(notices).toHaveLength(1);
  await cli.json('notices', 'acknowledge', notices[0].id);
  await third.ready();
});

it('reads again what a store has lost while it was running, as after a failover to a replica that lagged', async () => {
  const { kafka, cli, start, expectEnergy } = scene();
  const service = await start();
  await kafka.send(hours(0, 2));
  await eventually(async () => expect(await service.metric('ingested_records_total')).toBe(2));
  const replica = scratchPath('replica.db');
  for (const file of ['-models', '']) await copy(cli.store + file, replica + file);
  await kafka.send(hours(2, 5));
  await eventually(async () => expect(await service.metric('ingested_records_total')).toBe(5));
  for (const file of ['', '-models']) await eventually(() => copy(replica + file, cli.store + file));
  expect(deliveriesIn(cli.store)).toBe(2);

  await kafka.send(hours(5, 6));
  await expectEnergy(6);
  expect(service.lines.join()).toContain('rewinding an offset');
});

it('shares the partitions with a second instance, takes them back when it is killed, and can stop while joining', async () => {
  const { kafka, cli, start } = scene({ ELNOTA_KAFKA_PARTITIONS: '4' });
  const first = await start();
  await first.ready();
  const points = Array.from({ length: 20 }, (_, index) => `P${index}`);
  const send = (index: number) => kafka.send(points.map((meteringPoint) => ({ ...hour(index), meteringPoint })));
  let sent = 0;
  const second = await start();
  await eventually(async () => {
    await send(sent++);
    expect(await second.metric('ingested_records_total')).toBeGreaterThan(0);
  });
  await Promise.all([send(sent++), second.stop('SIGKILL')]);
  await send(sent++);

  const third = await start();
  await sleep(500);
  expect(await third.stop()).toBe(0);
  await eventually(async () => expect(await first.metric('consumer_lag_records')).toBe(0));
  expect(deliveriesIn(cli.store)).toBe(sent * points.length);
});

it('waits for a store that is down for longer than the session, stays in the group and rejects nothing', async () => {
  const { kafka, start, expectEnergy } = scene({}, commandLine(newDatabaseUrl()));
  const service = await start();
  await service.ready();
  const members = async () =>
    (await kafka.admin((admin) => admin.describeGroups([kafka.broker.settings.group]))).groups[0]?.members;
  const before = await members();

  await services('stop', 'postgres');
  try {
    await kafka.send(hours(0, 10));
    await eventually(async () => expect(Object.keys(await service.problems())).toContain('ingest'));
    await sleep(8000);
    expect(await members()).toEqual(before);
    expect(Math.max(0, ...(await kafka.broker.committed('readings')).values())).toBe(0);
  } finally {
    await services('start', 'postgres');
  }
  await service.ready();
  await expectEnergy(10);
  expect(await kafka.read('rejected')).toEqual([]);
});
