import { present } from '#basics';
import type { Page } from '../log/event-log';
import { referenceTo } from '../rules/event';
import type { Sql } from '../sql/database';
import { prepared } from '../sql/prepared';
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

const selectCheckpoint = prepared((sql) => sql.from(CHECKPOINT).selectAll());

export async function readCheckpoint(sql: Sql): Promise<Checkpoint[]> {
  return (await selectCheckpoint(sql)).rows;
}

const updateCheckpoint = prepared(
  (
    sql,
    shape: string,
    wasAt: string,
    hadEvents: number,
    position: string,
    events: number,
    first: string,
    last: string,
  ) =>
    sql
      .update(CHECKPOINT)
      .set({ position, events, first_event: first, last_event: last })
      .where((eb) => eb.and({ position: wasAt, events: hadEvents, shape })),
);

/** Moves the checkpoint past a page that has events. If someone else has moved it, this returns false instead. */
export async function moveCheckpoint(sql: Sql, from: Checkpoint, { events, position }: Page): Promise<boolean> {
  const referenceAt = (index: number): string => JSON.stringify(referenceTo(present(events.at(index), 'an event')));
  const to = [position, from.events + events.length, from.first_event || referenceAt(0), referenceAt(-1)] as const;
  return (await updateCheckpoint(sql, from.shape, from.position, from.events, ...to)).numAffectedRows === 1n;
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
