import { comparePositions, type Position } from '../log/event-log';
import type { EventReference } from '../rules/event';
import type { Sql } from '../sql/database';
import { prepared } from '../sql/prepared';
import { defineTable, type RowOf } from '../sql/table';

/** A row says how far one version of a projection has come, in one of its shards. */
export const CHECKPOINTS = defineTable({
  name: 'checkpoints',
  columns: {
    /** The version and the shard. */
    id: 'text',
    /** The projection's name and a digest of its definition. */
    version: 'text',
    shard: 'integer',
    position: 'text',
    /** Where the last page began that had any events. */
    last_page: 'text',
    /** Where the last page ended that had any events for this projection. */
    changed_at: 'text',
    /** The work that it has left for later, as JSON. */
    chores: 'text',
    /** A reference to the latest event that it has seen. A log that lacks it has lost events. */
    last_event: 'text',
  },
  key: ['id'],
});

export type Checkpoint = RowOf<typeof CHECKPOINTS>;

export const NO_CHORES = '[]';

export function checkpointId(version: string, shard: number): string {
  return `${version} ${shard}`;
}

const selectAll = prepared((sql) => sql.from(CHECKPOINTS).selectAll());

/** Those of every version that has tables in the database. */
export async function readCheckpoints(sql: Sql): Promise<Checkpoint[]> {
  return (await selectAll(sql)).rows;
}

const selectForUpdate = prepared((sql, ids: readonly string[]) =>
  sql.from(CHECKPOINTS).selectAll().where('id', 'in', ids).orderBy('id').forUpdate(),
);

/** A transaction that writes to a projection's tables begins with this. Locks are taken in order, so none can deadlock. */
export async function lockCheckpoints(sql: Sql, ids: readonly string[]): Promise<Checkpoint[]> {
  return (await selectForUpdate(sql, ids)).rows;
}

export function isBefore({ position }: Pick<Checkpoint, 'position'>, other: Position): boolean {
  return comparePositions(position, other) < 0;
}

export function furthest(positions: readonly Position[]): Position {
  return positions.reduce((a, b) => (comparePositions(a, b) < 0 ? b : a));
}

/** The latest event that any of them has seen. */
export function lastEventAmong(checkpoints: readonly Checkpoint[]): EventReference | undefined {
  const last = checkpoints.reduce<Checkpoint | undefined>((a, b) => (!a || isBefore(a, b.position) ? b : a), undefined);
  return last?.last_event ? (JSON.parse(last.last_event) as EventReference) : undefined;
}
