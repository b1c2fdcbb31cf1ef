import { groupBy } from '#basics';
import { defineTable, type Projection, type Sql } from '#event-store';

const TALLY = defineTable({
  name: 'tally',
  columns: { stream: 'text', events: 'integer' },
  key: ['stream'],
});

/** Counts each stream's events by adding, so an event that is projected twice or never shows. */
export const tally: Projection<number> = {
  tables: [TALLY],
  async apply({ events, sql }) {
    const rows = [...groupBy(events, ({ stream }) => stream)].map(([stream, own]) => ({ stream, events: own.length }));
    await sql.insert(TALLY, rows, (conflict) =>
      conflict.doUpdateSet((eb) => ({ events: eb('tally.events', '+', eb.ref('excluded.events')) })),
    );
    return events.length;
  },
};

export async function tallied(sql: Sql) {
  const rows = await sql.from(TALLY).selectAll().execute();
  return Object.fromEntries(rows.map(({ stream, events }) => [stream, events]));
}
