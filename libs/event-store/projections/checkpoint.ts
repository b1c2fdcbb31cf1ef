import type { Sql } from '../sql/database';
import { defineTable, type RowOf } from '../sql/table';

/** This has one row, which says how far the log has been projected. */
export const CHECKPOINT = defineTable({
  name: 'checkpoint',
  columns: {
    id: 'integer',
    /** A digest of the projections that made the rows. */
    shape: 'text',
    /** The names of their tables, so that a later version can drop those that it no longer has. */
    tables: 'text',
    position: 'text',
    /** How many events have been projected. Unlike positions, counts can be compared. */
    events: 'integer',
    /** A reference to the first event projected. Every backup of the log has it, and no other store's log does. */
    first_event: 'text',
    /** A reference to the last event projected. A log that lacks it has lost events. */
    last_event: 'text',
  },
  key: ['id'],
});

export type Checkpoint = RowOf<typeof CHECKPOINT>;

export function readCheckpoint(sql: Sql): Promise<Checkpoint[]> {
  return sql.from(CHECKPOINT).selectAll().execute();
}

/**
 * Takes the lock that a projector takes first. Any other transaction that writes to a projection's table must begin with
 * this, so that the two cannot deadlock.
 */
export async function lockReadModels(sql: Sql): Promise<void> {
  await sql
    .update(CHECKPOINT)
    .set((eb) => ({ id: eb.ref('id') }))
    .execute();
}

/** Drops the checkpoint, the read models that it lists, and the tables that are named. */
export async function dropReadModels(sql: Sql, names: readonly string[] = []): Promise<void> {
  await sql.create(CHECKPOINT);
  const [old] = await readCheckpoint(sql);
  // The checkpoint goes first. Readers and projectors start with it too, so they wait here instead of deadlocking.
  await sql.dropOwn([CHECKPOINT.name, ...names, ...(old?.tables.split(',') ?? [])]);
}
