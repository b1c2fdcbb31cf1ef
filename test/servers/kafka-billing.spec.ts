import { spawn } from 'node:child_process';
import { copyFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { commandLine } from '../support/command-line';
import { scratchFile, scratchPath } from '../support/scratch';
import { elnota, eventually, kafkaScene, ROOT, serve, services } from './kafka-support';

const HOURS = { '01': 744, '02': 672, '03': 744 };

const reading = (start: string, activeImport: number[]) => ({
  meteringPoint: 'P',
  start: `${start}+01:00`,
  resolution: 'PT1H',
  channels: { activeImport, reactiveImport: activeImport.map(() => 0) },
});
const month = (number: keyof typeof HOURS) => reading(`2025-${number}-01T00:00`, Array(HOURS[number]).fill(100));

async function scene(details = {}) {
  const [kafka, cli] = [kafkaScene(), commandLine()];
  const customer = { id: 'K', name: 'Exempel Stål AB', business: true, ...details };
  const contract = { id: 'C', meteringPoint: 'P', tariff: 'skara/n3', customer, subscribedKw: 200 };
  await cli.json(
    'contracts',
    'import',
    scratchFile('c.json', [{ ...contract, from: '2025-01-01', through: '2025-04-30' }]),
  );
  const env = { ...kafka.env, ELNOTA_STORE: cli.store, ELNOTA_SETTLE_EVERY: '1s' };
  return {
    kafka,
    cli,
    env,
    importReading: (message: object) => cli.json('readings', 'import', scratchFile('r.jsonl', JSON.stringify(message))),
    published: (count: number) =>
      eventually(async () => {
        const events = await kafka.events('invoices');
        expect(events).toHaveLength(count);
        return events;
      }),
  };
}

it('publishes what the command line issued, also while Kafka was down, and nothing again after a rebuild', async () => {
  const { kafka, cli, env, importReading, published } = await scene();
  await importReading(month('01'));
  await cli.json('settle', '--through', '2025-01');
  const service = await serve({ ...env, ELNOTA_ROLES: 'project,publish' });
  await published(1);

  await services('stop', 'kafka');
  try {
    await importReading(reading('2025-01-08T10:00', [150]));
    await cli.json('settle', '--through', '2025-01');
    await eventually(async () => expect(await service.problems()).toHaveProperty('kafka'));
    expect(await service.metric('unpublished_documents')).toBe(2);
  } finally {
    await services('start', 'kafka');
  }
  const events = await published(3);
  expect(events.map(({ data }) => data)).toEqual(await cli.json('invoices', 'list'));
  expect(events.map(({ type, source, id }) => [type, source, id])).toEqual([
    ['se.elnota.invoice.issued.v1', 'urn:elnota:company:skara', 'SKARA-1'],
    ['se.elnota.credit-note.issued.v1', 'urn:elnota:company:skara', 'SKARA-2'],
    ['se.elnota.invoice.issued.v1', 'urn:elnota:company:skara', 'SKARA-3'],
  ]);
  await service.ready();
  await eventually(async () => expect(await service.metric('unpublished_documents')).toBe(0));
  expect(await service.stop()).toBe(0);

  const before = await kafka.read('invoices');
  await cli.json('rebuild');
  await importReading(month('02'));
  await cli.json('settle', '--through', '2025-02');
  await serve({ ...env, ELNOTA_ROLES: 'publish' });
  await published(4);
  expect(await kafka.read('invoices')).toHaveLength(before.length + 1);

  const example = spawn(process.execPath, [join(ROOT, 'examples/invoice-consumer.js')], { env });
  let printed = '';
  example.stdout.on('data', (text) => (printed += text));
  await eventually(() => expect(printed).toContain('SKARA-4')).finally(() => example.kill('SIGKILL'));
  expect(printed.trim().split('\n')).toHaveLength(4);
  expect(printed).toContain(`SKARA-2 credit-note C 2025-01 -${events[0].data.total} SEK`);
});

it('announces an overrun as soon as its hour is in, once, with what it will cost', async () => {
  const { kafka, env } = await scene();
  await serve({ ...env, ELNOTA_ROLES: 'ingest,project,publish' });
  const notices = async (kind: string) => (await kafka.events('notices')).filter(({ data }) => data.kind === kind);
  await kafka.send([reading('2025-01-08T10:00', [230])]);
  await eventually(async () => expect(await notices('overrun')).toHaveLength(1));
  await kafka.send([reading('2025-01-09T10:00', [250]), reading('2025-02-03T10:00', [201])]);
  await eventually(async () => expect(await notices('repeated-overruns')).toHaveLength(1));
  // 104 SEK for each kW above 200.
  expect((await notices('overrun')).map(({ subject, data }) => [subject, data.period, data.cost])).toEqual([
    ['C', '2025-01', '3120.00'],
    ['C', '2025-02', '104.00'],
  ]);
});

it('waits for the backlog before a month end, but only for so long', async () => {
  const { kafka, cli, env, importReading, published } = await scene();
  await importReading(month('01'));
  await kafka.send([reading('2025-01-08T10:00', [150])]);
  const settler = await serve({ ...env, ELNOTA_ROLES: 'settle,publish' });
  await eventually(() => expect(settler.lines.join()).toContain('waiting for the backlog'));
  await sleep(1500);
  expect(await cli.json('invoices', 'list')).toEqual([]);

  const reader = await serve({ ...env, ELNOTA_ROLES: 'ingest' });
  const [{ data }] = await published(1);
  expect(data.lines.find(({ code }: any) => code === 'high-load-power').quantity).toBe('150');
  await eventually(async () => expect(await settler.metric('held_invoices')).toBe(3));
  await Promise.all([reader.stop(), settler.stop()]);

  await importReading(month('02'));
  await kafka.send([month('03')]);
  const impatient = await serve({ ...env, ELNOTA_ROLES: 'settle,publish', ELNOTA_BACKLOG_WAIT: '1s' });
  expect((await published(2)).map((event) => event.data.period)).toEqual(['2025-01', '2025-02']);
  expect(impatient.lines.join()).toContain('settling without the backlog');
});

it('loses no reading and reuses no number when the store is restored from an older backup', async () => {
  const { kafka, cli, env, published } = await scene();
  const summary = () => cli.json('readings', 'summary', '--point', 'P');
  const backup = scratchPath('backup.db');
  const original = await serve(env);
  await kafka.send([month('01')]);
  await published(1);
  await cli.json('backup', backup);
  await kafka.send([month('02')]);
  await published(2);
  await kafka.send([reading('2025-01-08T10:00', [150])]);
  await published(4);
  const [readings, documents] = [await summary(), await cli.json('invoices', 'list')];
  expect(await original.stop()).toBe(0);

  for (const suffix of ['-wal', '-shm']) rmSync(cli.store + suffix, { force: true });
  copyFileSync(backup, cli.store);
  const lacks = expect.stringMatching(/holds the document "SKARA-2", which the ledger lacks/);
  expect(await elnota(env, 'settle', '--through', '2025-03')).toMatchObject({ status: 1, stderr: lacks });
  expect(await elnota(env, 'recover')).toMatchObject({ status: 2, stderr: expect.stringContaining('read first') });

  const restored = await serve(env);
  await eventually(async () => expect(await summary()).toEqual(readings));
  await kafka.send([month('03')]);
  await eventually(async () => expect(await restored.metric('consumer_lag_records')).toBe(0));
  await eventually(async () => expect(await restored.problems()).toMatchObject({ ledger: lacks, settle: lacks }));
  // This one is not told where Kafka is.
  expect(await cli.run('settle', '--through', '2025-03')).toMatchObject({ status: 1, stderr: lacks });
  expect(await cli.json('invoices', 'list')).toEqual(documents.slice(0, 1));

  expect(await elnota(env, 'recover')).toMatchObject({ status: 0, stdout: '3 documents put back in the ledger.\n' });
  await restored.ready();
  await eventually(async () => expect(await cli.json('invoices', 'list')).toHaveLength(5));
  expect(await cli.json('invoices', 'list')).toEqual([
    ...documents,
    expect.objectContaining({ number: 'SKARA-5', period: '2025-03' }),
  ]);

  // A recovered invoice is corrected like any other.
  await kafka.send([reading('2025-02-05T10:00', [160])]);
  await eventually(async () => expect(await cli.json('invoices', 'list')).toHaveLength(7));
  expect((await cli.json('invoices', 'list'))[5]).toMatchObject({ number: 'SKARA-6', credits: 'SKARA-2' });
  expect((await cli.run('verify')).status).toBe(0);
});

it('publishes statements on their own topic, and asks for no payment twice after a restore', async () => {
  const { kafka, cli, env, importReading } = await scene({ collective: true });
  await importReading(month('01'));
  await importReading(month('02'));
  await cli.json('settle', '--through', '2025-01');
  const backup = scratchPath('backup.db');
  await cli.json('backup', backup);
  await cli.json('settle', '--through', '2025-02');
  const statements = await cli.json('statements', 'list');
  const service = await serve({ ...env, ELNOTA_ROLES: 'project,publish' });
  await eventually(async () => expect((await kafka.events('statements')).map(({ data }) => data)).toEqual(statements));
  expect((await kafka.events('statements'))[1]).toMatchObject({
    id: 'SKARA-SF.2',
    type: 'se.elnota.statement.issued.v1',
    subject: 'K',
  });
  expect(await service.stop()).toBe(0);

  for (const suffix of ['-wal', '-shm']) rmSync(cli.store + suffix, { force: true });
  copyFileSync(backup, cli.store);
  expect(await elnota(env, 'recover')).toMatchObject({ status: 0, stdout: '2 documents put back in the ledger.\n' });
  expect(await cli.json('settle', '--through', '2025-02')).toMatchObject({ issued: 0, statements: 0 });
  expect(await cli.json('statements', 'list')).toEqual(statements);
  expect((await cli.run('verify')).status).toBe(0);
});
