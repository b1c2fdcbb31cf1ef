import { HOUR_MS, MINUTE_MS } from '#calendar';
import { headOf } from '#event-store';
import { countHolds } from '#invoicing';
import {
  backlog,
  type Broker,
  Ingestion,
  OFFSET_RESET,
  Publisher,
  type RestoreGuard,
  TopicCheck,
  type TopicName,
  TOPICS,
} from '#messaging';
import { type Check, CheckNotices, ListNotices, NOTICES_STREAM } from '#notices';
import type { Context } from './context';
import { LAST_RUN, type Run, settleIfDue } from './schedule';

/** The rest that each job takes between its turns. */
const REST_MS = { project: 50, publish: 250, settle: 1000, probe: 2000, ledger: 10_000, topics: MINUTE_MS };
const NOTICES_REST_MS: Record<Check, number> = { tariffs: 250, meters: 5 * MINUTE_MS, calendar: 6 * HOUR_MS };

function watchStore({ jobs, metrics, store, cursors }: Context): void {
  jobs.probe('store', REST_MS.probe, async () => {
    await headOf(store.log, NOTICES_STREAM);
    await store.readModels.position();
  });
  metrics.gauge('projection_lag_seconds', 'Age of the oldest event that the read models lack', async () => {
    const [oldest] = (await store.log.follow(await store.readModels.position(), 1)).events;
    return oldest ? Math.max(0, store.clock() - Date.parse(oldest.recordedAt)) / 1000 : 0;
  });
  metrics.gauge('held_invoices', 'Invoices that are held', async () =>
    (await countHolds(store.readModels.db)).reduce((total, { count }) => total + count, 0),
  );
  metrics.gauge('last_settled_timestamp_seconds', 'When a scheduled run last finished, or 0', async () => {
    return ((await cursors.get<Run>(LAST_RUN))?.atMs ?? 0) / 1000;
  });
}

function watchKafka(
  { jobs, metrics, cursors }: Context,
  broker: Broker,
  publisher: Publisher,
  topics: TopicCheck,
): void {
  const names = Object.keys(TOPICS) as TopicName[];
  jobs.probe('kafka', REST_MS.probe, async () => {
    for (const topic of names) await broker.ensure(topic);
    await broker.ranges('readings');
  });
  jobs.probe('topics', REST_MS.topics, () => topics.expectSound(...names));
  metrics.gauge('consumer_lag_records', 'Records of readings that are in Kafka but not yet in the log', async () =>
    backlog(cursors, broker, await broker.ranges('readings')),
  );
  metrics.gauge('unpublished_documents', 'Documents that are issued but not yet on the invoice topic', () =>
    publisher.unpublishedDocuments(),
  );
}

function guardLedger({ jobs }: Context, guard: RestoreGuard): void {
  jobs.probe('ledger', REST_MS.probe, () => guard.expectPassed());
  // Checks each published document long before it expires. Whatever this finds is reported by the probe.
  jobs.repeat('ledger-check', REST_MS.ledger, () => guard.check().catch(() => undefined));
}

function ingest(context: Context, broker: Broker): void {
  new Ingestion(context, broker).start();
  context.jobs.probe('offsets', REST_MS.probe, async () => {
    const [open] = (await context.queries.execute(new ListNotices({ kind: OFFSET_RESET, open: true }))).items;
    if (open) throw new Error(`${open.text} Then run \`elnota notices acknowledge ${open.id}\`.`);
  });
}

function project({ jobs, store, commands }: Context): void {
  store.readModels.projectInBackground();
  jobs.repeat('project', REST_MS.project, () => store.readModels.catchUp(jobs.caller('project').progress));
  for (const [check, restMs] of Object.entries(NOTICES_REST_MS) as [Check, number][]) {
    jobs.repeat(`notices-${check}`, restMs, () => commands.execute(new CheckNotices([check], jobs.caller('notices'))));
  }
}

function publish({ jobs }: Context, publisher: Publisher): void {
  jobs.repeat('publish-documents', REST_MS.publish, () => publisher.publishDocuments());
  jobs.repeat('publish-notices', REST_MS.publish, () => publisher.publishNotices());
}

/** Starts the jobs of this instance's roles. Any number of instances may have the same role. */
export function startRoles(context: Context, broker: Broker | undefined, guard: RestoreGuard): void {
  const { jobs, settings } = context;
  const roles = new Set(settings.roles);
  watchStore(context);
  if (roles.has('project')) project(context);
  if (roles.has('settle')) jobs.repeat('settle', REST_MS.settle, () => settleIfDue(context, broker));
  if (roles.has('settle') || roles.has('publish')) guardLedger(context, guard);
  if (!broker) return;
  const topics = new TopicCheck(broker, context.log);
  const publisher = new Publisher(context, broker, guard, topics);
  watchKafka(context, broker, publisher, topics);
  if (roles.has('ingest')) ingest(context, broker);
  if (roles.has('publish')) publish(context, publisher);
}
