import type { EventLog, Page, Position } from '../log/event-log';
import type { LoggedEvent } from '../rules/event';
import type { Sql } from '../sql/database';
import type { Table } from '../sql/table';
import type { Witness } from './witnesses';

/** A transaction in which a projection works on some of its shards. */
export interface Turn<Chore = never> {
  readonly sql: Sql;
  /** A projection may read the log, also beyond its page, but never appends. */
  readonly log: Pick<EventLog, 'read' | 'lastEvents'>;
  /** How far the log is projected once the turn is over. */
  readonly position: Position;
  /** A sharded projection writes only the rows of these shards. Any other has them all. */
  readonly shards: readonly number[];
  /** Whether a metering point is in one of the shards. */
  readonly owns: (point: string) => boolean;
  /** Leaves work that is too long for one transaction to `resume`. The projection's readers wait until it is done. */
  readonly later: (chore: Chore) => void;
}

/** A turn on a page of the log. */
export interface Batch<Chore = never> extends Turn<Chore>, Page {
  /** What another projection returned for this page. It is undefined if that one had come further already. */
  readonly resultOf: <Result>(projection: Projection<Result, unknown>) => Result | undefined;
}

/** Keeps tables up to date with the log. How the log is cut into pages must make no difference to their rows. */
export interface Projection<Result = unknown, Chore = never> {
  readonly name: string;
  readonly tables: readonly Table[];
  /** Raise this when the meaning of the rows changes, to have them rebuilt. A changed table is rebuilt in any case. */
  readonly version?: number;
  /** Those whose tables it reads, which are never behind it but may be ahead. It is rebuilt when one of them is. */
  readonly builtOn?: readonly AnyProjection[];
  /** Those of them that its readers must not see ahead of it, since they use the tables together. */
  readonly agreesWith?: readonly AnyProjection[];
  /** Whether each shard of the metering points has a checkpoint of its own. */
  readonly isSharded?: boolean;
  /** Its tables also hold the progress of other work, so they outlive a rebuild, and a change in what it is built on. */
  readonly isKept?: boolean;
  /** The events that the rows were made from. With these, `verify` can tell that a stream has lost its last events. */
  readonly witnesses?: readonly Witness[];
  /** If this is given, `apply` gets only these events, and is not called for a page that has none. */
  takes?(event: LoggedEvent): boolean;
  apply(batch: Batch<Chore>): Promise<Result>;
  /** Does a short part of a chore, and leaves the rest for `later`. */
  resume?(turn: Turn<Chore>, chore: Chore): Promise<void>;
}

export type AnyProjection = Projection<unknown, unknown>;
