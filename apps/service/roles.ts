import { headOf } from '#event-store/event-log';
import { ListNotices } from '#notices/list-notices';
import { NOTICES_STREAM } from '#notices/rules/notice';
import type { Context } from './context';
import { Ingestion, OFFSET_RESET } from './ingest';
import type { Broker } from './kafka/broker';
import { backlog } from './offsets';
import { TOPICS, type TopicName } from './topics';

/** The rest between two looks at a log that had nothing new. */
const FOLLOW_MS = 50;
const PROBE_MS = 2000;

function watchStore({ jobs, metrics, store }: Context): void {
  jobs.probe('store', PROBE_MS, () => Promise.all([headOf(store.log, NOTICES_STREAM), store.readModels.position()]));
  metrics.gauge('projection_lag_seconds', 'Age of the oldest event that the read models lack', async () => {
    const [oldest] = (await store.log.follow(await store.readModels.position(), 1)).events;
    return oldest ? Math.max(0, store.clock() - Date.parse(oldest.recordedAt)) / 1000 : 0;
  });
}

function watchKafka({ jobs, metrics, cursors }: Context, broker: Broker): void {
  jobs.probe('kafka', PROBE_MS, async () => {
    for (const topic of Object.keys(TOPICS) as TopicName[]) await broker.ensure(topic);
    await broker.ranges('readings');
  });
  metrics.gauge('consumer_lag_records', 'Records of readings that are in Kafka but not yet in the log', async () =>
    backlog(cursors, broker, await broker.ranges('readings')),
  );
}

function ingest(context: Context, broker: Broker): void {
  new Ingestion(context, broker).start();
  context.jobs.probe('offsets', PROBE_MS, async () => {
    const [open] = (await context.queries.execute(new ListNotices({ kind: OFFSET_RESET, open: true }))).notices;
    if (open) throw new Error(`${open.text} Then run \`elnota notices acknowledge ${open.id}\`.`);
  });
}

function project({ jobs, store }: Context): void {
  jobs.repeat('project', FOLLOW_MS, () => store.readModels.catchUp(jobs.caller('project').progress));
}

/** Starts the jobs of this instance's roles. Any number of instances may have the same role. */
export function startRoles(context: Context, broker: Broker | undefined): void {
  const { roles } = context.settings;
  watchStore(context);
  if (broker) watchKafka(context, broker);
  if (broker && roles.includes('ingest')) ingest(context, broker);
  if (roles.includes('project')) project(context);
}
