import { defineTable, type Projection, put, type Sql } from '#event-store';
import { ImportFinished, ImportStarted } from '../rules/import-events';

const UNFINISHED = defineTable({
  name: 'unfinished_imports',
  columns: { stream: 'text', name: 'text' },
  key: ['stream'],
});

export const importsProjection: Projection<void> = {
  name: 'imports',
  tables: [UNFINISHED],
  takes: (event) => ImportStarted.is(event) || ImportFinished.is(event),
  async apply({ events, sql }) {
    const started = ImportStarted.among(events).map(({ event, data }) => ({ stream: event.stream, name: data.name }));
    const finished = ImportFinished.among(events).map(({ event }) => event.stream);
    if (started.length > 0) await put(sql, UNFINISHED, started);
    if (finished.length > 0) await sql.deleteFrom(UNFINISHED).where('stream', 'in', finished).execute();
  },
};

/** Imports that are running, or were cut off and wait to be run again. */
export function unfinishedImports(sql: Sql): Promise<{ name: string }[]> {
  return sql.from(UNFINISHED).select('name').orderBy('name').execute();
}
