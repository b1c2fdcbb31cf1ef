import type { EventLog, Page } from '../log/event-log';
import type { Sql } from '../sql/database';
import type { Table } from '../sql/table';
import type { Witness } from './witnesses';

/** A page of the log, and the transaction that it is projected in. */
export interface Batch extends Page {
  readonly sql: Sql;
  /** A projection may read earlier events again, but never appends. */
  readonly log: Pick<EventLog, 'read'>;
  /** What an earlier projection in the list returned for this page. */
  resultOf<Result>(projection: Projection<Result>): Result;
}

/** Keeps tables up to date with the log. How the log is cut into pages must make no difference to their rows. */
export interface Projection<Result = unknown> {
  readonly tables: readonly Table[];
  /** Raise this when the meaning of the rows changes, to have them rebuilt. A changed table is rebuilt in any case. */
  readonly version?: number;
  /** The events that the rows were made from. With these, `verify` can tell that a stream has lost its last events. */
  readonly witnesses?: readonly Witness[];
  apply(batch: Batch): Promise<Result>;
}
