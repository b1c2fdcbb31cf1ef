import { chunks } from '#basics';
import { upTo } from '../stores/fixtures';
import { commandLine } from '../support/command-line';
import { scratchFile } from '../support/scratch';
import { eventually, kafkaScene, serve, services } from './kafka-support';
import { newDatabaseUrl, runSql } from './postgres-databases';
import { CONTRACTS, DOCUMENTS, gatesOn, newSite } from './site';

// Leaves the server up for the other tests, wherever this one stops.
afterEach(() => services('start', 'postgres'));

it('issues with three instances that are killed and lose PostgreSQL just what one issues undisturbed', async () => {
  const calm = await newSite();
  const alone = await calm.start('alone', 'ingest,project,settle,publish');
  await calm.ingested();
  const expected = await calm.documents();
  await alone.stop();

  const site = await newSite();
  const atNextGate = await gatesOn(site, [
    ...[2000, 5000, 8000].map((position) => `NEW.position = ${position}`),
    "NEW.stream = 'ledger-gotene' AND NEW.revision = 0",
    "NEW.stream = 'ledger-gotene' AND NEW.revision = 299",
    "NEW.stream = 'ledger-skara' AND NEW.revision = 0",
  ]);
  const instances = new Map<string, Awaited<ReturnType<typeof serve>>>();
  const start = async (name: string) => instances.set(name, await site.start(name, 'ingest,project,settle,publish'));
  const killAndReplace = (name: string) =>
    instances
      .get(name)!
      .stop('SIGKILL')
      .then(() => start(name));
  async function restartPostgres() {
    await services('stop', 'postgres');
    for (const { problems } of instances.values()) {
      await eventually(async () => expect((await problems()).store).toContain('no connection to postgres'));
    }
    await services('start', 'postgres');
  }
  await Promise.all(['a', 'b', 'c'].map(start));

  for (const strike of [killAndReplace, restartPostgres, killAndReplace]) await atNextGate(strike);
  await site.ingested();
  for (const strike of [killAndReplace, restartPostgres, killAndReplace]) await atNextGate(strike);

  expect(await site.documents()).toEqual(expected);
  expect(expected.issued.length).toBe(DOCUMENTS);
  for (const instance of instances.values()) await instance.ready();
  expect(await Promise.all([...instances.values()].map((instance) => instance.stop()))).toEqual([0, 0, 0]);
  await site.ingested();
  expect(await site.cli.json('settle', '--through', '2025-12')).toMatchObject({ issued: 0, held: [] });
}, 600_000);

it('counts each single value once, though the service is killed as it records, folds and discards them', async () => {
  const [cli, kafka] = [commandLine(newDatabaseUrl()), kafkaScene()];
  const rows = async (query: string) => (await runSql(cli.store, query)).rows;
  await cli.json('contracts', 'import', scratchFile('contracts.json', [CONTRACTS[0]]));
  const atNextGate = await gatesOn({ rows }, [
    "NEW.stream LIKE 'live-%'",
    "NEW.stream LIKE 'readings-%'",
    "OLD.stream LIKE 'live-%'",
    "NEW.stream LIKE 'readings-%'",
  ]);
  // November has 2 880 quarters. Each has 25 kWh, and the hundredth has 75, so the peak is 150 kW.
  const quarters = upTo(2880).map((at) => ({
    meteringPoint: 'P-0',
    start: new Date(Date.parse('2025-11-01T00:00+01:00') + at * 900_000).toISOString(),
    resolution: 'PT15M',
    channels: { activeImport: [at === 99 ? 75 : 25], reactiveImport: [0] },
  }));
  const [first, second] = [...chunks(quarters, 1440)];
  const start = () => serve({ ...kafka.env, ELNOTA_STORE: cli.store, ELNOTA_ROLES: 'ingest,project,api' });
  let service = await start();
  const killAndReplace = async () => (service = await service.stop('SIGKILL').then(start));
  const post = (path: string, body = {}) =>
    fetch(`${service.url}/v1/${path}`, {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify(body),
    }).catch(() => undefined);
  const stored = (hours: number) =>
    eventually(async () =>
      expect((await cli.json('readings', 'summary', '--point', 'P-0')).activeImport?.hours).toBe(hours),
    );

  await kafka.send(first!);
  await atNextGate(killAndReplace);
  await stored(360);
  await rows('DELETE FROM closed_gates WHERE gate = 3');
  // The first fold is killed as it appends, and the second as it discards.
  for (let fold = 0; fold < 2; fold++) await Promise.all([post('readings/fold'), atNextGate(killAndReplace)]);
  await rows('INSERT INTO closed_gates VALUES (3)');
  await kafka.send(second!);
  await stored(720);
  await Promise.all([post('settlements', { through: '2025-11' }), atNextGate(killAndReplace)]);

  expect(await cli.json('settle', '--through', '2025-11')).toMatchObject({ issued: 1, held: [] });
  await cli.json('readings', 'fold');
  const [counts] = await rows(`SELECT count(*) FILTER (WHERE stream LIKE 'live-%')::int AS live,
    sum((data::json ->> 'count')::int) FILTER (WHERE stream LIKE 'readings-%')::int AS folded FROM events`);
  expect(counts).toEqual({ live: 1, folded: 2880 });
  const { activeImport } = await cli.json('readings', 'summary', '--point', 'P-0');
  expect(activeImport).toMatchObject({ energy: '72050.000', peak: '150.000' });
  expect(await cli.json('verify')).toMatchObject({ ok: true, documents: 1 });
}, 300_000);
