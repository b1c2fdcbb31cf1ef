import type { LoggedEvent } from '../rules/event';
import type { Database, Select, Sql } from '../sql/database';
import { prepared } from '../sql/prepared';
import { noRowsIfNew } from '../sql/queries';
import { defineTable, type Table } from '../sql/table';
import { type EventLog, expectFormat, FORMAT_VERSION, type Page, PAGE_BYTES, type Position } from './event-log';
import { Conflict } from './faults';

const EVENTS = defineTable({
  name: 'events',
  columns: {
    position: 'integer',
    stream: 'text',
    revision: 'integer',
    type: 'text',
    version: 'integer',
    recorded_at: 'text',
    actor: 'text',
    hash: 'text',
    data: 'text',
  },
  key: ['position'],
  unique: ['stream', 'revision'],
  wide: true,
});

/** This has one row. Writers take their positions from it under its lock, so the log's order is the order of commit. */
const LOG = defineTable({
  name: 'event_log',
  columns: { id: 'integer', format: 'integer', last_position: 'integer' },
  key: ['id'],
});

export const LOG_TABLES: readonly Table[] = [LOG, EVENTS];

const FIELDS = ['stream', 'revision', 'type', 'version', 'recorded_at as recordedAt', 'actor', 'data', 'hash'] as const;

function selectEvents(sql: Sql): Select<typeof EVENTS, LoggedEvent> {
  return sql.from(EVENTS).select(FIELDS);
}

const measurePage = prepared((sql, after: number, limit: number) => {
  const page = sql
    .from(EVENTS)
    .select(({ fn }) => ['position', fn<number>('octet_length', ['data']).as('bytes')])
    .where('position', '>', after)
    .orderBy('position')
    .limit(limit);
  return sql
    .tables()
    .selectFrom(page.as('page'))
    .select(({ fn }) => [
      fn.countAll<number>().as('count'),
      fn.max('position').as('last'),
      fn.sum<number>('bytes').as('bytes'),
    ]);
});

const selectPage = prepared((sql, after: number, last: number) =>
  selectEvents(sql).where('position', '>', after).where('position', '<=', last).orderBy('position'),
);

/** The log in the table `events` of an SQL database. */
export class SqlLog implements EventLog {
  private constructor(
    private readonly db: Database,
    private readonly purges: boolean,
  ) {}

  /** With `purges`, a truncation purges the database. That is for a log whose database holds no read models. */
  static async open(db: Database, { purges = false } = {}): Promise<SqlLog> {
    const formats = (sql: Sql): Promise<{ format: number }[]> => sql.from(LOG).select('format').execute();
    let [known] = await formats(db).catch(noRowsIfNew);
    known ??= await db.write(async (sql) => {
      for (const table of LOG_TABLES) await sql.create(table);
      await sql.insert(LOG, [{ id: 1, format: FORMAT_VERSION, last_position: 0 }], (conflict) => conflict.doNothing());
      return (await formats(sql))[0];
    });
    expectFormat(known?.format);
    return new SqlLog(db, purges);
  }

  async append(events: readonly LoggedEvent[]): Promise<void> {
    if (events.length === 0) return;
    await this.db.write(async (sql) => {
      const taken = await sql
        .update(LOG)
        .set((eb) => ({ last_position: eb('last_position', '+', events.length) }))
        .returning(['last_position', 'format'])
        .executeTakeFirstOrThrow();
      // A newer version may have written to the store since it was opened.
      expectFormat(taken.format);
      if (taken.format < FORMAT_VERSION) await sql.update(LOG).set({ format: FORMAT_VERSION }).execute();
      await expectRevisions(sql, events);
      const first = taken.last_position - events.length + 1;
      const rows = events.map(({ stream, revision, type, version, recordedAt, actor, hash, data }, index) => {
        return { position: first + index, stream, revision, type, version, recorded_at: recordedAt, actor, hash, data };
      });
      await sql.insert(EVENTS, rows);
    });
  }

  read(stream: string, from: number, through: number): Promise<LoggedEvent[]> {
    return selectEvents(this.db)
      .where('stream', '=', stream)
      .where((eb) => eb.between('revision', from, through))
      .orderBy('revision')
      .execute();
  }

  async lastEvents(streams: readonly string[]): Promise<Map<string, LoggedEvent>> {
    // The positions are materialized first, so that the planner makes one index lookup per stream.
    const lasts = this.db
      .tables(EVENTS)
      .selectFrom(this.db.list(streams).as('wanted'))
      .select((eb) =>
        eb
          .selectFrom('events')
          .select('position')
          .whereRef('stream', '=', 'wanted.value')
          .orderBy('revision', 'desc')
          .limit(eb.lit(1))
          .as('position'),
      );
    const events = await this.db
      .tables(EVENTS)
      .with(
        (name) => name('lasts').materialized(),
        () => lasts,
      )
      .selectFrom('events')
      .select(FIELDS)
      .where('position', 'in', (eb) => eb.selectFrom('lasts').select('lasts.position'))
      .execute();
    return new Map(events.map((event) => [event.stream, event]));
  }

  last(): Promise<LoggedEvent | undefined> {
    return selectEvents(this.db).orderBy('position', 'desc').limit(1).executeTakeFirst();
  }

  async truncate(stream: string, before: number): Promise<void> {
    const last = (await this.lastEvents([stream])).get(stream)?.revision ?? 0;
    await this.db
      .deleteFrom(EVENTS)
      .where('stream', '=', stream)
      .where('revision', '<', Math.min(before, last))
      .execute();
    if (this.purges) await this.db.purge();
  }

  /** The page is measured before it is read, and halved until it is within `PAGE_BYTES`. */
  async follow(after: Position, limit: number): Promise<Page> {
    const [found] = (await measurePage(this.db, Number(after), limit)).rows;
    if (!found?.count) return { events: [], position: after, isLast: true };
    if (found.bytes > PAGE_BYTES && found.count > 1) return this.follow(after, found.count >> 1);
    const events = (await selectPage(this.db, Number(after), found.last)).rows;
    const position = String(found.last);
    // All of them were truncated between the two reads, and an empty page would say that the log ends here.
    if (events.length === 0) return this.follow(position, limit);
    return { events, position, isLast: found.count < limit };
  }

  close(): Promise<void> {
    return this.db.close();
  }
}

/** Throws `Conflict` unless each event has the next revision of its stream. */
async function expectRevisions(sql: Sql, events: readonly LoggedEvent[]): Promise<void> {
  const heads = await sql
    .tables(EVENTS)
    .selectFrom(sql.list([...new Set(events.map(({ stream }) => stream))]).as('wanted'))
    .select((eb) => [
      'wanted.value as stream',
      eb
        .selectFrom('events')
        .select(({ fn }) => fn.max('revision').as('last'))
        .whereRef('stream', '=', 'wanted.value')
        .as('revision'),
    ])
    .execute();
  const last = new Map(heads.map(({ stream, revision }) => [stream, revision]));
  for (const { stream, revision } of events) {
    if (revision !== (last.get(stream) ?? -1) + 1) throw new Conflict(stream);
    last.set(stream, revision);
  }
}
