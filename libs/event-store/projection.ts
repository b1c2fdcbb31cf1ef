import type { EventLog, Page } from './event-log';
import type { Sql } from './sql/database';
import type { Table } from './sql/table';
import type { Witness } from './witnesses';

/** A page of the log, and the transaction that it is projected in. */
export interface Batch extends Page {
  readonly sql: Sql;
  /** For reading earlier events again. A projection never appends. */
  readonly log: Pick<EventLog, 'read'>;
  /** What a projection that runs earlier gave for this page. */
  resultOf<Result>(projection: Projection<Result>): Result;
}

/** Keeps tables up to date with the log. How the log is cut into pages must make no difference to their rows. */
export interface Projection<Result = unknown> {
  readonly tables: readonly Table[];
  /** Raise it when the rows' meaning changes, and read models are built again. A changed table does so by itself. */
  readonly version?: number;
  /** Which events the rows rest on. With these, `verify` can tell that a stream has lost its last events. */
  readonly witnesses?: readonly Witness[];
  apply(batch: Batch): Promise<Result>;
}
