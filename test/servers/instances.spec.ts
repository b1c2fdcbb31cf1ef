import { chunks } from '#basics';
import { simulate } from '#messaging';
import { upTo } from '../stores/fixtures';
import { commandLine } from '../support/command-line';
import { scratchFile } from '../support/scratch';
import { eventually, kafkaScene, serve, services } from './kafka-support';
import { newDatabaseUrl, runSql } from './postgres-databases';

/** Götene has enough of them for its month end to take more than one append. */
const TARIFFS = ['gotene/eff04', 'gotene/nd10', 'gotene/eff04', 'gotene/nd10', 'gotene/eff04', 'skara/n3'];
const CONTRACTS = upTo(180).map((at) => {
  const tariff = TARIFFS[at % TARIFFS.length];
  const customer = { id: `K-${at}`, name: `Exempel ${at} AB`, business: true };
  const terms = {
    from: '2025-11-01',
    through: '2025-12-31',
    subscribedKw: tariff === 'gotene/eff04' ? undefined : 500,
  };
  return { id: `C-${at}`, meteringPoint: `P-${at}`, tariff, customer, ...terms };
});
const DOCUMENTS = 2 * CONTRACTS.length;

/** A store with the contracts, and topics with two months of their readings. */
async function newSite() {
  const [cli, kafka] = [commandLine(newDatabaseUrl()), kafkaScene()];
  await cli.json('contracts', 'import', scratchFile('contracts.json', CONTRACTS));
  await kafka.create('readings', {});
  const points = CONTRACTS.map(({ meteringPoint }) => meteringPoint);
  await kafka.send([
    ...simulate({ points, from: '2025-11-01', through: '2025-12-31', seed: '5', peakKw: 400, faultRate: 0 }),
  ]);
  const records = (await kafka.broker.ranges('readings')).reduce((sum, { end }) => sum + end, 0);
  const rows = async (query: string) => (await runSql(cli.store, query)).rows;
  const readings = async () => {
    const counts = "count(*)::int AS events, count(DISTINCT substring(data FROM 'kafka:[^\"]+'))::int AS deliveries";
    return (await rows(`SELECT ${counts} FROM events WHERE stream LIKE 'readings-%'`))[0];
  };

  return {
    cli,
    rows,
    start(name: string, roles: string) {
      const env = { ELNOTA_STORE: cli.store, PGAPPNAME: name, ELNOTA_ROLES: roles, ELNOTA_SETTLE_EVERY: '1s' };
      return serve({ ...kafka.env, ...env });
    },
    /** Until each record in Kafka is one event in the log. */
    ingested: () => eventually(async () => expect(await readings()).toEqual({ events: records, deliveries: records })),
    /** The documents in the ledgers and on the topic, but for the dates that a run across midnight would change. */
    async documents() {
      await eventually(async () => expect((await kafka.events('invoices')).length).toBe(DOCUMENTS));
      const undated = (documents: any[]) =>
        documents.map(({ issuedOn, dueOn, ...rest }) => (expect(issuedOn <= dueOn).toBe(true), rest));
      const published = (await kafka.events('invoices')).map(({ data }) => data);
      // Instances settle companies at the same time, so only the numbers give an order.
      const inOrder = (documents: any[]) => undated(documents.sort((a, b) => a.number.localeCompare(b.number)));
      return { issued: inOrder(await cli.json('invoices', 'list')), published: inOrder(published) };
    },
  };
}

/**
 * Gates that hold up a COMMIT while an event in it meets their condition, so that a fault strikes at a known point
 * however busy the machine is. If the instance is killed there, its commit holds and nobody hears of it. If the
 * server is, the commit is lost.
 */
async function gatesOn({ rows }: { rows: (query: string) => Promise<any[]> }, conditions: string[]) {
  const waits = conditions.map(
    (condition, gate) => `IF ${condition} THEN WHILE EXISTS (SELECT FROM closed_gates WHERE gate = ${gate}) LOOP
      PERFORM pg_advisory_xact_lock(${gate}), pg_sleep(0.05); END LOOP; END IF;`,
  );
  await rows(`
    CREATE TABLE closed_gates AS SELECT generate_series(0, ${conditions.length - 1}) AS gate;
    CREATE FUNCTION wait() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN ${waits.join('\n')} RETURN NULL; END $$;
    CREATE CONSTRAINT TRIGGER gates AFTER INSERT OR DELETE ON events INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION wait()`);
  // Instances settle different companies at once, so the gates may be reached in any order.
  return async function atNextGate(strike: (instance: string) => Promise<unknown>) {
    const { instance, gate } = await eventually(async () => {
      const found =
        await rows(`SELECT application_name AS instance, gate FROM pg_locks JOIN pg_stat_activity USING (pid)
        JOIN closed_gates ON gate = objid::bigint WHERE datname = current_database() AND locktype = 'advisory' AND classid = 0`);
      expect(found).toHaveLength(1);
      return found[0];
    });
    await strike(instance);
    await rows(`DELETE FROM closed_gates WHERE gate = ${gate}`);
  };
}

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
