import { Injectable } from '@nestjs/common';
import { CommandBus, QueryBus } from '@nestjs/cqrs';
import { dayAt, firstHourOf, HOUR_MS, MINUTE_MS } from '#calendar';
import { Cursors, Store } from '#event-store';
import { usesStatements } from '#invoicing';
import {
  backlog,
  Broker,
  countUnpublished,
  Ingestion,
  OFFSET_RESET,
  Publisher,
  RestoreGuard,
  TOPIC_NAMES,
  TopicCheck,
  type TopicName,
  ValuesPublisher,
} from '#messaging';
import { FoldReadings } from '#metering';
import { ListNotices } from '#notices';
import { Metrics } from './metrics';
import type { Role } from './settings';
import { Workers } from './workers';

/** The rest that each job takes between its turns. */
const REST_MS = { publish: 250, values: 5000, probe: 2000, ledger: 10_000, topics: MINUTE_MS, fold: MINUTE_MS };

/** Starts the loops that need Kafka. */
@Injectable()
export class KafkaRoles {
  constructor(
    private readonly store: Store,
    private readonly cursors: Cursors,
    private readonly commands: CommandBus,
    private readonly queries: QueryBus,
    private readonly workers: Workers,
    private readonly metrics: Metrics,
    private readonly broker: Broker,
    private readonly guard: RestoreGuard,
    private readonly topics: TopicCheck,
    private readonly ingestion: Ingestion,
    private readonly publisher: Publisher,
    private readonly valuesPublisher: ValuesPublisher,
  ) {}

  start(roles: ReadonlySet<Role>): void {
    this.watchKafka();
    if (roles.has('ingest')) this.ingest(roles.has('project'));
    if (roles.has('publish')) {
      for (const what of ['documents', 'statements', 'notices'] as const)
        this.publish(what, REST_MS.publish, () => this.publisher[what]());
      if (this.broker.settings.publishValues)
        this.publish('values', REST_MS.values, () => this.valuesPublisher.values());
    }
    if (roles.has('settle') || roles.has('publish')) {
      // This checks each published document long before it expires. The probe `ledger` reports what it finds.
      this.workers.repeat('ledger-check', REST_MS.ledger, () => this.guard.check().catch(() => undefined));
    }
  }

  private watchKafka(): void {
    const { workers, metrics, cursors, broker } = this;
    // A deployment that uses no statements need not have their topic.
    const topics = async (): Promise<TopicName[]> => {
      const { readModels } = this.store;
      await readModels.position(); // This sets up the tables of a new store.
      const isUsed = {
        values: broker.settings.publishValues,
        statements: await usesStatements(readModels.db),
      };
      return TOPIC_NAMES.filter((topic) => (topic === 'values' || topic === 'statements' ? isUsed[topic] : true));
    };
    workers.probe('kafka', REST_MS.probe, async () => {
      for (const topic of await topics()) await broker.ensure(topic);
      await broker.ranges('readings');
    });
    workers.probe('topics', REST_MS.topics, async () => this.topics.expectSound(...(await topics())));
    metrics.gauge('consumer_lag_records', 'Records of readings that are in Kafka but not yet in the log', async () =>
      backlog(cursors, broker, await broker.ranges('readings')),
    );
    metrics.gauge('unpublished_documents', 'Documents that are issued but not yet on the invoice topic', () =>
      countUnpublished(cursors, broker, this.store.readModels.db),
    );
  }

  private ingest(alsoProjects: boolean): void {
    const { workers, metrics, ingestion } = this;
    ingestion.on('fetched', () => workers.works('consumer'));
    ingestion.on('lost', (text) => workers.fails('offsets', text));
    ingestion.on('handled', (stored, rejected) => {
      metrics.ingested.inc(stored);
      metrics.rejected.inc(rejected);
    });
    if (alsoProjects) ingestion.on('appended', () => this.store.readModels.projectInBackground());
    workers.expect('consumer');
    workers.repeat('consumer', 0, () => ingestion.run());
    workers.repeat('fold', REST_MS.fold, () => {
      const midnightMs = firstHourOf(dayAt(this.store.clock())) * HOUR_MS;
      return this.store.leases.holding('folds', () =>
        this.commands.execute(new FoldReadings(workers.caller('fold'), midnightMs)),
      );
    });
    workers.probe('offsets', REST_MS.probe, async () => {
      const [open] = (await this.queries.execute(new ListNotices({ kind: OFFSET_RESET, open: true }))).items;
      if (open) throw new Error(`${open.text} Then run \`elnota notices acknowledge ${open.id}\`.`);
    });
  }

  private publish(what: string, restMs: number, sends: () => AsyncIterable<number>): void {
    this.workers.repeat(`publish-${what}`, restMs, async () => {
      for await (const count of sends()) {
        this.metrics.published.inc(count);
        if (this.workers.signal.aborted) return;
      }
    });
  }
}
