import { eventually, kafkaScene } from '../servers/kafka-support';
import { DOCUMENTS, gatesOn, newSite } from '../servers/site';
import { kafkaCluster, postgresPair } from './clusters';

type Site = Awaited<ReturnType<typeof newSite>>;

const ROLES = 'ingest,project,settle,publish';
const IN_MID_STREAM = 'NEW.position = 5000';
const IN_MONTH_END = "NEW.stream = 'ledger-gotene' AND NEW.revision = 299";

let undisturbed: Awaited<ReturnType<Site['documents']>>;

/** Strikes once while readings are stored and once during the month end, each time inside a commit. */
async function expectUndisturbedDocuments(site: Site, strikes: [() => Promise<unknown>, () => Promise<unknown>]) {
  const atNextGate = await gatesOn(site, [IN_MID_STREAM, IN_MONTH_END]);
  const instances = await Promise.all(['a', 'b', 'c'].map((name) => site.start(name, ROLES)));
  await atNextGate(strikes[0]);
  await site.ingested();
  await atNextGate(strikes[1]);

  expect(await site.documents()).toEqual(undisturbed);
  for (const instance of instances) await instance.ready();
  expect(await Promise.all(instances.map((instance) => instance.stop()))).toEqual([0, 0, 0]);
  await site.ingested();
  expect(await site.cli.json('verify')).toMatchObject({ ok: true, documents: DOCUMENTS });
}

it('issues its documents on single servers, undisturbed', async () => {
  const site = await newSite();
  await site.start('alone', ROLES);
  await site.ingested();
  undisturbed = await site.documents();
  expect(undisturbed.published).toHaveLength(DOCUMENTS);
}, 600_000);

it('issues the same on three instances when a synchronous standby is promoted, twice', async () => {
  const pair = await postgresPair();
  await expectUndisturbedDocuments(await newSite(pair.url, kafkaScene(), pair.primaryUrl), [
    pair.failOver,
    pair.failOver,
  ]);
}, 900_000);

it('issues the same on three instances when the leader among three brokers is killed, twice', async () => {
  const cluster = await kafkaCluster();
  const kafka = kafkaScene(cluster.brokers);
  const site = await newSite(undefined, kafka);
  const partitionsOf = async (topic: 'readings' | 'invoices') => {
    const { topics } = await eventually(() =>
      kafka.admin((admin) => admin.fetchTopicMetadata({ topics: [kafka.broker.nameOf(topic)] })),
    );
    return topics[0]!.partitions;
  };
  expect((await partitionsOf('readings')).map(({ replicas }) => replicas.length)).toEqual([3, 3, 3]);

  let killed: number | undefined;
  const killLeaderOf = (topic: 'readings' | 'invoices') => async () => {
    if (killed !== undefined) await cluster.start(killed);
    await eventually(async () => expect((await partitionsOf(topic)).map(({ isr }) => isr.length)).toEqual([3, 3, 3]));
    await cluster.kill((killed = (await partitionsOf(topic))[0]!.leader));
  };
  await expectUndisturbedDocuments(site, [killLeaderOf('readings'), killLeaderOf('invoices')]);
}, 900_000);
