import type { EventPlace, LoggedEvent } from '../rules/event';
import type { Database, Select, Sql } from '../sql/database';
import { prepared } from '../sql/prepared';
import { noRowsIfNew } from '../sql/queries';
import { defineTable, type Table } from '../sql/table';
import { expectAppendable } from './append-size';
import {
  type AppendOptions,
  type EventLog,
  expectFormat,
  FORMAT_VERSION,
  type Page,
  PAGE_BYTES,
  type Position,
  START,
} from './event-log';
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

const measurePage = prepared((sql, after: number, until: number, limit: number) => {
  const page = sql
    .from(EVENTS)
    .select(({ fn }) => ['position', fn<number>('octet_length', ['data']).as('bytes')])
    .where('position', '>', after)
    .where('position', '<=', until)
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

const selectRange = prepared((sql, stream: string, from: number, through: number) =>
  selectEvents(sql)
    .where('stream', '=', stream)
    .where('revision', '>=', from)
    .where('revision', '<=', through)
    .orderBy('revision'),
);

const deleteBefore = prepared((sql, stream: string, revision: number) =>
  sql.deleteFrom(EVENTS).where('stream', '=', stream).where('revision', '<', revision),
);

const selectEnd = prepared((sql) => sql.from(EVENTS).select('position').orderBy('position', 'desc').limit(1));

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

  async append(events: readonly LoggedEvent[], { inOrder }: AppendOptions = {}): Promise<void> {
    if (events.length === 0) return;
    if (!inOrder) expectAppendable(events);
    // The revisions are checked before the lock is taken. Under it, only what has been appended since is looked at.
    const checked = Number(await this.end());
    await expectRevisions(this.db, events);
    await this.db.write(async (sql) => {
      const taken = await sql
        .update(LOG)
        .set((eb) => ({ last_position: eb('last_position', '+', events.length) }))
        .returning(['last_position', 'format'])
        .executeTakeFirstOrThrow();
      // A newer version may have written to the store since it was opened.
      expectFormat(taken.format);
      if (taken.format < FORMAT_VERSION) await sql.update(LOG).set({ format: FORMAT_VERSION }).execute();
      const first = taken.last_position - events.length + 1;
      if (first > checked + 1) await expectNoneSince(sql, checked, events);
      const rows = events.map(({ stream, revision, type, version, recordedAt, actor, hash, data }, index) => {
        return { position: first + index, stream, revision, type, version, recorded_at: recordedAt, actor, hash, data };
      });
      await sql.insert(EVENTS, rows);
    });
  }

  async read(stream: string, from: number, through: number): Promise<LoggedEvent[]> {
    return (await selectRange(this.db, stream, from, through)).rows;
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

  async end(): Promise<Position> {
    return String((await selectEnd(this.db)).rows[0]?.position ?? START);
  }

  async truncate(stream: string, revision: number): Promise<void> {
    await this.remove([{ stream, revision }], true);
    if (this.purges) await this.db.purge();
  }

  discard(places: readonly EventPlace[]): Promise<void> {
    return this.remove(places, false);
  }

  /** The page is measured before it is read, and halved until it is within `PAGE_BYTES`. */
  async follow(after: Position, limit: number, until?: Position): Promise<Page> {
    const [found] = (await measurePage(this.db, Number(after), Number(until ?? Number.MAX_SAFE_INTEGER), limit)).rows;
    if (!found?.count) return { events: [], position: until ?? after, isLast: true };
    if (found.bytes > PAGE_BYTES && found.count > 1) return this.follow(after, found.count >> 1, until);
    const events = (await selectPage(this.db, Number(after), found.last)).rows;
    const [position, isLast] = [String(found.last), found.count < limit];
    // All of them were truncated between the two reads, and an empty page would say that the log ends here.
    if (events.length === 0) return this.follow(position, limit, until);
    return { events, position: isLast ? (until ?? position) : position, isLast };
  }

  close(): Promise<void> {
    return this.db.close();
  }

  private async remove(places: readonly EventPlace[], durable: boolean): Promise<void> {
    const lasts = await lastRevisions(this.db, places);
    const work = async (sql: Sql): Promise<void> => {
      for (const { stream, revision } of places)
        await deleteBefore(sql, stream, Math.min(revision, lasts.get(stream) ?? 0));
    };
    await this.db.write(work, { durable });
  }
}

async function lastRevisions(sql: Sql, events: readonly EventPlace[]): Promise<Map<string, number | null>> {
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
  return new Map(heads.map(({ stream, revision }) => [stream, revision]));
}

/** Throws `Conflict` unless each event has the next revision of its stream. */
async function expectRevisions(sql: Sql, events: readonly LoggedEvent[]): Promise<void> {
  const last = await lastRevisions(sql, events);
  for (const { stream, revision } of events) {
    if (revision !== (last.get(stream) ?? -1) + 1) throw new Conflict(stream);
    last.set(stream, revision);
  }
}

/** Throws `Conflict` if any of these events' streams has an event after the position. A stream's last one is never removed. */
async function expectNoneSince(sql: Sql, position: number, events: readonly LoggedEvent[]): Promise<void> {
  const since = await sql.from(EVENTS).select('stream').where('position', '>', position).execute();
  const own = new Set(events.map(({ stream }) => stream));
  const moved = since.find(({ stream }) => own.has(stream));
  if (moved) throw new Conflict(moved.stream);
}
