import {
  Conflict,
  type EventLog,
  expectFormat,
  FORMAT_VERSION,
  type Page,
  PAGE_BYTES,
  type Position,
} from '../event-log';
import type { LoggedEvent } from '../rules/event';
import { type Database, noRowsIfNew, type Sql, type Table } from './database';

type EventRow = Omit<LoggedEvent, 'recordedAt'> & { position: number; recorded_at: string };

const EVENTS: Table<EventRow> = {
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
};

/** One row. Writers take their positions from it under its lock, so the log's order is the order of commit. */
const LOG: Table<{ id: number; format: number; last_position: number }> = {
  name: 'event_log',
  columns: { id: 'integer', format: 'integer', last_position: 'integer' },
  key: ['id'],
};

export const LOG_TABLES: readonly Table[] = [LOG, EVENTS];

const FIELDS = 'stream, revision, type, version, recorded_at AS "recordedAt", actor, data, hash';

/** The log in the table `events` of an SQL database. */
export class SqlLog implements EventLog {
  private constructor(
    private readonly db: Database,
    private readonly purges: boolean,
  ) {}

  /** `purges` is for a log in a database of its own, which nobody else would purge after a truncation. */
  static async open(db: Database, { purges = false } = {}): Promise<SqlLog> {
    const formats = (sql: Sql): Promise<{ format: number }[]> => sql.all('SELECT format FROM event_log');
    let [known] = await formats(db).catch(noRowsIfNew);
    known ??= await db.write(async (sql) => {
      for (const table of LOG_TABLES) await sql.create(table);
      await sql.insert(LOG, [{ id: 1, format: FORMAT_VERSION, last_position: 0 }], 'DO NOTHING');
      return (await formats(sql))[0];
    });
    expectFormat(known?.format);
    return new SqlLog(db, purges);
  }

  async append(events: readonly LoggedEvent[]): Promise<void> {
    if (events.length === 0) return;
    await this.db.write(async (sql) => {
      const [taken] = await sql.all<{ last: number }>(
        'UPDATE event_log SET last_position = last_position + ? RETURNING last_position AS last',
        events.length,
      );
      await expectRevisions(sql, events);
      const first = Number(taken?.last) - events.length + 1;
      const rows = events.map(({ stream, revision, type, version, recordedAt, actor, hash, data }, index) => {
        return { position: first + index, stream, revision, type, version, recorded_at: recordedAt, actor, hash, data };
      });
      await sql.insert(EVENTS, rows);
    });
  }

  read(stream: string, from: number, through: number): Promise<LoggedEvent[]> {
    const query = `SELECT ${FIELDS} FROM events WHERE stream = ? AND revision BETWEEN ? AND ? ORDER BY revision`;
    return this.db.all(query, stream, from, through);
  }

  async lastEvents(streams: readonly string[]): Promise<Map<string, LoggedEvent>> {
    const events = await this.db.all<LoggedEvent>(
      `WITH lasts AS MATERIALIZED (
         SELECT (SELECT position FROM events WHERE stream = wanted.value ORDER BY revision DESC LIMIT 1) AS position
         FROM list(?) AS wanted)
       SELECT ${FIELDS} FROM events WHERE position IN (SELECT position FROM lasts)`,
      streams,
    );
    return new Map(events.map((event) => [event.stream, event]));
  }

  async last(): Promise<LoggedEvent | undefined> {
    return (await this.db.all<LoggedEvent>(`SELECT ${FIELDS} FROM events ORDER BY position DESC LIMIT 1`))[0];
  }

  async truncate(stream: string, before: number): Promise<void> {
    const last = (await this.lastEvents([stream])).get(stream)?.revision ?? 0;
    await this.db.run('DELETE FROM events WHERE stream = ? AND revision < ?', stream, Math.min(before, last));
    if (this.purges) await this.db.purge();
  }

  async follow(after: Position, limit: number): Promise<Page> {
    const [found] = await this.db.all<{ count: number; last: number; bytes: number }>(
      `SELECT count(*) AS count, max(position) AS last, sum(bytes) AS bytes
       FROM (SELECT position, octet_length(data) AS bytes FROM events WHERE position > ? ORDER BY position LIMIT ?) AS page`,
      Number(after),
      limit,
    );
    if (!found?.count) return { events: [], position: after, isLast: true };
    if (found.bytes > PAGE_BYTES && found.count > 1) return this.follow(after, found.count >> 1);
    const query = `SELECT ${FIELDS} FROM events WHERE position > ? AND position <= ? ORDER BY position`;
    const events = await this.db.all<LoggedEvent>(query, Number(after), found.last);
    const position = String(found.last);
    // All of them were truncated between the two reads, and an empty page would say that the log ends here.
    if (events.length === 0) return this.follow(position, limit);
    return { events, position, isLast: found.count < limit };
  }

  close(): Promise<void> {
    return this.db.close();
  }
}

async function expectRevisions(sql: Sql, events: readonly LoggedEvent[]): Promise<void> {
  const heads = await sql.all<{ stream: string; revision: number | null }>(
    `SELECT wanted.value AS stream, (SELECT max(revision) FROM events WHERE stream = wanted.value) AS revision
     FROM list(?) AS wanted`,
    [...new Set(events.map(({ stream }) => stream))],
  );
  const last = new Map(heads.map(({ stream, revision }) => [stream, revision]));
  for (const { stream, revision } of events) {
    if (revision !== (last.get(stream) ?? -1) + 1) throw new Conflict(stream);
    last.set(stream, revision);
  }
}
