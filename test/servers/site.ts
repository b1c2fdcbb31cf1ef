/** A grid with several companies on PostgreSQL and Kafka, for the tests that disturb its instances and servers. */
import { simulate } from '#messaging';
import { upTo } from '../stores/fixtures';
import { commandLine } from '../support/command-line';
import { scratchFile } from '../support/scratch';
import { eventually, kafkaScene, serve } from './kafka-support';
import { newDatabaseUrl, runSql } from './postgres-databases';

/** Götene has enough of them for its month end to take more than one append. */
const TARIFFS = ['gotene/eff04', 'gotene/nd10', 'gotene/eff04', 'gotene/nd10', 'gotene/eff04', 'skara/n3'];
export const CONTRACTS = upTo(180).map((at) => {
  const tariff = TARIFFS[at % TARIFFS.length];
  const customer = { id: `K-${at}`, name: `Exempel ${at} AB`, business: true };
  const terms = {
    from: '2025-11-01',
    through: '2025-12-31',
    subscribedKw: tariff === 'gotene/eff04' ? undefined : 500,
  };
  return { id: `C-${at}`, meteringPoint: `P-${at}`, tariff, customer, ...terms };
});
export const DOCUMENTS = 2 * CONTRACTS.length;

/** A store with the contracts, and topics with two months of their readings. `sqlAt` gives the store's URL with one host. */
export async function newSite(store = newDatabaseUrl(), kafka = kafkaScene(), sqlAt = () => store) {
  const cli = commandLine(store);
  await cli.json('contracts', 'import', scratchFile('contracts.json', CONTRACTS));
  await kafka.broker.ensure('readings');
  const points = CONTRACTS.map(({ meteringPoint }) => meteringPoint);
  await kafka.send([
    ...simulate({ points, from: '2025-11-01', through: '2025-12-31', seed: '5', peakKw: 400, faultRate: 0 }),
  ]);
  const records = (await kafka.broker.ranges('readings')).reduce((sum, { end }) => sum + end, 0);
  const rows = async (query: string) => (await runSql(sqlAt(), query)).rows;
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
export async function gatesOn({ rows }: { rows: (query: string) => Promise<any[]> }, conditions: string[]) {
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
