import { type DynamicModule, Inject, Injectable, Module, type OnApplicationShutdown, Optional } from '@nestjs/common';
import { CommandBus } from '@nestjs/cqrs';
import { messageOf } from '#basics';
import { HOUR_MS, MINUTE_MS, monthAt } from '#calendar';
import { headOf, RENEW_MS, Store } from '#event-store';
import { GapsModule } from '#gaps';
import { countHolds, doubtAboutClock, InvoicingModule } from '#invoicing';
import { RestoreGuard, StreamingModule } from '#messaging';
import { type Check, CheckNotices, NOTICES_STREAM, NoticesModule } from '#notices';
import { SETTINGS } from './context';
import { KafkaRoles } from './kafka-roles';
import { Metrics } from './metrics';
import { Schedule } from './schedule';
import type { Settings } from './settings';
import { Workers } from './workers';

/** The rest that each job takes between its turns. */
const REST_MS = { project: 50, settle: 1000, probe: 2000 };
const NOTICES_REST_MS: Record<Check, number> = { tariffs: 250, meters: 5 * MINUTE_MS, calendar: 6 * HOUR_MS };

/** Starts the loops of this instance's roles. Any number of instances may have the same role. */
@Injectable()
export class Roles implements OnApplicationShutdown {
  private isBuilt = false;

  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly store: Store,
    private readonly commands: CommandBus,
    private readonly workers: Workers,
    private readonly metrics: Metrics,
    private readonly schedule: Schedule,
    private readonly guard: RestoreGuard,
    @Optional() private readonly kafka?: KafkaRoles,
  ) {
    // The service is not ready in the moment between listening and `start`.
    workers.expect('store');
    metrics.problems(() => Object.keys(workers.problems));
  }

  start(): void {
    const { workers } = this;
    const roles = new Set(this.settings.roles);
    this.watchStore();
    if (roles.has('project')) this.project();
    this.keepReadModels(roles.has('project'));
    if (roles.has('settle')) workers.repeat('settle', REST_MS.settle, () => this.schedule.settleIfDue());
    if (roles.has('settle') || roles.has('publish'))
      workers.probe('ledger', REST_MS.probe, () => this.guard.expectPassed());
    this.kafka?.start(roles);
  }

  /**
   * Nest calls this after the last request has been answered, and before the global modules close their connections.
   * Projecting is stopped first, so that no job waits for a long catch-up.
   */
  async onApplicationShutdown(): Promise<void> {
    await this.store.readModels.stop();
    await this.workers.ended();
  }

  private watchStore(): void {
    const { workers, metrics, store } = this;
    workers.probe('store', REST_MS.probe, async () => {
      await headOf(store.log, NOTICES_STREAM);
      await store.readModels.position();
    });
    metrics.gauge('projection_lag_seconds', 'Age of the oldest event that the read models lack', async () => {
      const [oldest] = (await store.log.follow(await store.readModels.position(), 1)).events;
      return oldest ? Math.max(0, store.clock() - Date.parse(oldest.recordedAt)) / 1000 : 0;
    });
    metrics.gauge('held_invoices', 'Invoices that are held', async () =>
      (await countHolds(store.readModels.db, monthAt(store.clock()))).reduce((total, { count }) => total + count, 0),
    );
    metrics.gauge('last_settled_timestamp_seconds', 'When a scheduled run last finished, or 0', async () => {
      return ((await this.schedule.lastRun())?.atMs ?? 0) / 1000;
    });
  }

  /** After an upgrade, an instance is not ready until it can take over from those of the older version. */
  private keepReadModels(projects: boolean): void {
    const {
      workers,
      store: { readModels },
    } = this;
    workers.repeat('announce', RENEW_MS, () => readModels.announce(projects));
    workers.expect('read-models');
    workers.repeat('read-models', MINUTE_MS, async () => {
      if (!this.isBuilt) await this.build();
      // Old tables that cannot be dropped, as under someone's view, only take room.
      if (projects) await readModels.dropOutdated().catch((error: unknown) => workers.log.warn(messageOf(error)));
    });
  }

  private async build(): Promise<void> {
    const { workers, store } = this;
    const projections = await store.readModels.underConstruction();
    if (projections.length > 0) {
      workers.expect('read-models', `these projections are being built for this version: ${projections.join(', ')}`);
      workers.log.info({ projections }, 'building');
      // The second pass takes what came during the first.
      for (let pass = 0; pass < 2; pass++)
        await store.readModels.advance({ projections }, workers.caller('read-models').progress);
    }
    this.isBuilt = true;
  }

  private project(): void {
    const { workers, store, commands } = this;
    store.readModels.projectInBackground();
    workers.repeat('project', REST_MS.project, () =>
      store.readModels.advance({ isShareOnly: true }, workers.caller('project').progress),
    );
    for (const [check, restMs] of Object.entries(NOTICES_REST_MS) as [Check, number][]) {
      const job = `notices-${check}`;
      workers.repeatAtLeisure(job, restMs, async () => {
        // A clock that has leapt would make every point look silent, and every deadline passed.
        if (check !== 'tariffs' && (await doubtAboutClock(store))) return;
        await store.leases.holding(job, () => commands.execute(new CheckNotices([check], workers.caller('notices'))));
      });
    }
  }
}

@Module({ imports: [GapsModule, InvoicingModule, NoticesModule], providers: [Roles, Schedule] })
export class RolesModule {
  static on({ kafka }: Settings): DynamicModule {
    return { module: RolesModule, ...(kafka && { imports: [StreamingModule], providers: [KafkaRoles] }) };
  }
}
