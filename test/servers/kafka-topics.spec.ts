/** Topics that someone else has set up, emptied or replaced. */
import { copyFileSync, rmSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import Sqlite from 'better-sqlite3';
import { contract, january } from '../api/served';
import { commandLine } from '../support/command-line';
import { scratchFile, scratchPath } from '../support/scratch';
import { COUNT_DELIVERIES, elnota, eventually, kafkaScene, serve } from './kafka-support';

/** One kWh in each of these hours of 2025. */
const hours = (from: number, until: number) =>
  Array.from({ length: until - from }, (_, index) => ({
    ...january('P'),
    start: new Date(Date.parse('2025-01-01T00:00+01:00') + (from + index) * 3_600_000).toISOString(),
    channels: { activeImport: [1] },
  }));

function scene() {
  const [kafka, cli] = [kafkaScene(), commandLine()];
  const env = { ...kafka.env, ELNOTA_STORE: cli.store, ELNOTA_KAFKA_SESSION_TIMEOUT: '60s' };
  function sql(query: string) {
    const db = new Sqlite(cli.store);
    const statement = db.prepare(query);
    const result = statement.reader ? statement.pluck().get() : statement.run();
    db.close();
    return result;
  }
  return {
    kafka,
    cli,
    env,
    sql,
    start: (roles: string) => serve({ ...env, ELNOTA_ROLES: roles }),
    expectStored: (count: number) => eventually(() => expect(sql(COUNT_DELIVERIES)).toBe(count), 30_000),
    /** Issues one invoice, without asking Kafka. */
    async issue(id: string) {
      await cli.json('contracts', 'import', scratchFile('c.json', [{ ...contract(id), through: '2025-01-31' }]));
      await cli.json('readings', 'import', scratchFile('r.jsonl', JSON.stringify(january(id))));
      await cli.json('settle', '--through', '2025-01');
    },
    published: (count: number) => eventually(async () => expect(await kafka.events('invoices')).toHaveLength(count)),
    confirm: (...numbers: string[]) => elnota(env, 'ledger', 'confirm', ...numbers, '--reason', 'As booked'),
    /** Replaces the store with a backup, or with nothing. */
    restore(backup?: string) {
      for (const file of [cli.store, `${cli.store}-models`]) {
        for (const suffix of ['', '-wal', '-shm']) rmSync(file + suffix, { force: true });
      }
      if (backup) copyFileSync(backup, cli.store);
    },
    settle: () => elnota(env, 'settle', '--through', '2025-01'),
  };
}

describe('a readings topic that is deleted and made again', () => {
  it.each([
    ['running', 5],
    ['running', 3],
    ['stopped', 5],
  ])('while the service is %s at offset 3, and gets %d records, is read from its start', async (state, count) => {
    const { kafka, cli, start, expectStored } = scene();
    await kafka.send(hours(0, 3));
    let service = await start('ingest');
    await expectStored(3);
    await service.ready();
    if (state === 'stopped') await service.stop();
    else service.signal('SIGSTOP');
    await sleep(1000); // The broker answers the fetch that was waiting.
    await kafka.replace('readings');
    await kafka.send(hours(3, 3 + count));
    if (state === 'stopped') service = await start('ingest');
    else service.signal('SIGCONT');

    await expectStored(3 + count);
    await eventually(async () => expect((await service.problems()).offsets).toContain('made again'), 30_000);
    await service.stop();
    const notices = await cli.json('notices', 'list', '--kind', 'offset-reset');
    expect(notices).toHaveLength(1);
    await cli.json('notices', 'acknowledge', notices[0].id);
    await (await start('ingest')).ready();
    await kafka.send(hours(20, 21));
    await expectStored(4 + count);
  });

  it('is not suspected by a store that has offsets but no topic id', async () => {
    const { kafka, sql, start, expectStored } = scene();
    await kafka.send(hours(0, 3));
    const first = await start('ingest');
    await expectStored(3);
    await first.stop();
    sql("DELETE FROM cursors WHERE name LIKE 'topic-id:%'");
    const second = await start('ingest');
    await kafka.send(hours(3, 4));
    await expectStored(4);
    await second.ready();
    await eventually(async () => expect(await second.metric('ingested_records_total')).toBe(1));
  });
});

it('is not ready with compacted topics, reads what it can, and keeps documents until that is mended', async () => {
  const { kafka, cli, start, issue, published, expectStored } = scene();
  await kafka.create('readings', { 'cleanup.policy': 'compact' });
  await kafka.create('invoices', { 'cleanup.policy': 'compact,delete' });
  await issue('A');
  const service = await start('ingest,publish');
  const expected = {
    topics: expect.stringMatching(/readings.v1 is compacted.*invoices.v1 is compacted/),
    'publish-documents': expect.stringContaining('is compacted'),
  };
  await eventually(async () => expect(await service.problems()).toEqual(expected), 30_000);
  await kafka.send(hours(0, 1));
  await expectStored(2);
  expect(await kafka.read('invoices')).toEqual([]);

  for (const topic of ['readings', 'invoices'] as const) await kafka.configure(topic, { 'cleanup.policy': 'delete' });
  await published(1);
  await service.ready();
  expect(await cli.json('notices', 'list', '--kind', 'topic-compacted')).toHaveLength(2);
});

it('raises a notice when the readings topic is set to compact under a running service', async () => {
  const { kafka, cli, start } = scene();
  const service = await start('ingest');
  await service.ready();
  await kafka.configure('readings', { 'cleanup.policy': 'compact' });
  await eventually(async () => expect(await service.problems()).toHaveProperty('topics'));
  expect(await cli.json('notices', 'list', '--kind', 'topic-compacted')).toMatchObject([
    { text: expect.stringContaining('readings.v1 is compacted') },
  ]);
});

it('raises a notice for readings that were compacted away unread, and none for those that had been read', async () => {
  const { kafka, cli, env, start, expectStored } = scene();
  await kafka.send(hours(0, 2));
  const first = await start('ingest');
  await expectStored(2);
  await eventually(async () => expect(await first.metric('consumer_lag_records')).toBe(0));
  await first.stop();
  await kafka.send(hours(2, 5));
  await kafka.compact('readings', { key: 'P', value: JSON.stringify(hours(5, 6)[0]) });
  const lost = () => cli.json('notices', 'list', '--kind', 'offset-reset');

  const second = await start('ingest');
  await expectStored(4);
  await eventually(async () => expect((await second.problems()).offsets).toContain('offsets 2 to 3 were compacted'));
  await eventually(async () => expect(await second.metric('consumer_lag_records')).toBe(0));
  await second.stop();

  const again = await serve({ ...env, ELNOTA_ROLES: 'ingest', ELNOTA_KAFKA_GROUP: `${kafka.broker.settings.group}2` });
  await eventually(async () => expect(await again.metric('ingested_records_total')).toBe(2));
  expect(await lost()).toHaveLength(1);
});

describe('the restore guard', () => {
  const cannotTell = { status: 1, stderr: expect.stringContaining('cannot tell whether the ledger holds') };

  it('checks documents as they are published, so a short retention is only warned of', async () => {
    const { kafka, sql, start, issue, published, settle } = scene();
    await kafka.create('invoices', {});
    const service = await start('publish');
    await service.ready();
    expect(service.lines.join()).toContain('invoices.v1 keeps its records for 7 days, where 90 are advised');
    await issue('A');
    await published(1);
    await eventually(() => expect(sql("SELECT value FROM cursors WHERE name LIKE 'checked:%'")).toContain(':1'));
    await service.stop();
    await kafka.expire('invoices');
    // As the first release wrote it.
    sql("UPDATE cursors SET value = json_remove(value, '$.topicId') WHERE name LIKE 'checked:%'");
    expect(await settle()).toMatchObject({ status: 0 });
  });

  it('gives out no number again after a restore to before documents that have expired', async () => {
    const { kafka, cli, env, start, issue, published, settle, confirm, restore } = scene();
    const backup = scratchPath('backup.db');
    const service = await start('publish');
    await issue('A');
    await published(1);
    await cli.json('contracts', 'import', scratchFile('c.json', [{ ...contract('B'), through: '2025-01-31' }]));
    await cli.json('readings', 'import', scratchFile('r.jsonl', JSON.stringify(january('B'))));
    await cli.json('backup', backup);
    await cli.json('settle', '--through', '2025-01');
    await published(2);
    await service.stop();
    const [kept, documents] = [await kafka.read('invoices'), await cli.json('invoices', 'list')];
    await kafka.expire('invoices');
    restore(backup);

    expect(await settle()).toMatchObject(cannotTell);
    // This one is not told where Kafka is.
    expect(await cli.run('settle', '--through', '2025-01')).toMatchObject(cannotTell);
    expect(await confirm('SKARA-2')).toMatchObject({ status: 2, stderr: expect.stringContaining('lacks "SKARA-2"') });

    // A consumer has kept the records.
    await kafka.broker.send(
      'invoices',
      kept.map(({ key, value }) => ({ key: key!, value })),
    );
    expect(await confirm()).toMatchObject({ status: 2, stderr: expect.stringContaining('which the ledger lacks') });
    expect(await elnota(env, 'recover')).toMatchObject({ status: 3, stdout: '1 document put back in the ledger.\n' });
    expect(await confirm('SKARA-2')).toMatchObject({ status: 0, stdout: expect.stringContaining('is confirmed') });
    expect(await cli.run('settle', '--through', '2025-01')).toMatchObject({ status: 0 });
    expect(await settle()).toMatchObject({ status: 0 });
    expect(await cli.json('invoices', 'list')).toEqual(documents);
  });

  it('refuses to confirm until the ledger has every document that was seen, also after they expire', async () => {
    const { kafka, cli, env, start, issue, published, settle, confirm, restore } = scene();
    const backup = scratchPath('backup.db');
    for (const id of ['A', 'B']) {
      await cli.json('contracts', 'import', scratchFile('c.json', [{ ...contract(id), through: '2025-01-31' }]));
      await cli.json('readings', 'import', scratchFile('r.jsonl', JSON.stringify(january(id))));
    }
    await cli.json('backup', backup);
    await issue('A');
    const service = await start('publish');
    await published(2);
    await service.stop();
    const kept = (await kafka.read('invoices')).map(({ key, value }) => ({ key: key!, value }));
    restore(backup);
    expect(await settle()).toMatchObject({ status: 1, stderr: expect.stringContaining('which the ledger lacks') });
    await kafka.expire('invoices');

    for (const number of ['SKARA-1', 'SKARA-2']) {
      expect(await settle()).toMatchObject({ status: 1 });
      expect(await confirm()).toMatchObject({ status: 2, stderr: expect.stringContaining('which the ledger lacks') });
      await kafka.broker.send(
        'invoices',
        kept.filter(({ value }) => JSON.parse(String(value)).id === number),
      );
      expect(await elnota(env, 'recover')).toMatchObject({ status: 3, stdout: '1 document put back in the ledger.\n' });
    }
    expect(await confirm()).toMatchObject({ status: 0, stdout: expect.stringMatching(/is confirmed[^]*\nSKARA-2\n$/) });
    expect(await settle()).toMatchObject({ status: 0 });
  });

  it('goes on in a store that is made from an exported log, if that has every published document', async () => {
    const { cli, start, issue, published, settle, restore } = scene();
    const exported = scratchPath('log.jsonl');
    await issue('A');
    const service = await start('publish');
    await published(1);
    await service.stop();
    await issue('B');
    await cli.json('log', 'export', exported);
    restore();
    await cli.json('log', 'import', exported);
    expect(await settle()).toMatchObject({ status: 0 });
  });

  it('cannot tell if compaction has removed records that were not checked', async () => {
    const { kafka, issue, settle, confirm } = scene();
    await issue('A');
    expect(await settle()).toMatchObject({ status: 0 });
    await kafka.broker.send(
      'invoices',
      ['may have been a document', 'is none'].map((value) => ({ key: 'A', value })),
    );
    await kafka.compact('invoices', { key: 'A', value: 'is none' });
    expect(await settle()).toMatchObject({ status: 1, stderr: expect.stringMatching(/cannot tell.*compacted away/) });
    expect(await confirm('SKARA-1')).toMatchObject({ status: 0 });
    expect(await settle()).toMatchObject({ status: 0 });
  });

  it.each([
    ['goes on if it published all that has expired', [], { status: 0 }],
    ['cannot tell if more has expired than it published', [{ key: 'B', value: 'a later document' }], cannotTell],
  ])('in a store of release 0.1.0, %s', async (_, more, outcome) => {
    const { kafka, sql, start, issue, published, settle } = scene();
    await issue('A');
    const service = await start('publish');
    await published(1);
    await eventually(async () => expect(await service.metric('unpublished_documents')).toBe(0));
    await service.stop();
    // That release checked the topic before a run, and not after it had published.
    sql(`UPDATE cursors SET value = '{"0":0,"1":0,"2":0}' WHERE name LIKE 'checked:%'`);
    sql("DELETE FROM cursors WHERE name = 'ledger-unchecked'");
    await kafka.broker.send('invoices', more);
    await kafka.expire('invoices');
    expect(await settle()).toMatchObject(outcome);
  });

  it('cannot tell once the invoice topic is made again, until the ledger is confirmed over HTTP', async () => {
    const { kafka, cli, start, issue, settle } = scene();
    await issue('A');
    expect(await settle()).toMatchObject({ status: 0 });
    await kafka.replace('invoices');
    expect(await settle()).toMatchObject(cannotTell);
    const service = await start('publish,api');
    await eventually(async () => expect((await service.problems()).ledger).toContain('made again'));
    expect(await kafka.read('invoices')).toEqual([]);

    async function confirm() {
      const body = JSON.stringify({ numbers: ['SKARA-1'], reason: 'Nothing was restored' });
      const headers = { 'content-type': 'application/json' };
      return (await fetch(`${service.url}/v1/ledger/confirm`, { method: 'POST', headers, body })).json();
    }
    expect(await confirm()).toEqual({ unchecked: [expect.stringContaining('made again')], lastNumbers: ['SKARA-1'] });
    expect(await confirm()).toEqual({ unchecked: [], lastNumbers: ['SKARA-1'] });
    await service.ready();
    await eventually(async () => expect(await kafka.events('invoices')).toHaveLength(1));
    expect(await cli.json('notices', 'list', '--kind', 'ledger-confirmed')).toMatchObject([
      { text: expect.stringContaining('Reason: Nothing was restored') },
    ]);
  });
});
