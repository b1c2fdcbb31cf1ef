import type { Caller, Progress } from '#basics/caller';
import type { Clock } from '#calendar/clock';
import type { EventLog } from './event-log';
import type { Projection } from './projection';
import { ReadModels } from './read-models';
import type { Stamp } from './rules/event';
import type { Database, Sql } from './sql/database';

/** All that a command or query needs of the world: the log, the read models and the clock. */
export class Store {
  readonly readModels: ReadModels;

  constructor(
    readonly log: EventLog,
    /** Holds the read models, and what is neither log nor read model: cursors and tokens. */
    readonly db: Database,
    readonly clock: Clock,
    projections: readonly Projection[],
  ) {
    this.readModels = new ReadModels(log, db, projections);
  }

  stamp({ actor }: Caller): Stamp {
    return { actor, recordedAt: new Date(this.clock()).toISOString() };
  }

  /** Reads from one snapshot of the read models, once they have caught up with the log. */
  read<T>(work: (sql: Sql) => Promise<T>, progress?: Progress): Promise<T> {
    return this.readModels.read(work, progress);
  }

  async close(): Promise<void> {
    await this.log.close();
    await this.db.close();
  }
}
