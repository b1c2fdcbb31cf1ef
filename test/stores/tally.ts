import { groupBy } from '#basics';
import {
  type AnyProjection,
  type Database,
  defineTable,
  type EventLog,
  type Projection,
  type Sql,
  Store,
} from '#event-store';

const TALLY = defineTable({
  name: 'tally',
  columns: { stream: 'text', events: 'integer' },
  key: ['stream'],
});

/** Counts each stream's events by adding, so an event that is projected twice or never shows. */
export const tally: Projection<number> = {
  name: 'tally',
  tables: [TALLY],
  async apply({ events, sql }) {
    const rows = [...groupBy(events, ({ stream }) => stream)].map(([stream, own]) => ({ stream, events: own.length }));
    await sql.insert(TALLY, rows, (conflict, stored) =>
      conflict.doUpdateSet((eb) => ({ events: eb(stored('events'), '+', eb.ref('excluded.events')) })),
    );
    return events.length;
  },
};

export async function tallied(sql: Sql) {
  const rows = await sql.from(TALLY).selectAll().execute();
  return Object.fromEntries(rows.map(({ stream, events }) => [stream, events]));
}

/** The read models of a process that has these projections. */
export function modelsOn({ log, db }: { log: EventLog; db: Database }, ...projections: AnyProjection[]) {
  return new Store({ log, db, modelsDb: db }, Date.now, projections.length > 0 ? projections : [tally]).readModels;
}
