import { Conflict, type EventLog, FORMAT_VERSION, type Page, PAGE_BYTES, type Position } from '../event-log';
import type { LoggedEvent } from '../rules/event';
import type { Database, Sql, Table } from './database';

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

const FIELDS = 'stream, revision, type, version, recorded_at AS "recordedAt", actor, data, hash';

/** The log in the table `events` of an SQL database. */
export class SqlLog implements EventLog {
  private constructor(private readonly db: Database) {}

  static async open(db: Database): Promise<SqlLog> {
    const formatOf = async (sql: Sql): Promise<number | undefined> =>
      (await sql.all<{ format: number }>('SELECT format FROM event_log'))[0]?.format;
    const format =
      (await formatOf(db).catch(() => undefined)) ??
      (await db.write(async (sql) => {
        await sql.create(LOG);
        await sql.create(EVENTS);
        await sql.insert(LOG, [{ id: 1, format: FORMAT_VERSION, last_position: 0 }], 'DO NOTHING');
        return formatOf(sql);
      }));
    if (format !== FORMAT_VERSION) {
      throw new Error(
        `the store has format ${String(format)}, and this Elnota reads up to ${FORMAT_VERSION}: upgrade it`,
      );
    }
    return new SqlLog(db);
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
      `SELECT ${FIELDS} FROM events WHERE position IN (
         SELECT (SELECT position FROM events WHERE stream = wanted.value ORDER BY revision DESC LIMIT 1)
         FROM list(?) AS wanted)`,
      streams,
    );
    return new Map(events.map((event) => [event.stream, event]));
  }

  async truncate(stream: string, before: number): Promise<void> {
    await this.db.run('DELETE FROM events WHERE stream = ? AND revision < ?', stream, before);
  }

  async follow(after: Position, limit: number): Promise<Page> {
    const sizes = await this.db.all<{ position: number; bytes: number }>(
      'SELECT position, octet_length(data) AS bytes FROM events WHERE position > ? ORDER BY position LIMIT ?',
      Number(after),
      limit,
    );
    let total = 0;
    const last = sizes.find(({ bytes }) => (total += bytes) > PAGE_BYTES) ?? sizes.at(-1);
    if (!last) return { events: [], position: after };
    const query = `SELECT ${FIELDS} FROM events WHERE position > ? AND position <= ? ORDER BY position`;
    return { events: await this.db.all(query, Number(after), last.position), position: String(last.position) };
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
