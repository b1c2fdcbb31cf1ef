import type { Caller, Progress } from '#basics';
import type { Clock } from '#calendar';
import type { Connected } from './connect';
import { Leases } from './leases';
import type { EventLog } from './log/event-log';
import type { AnyProjection } from './projections/projection';
import { ReadModels } from './projections/read-models';
import type { Projector } from './projections/runner';
import type { Stamp } from './rules/event';
import type { Database, Sql } from './sql/database';

/** All that a command or query needs of the world: the log, the read models and the clock. */
export class Store {
  readonly log: EventLog;
  /** Holds what is neither log nor read model: cursors, leases and tokens. */
  readonly db: Database;
  readonly leases: Leases;
  readonly readModels: ReadModels;
  /** What is wrong with the read models, if the store has been opened without them. */
  readonly damage?: string;

  constructor(
    { log, db, modelsDb, damage }: Connected,
    readonly clock: Clock,
    projections: readonly AnyProjection[],
    projector?: Projector,
  ) {
    this.log = log;
    this.db = db;
    this.damage = damage;
    this.leases = new Leases(db);
    this.readModels = new ReadModels(log, modelsDb, this.leases, projections, projector);
  }

  stamp({ actor }: Caller): Stamp {
    return { actor, recordedAt: new Date(this.clock()).toISOString() };
  }

  /** Reads from one snapshot of the read models that have caught up with the log. `work` may be run more than once. */
  read<T>(work: (sql: Sql) => Promise<T>, progress?: Progress): Promise<T> {
    return this.readModels.read(work, progress);
  }

  async close(): Promise<void> {
    await this.readModels.close();
    await this.log.close();
    await this.db.close();
  }
}
