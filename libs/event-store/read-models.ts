import type { Progress } from '#basics/caller';
import { type EventLog, type Page, PAGE_EVENTS, type Position, START } from './event-log';
import type { Batch, Projection } from './projection';
import { type Pin, pinOf, sha256 } from './rules/event';
import { type Database, put, type Sql, type Table } from './sql/database';

interface Checkpoint {
  id: number;
  /** A digest of the projections that made the rows. */
  shape: string;
  tables: string;
  position: Position;
  /** The last event projected, by which to know that the log is still the one that was followed. */
  last_event: string;
}

const CHECKPOINT: Table<Checkpoint> = {
  name: 'checkpoint',
  columns: { id: 'integer', shape: 'text', tables: 'text', position: 'text', last_event: 'text' },
  key: ['id'],
};

/** Runs the projections, in their order, under one checkpoint. So the tables always show one prefix of the log. */
export class ReadModels {
  private readonly shape: string;
  private turn: Promise<unknown> = Promise.resolve();
  private trusted = false;

  constructor(
    private readonly log: EventLog,
    private readonly db: Database,
    private readonly projections: readonly Projection[],
  ) {
    this.shape = sha256(JSON.stringify(projections.map(({ tables, version }) => [tables, version])));
  }

  get tables(): Table[] {
    return this.projections.flatMap((projection) => projection.tables);
  }

  /** How far the log has been projected. */
  async position(): Promise<Position> {
    return (await this.checkpoint()).position;
  }

  /** Projects all that is in the log, and says how many events that took. Any number of processes may do so at once. */
  catchUp(progress?: Progress): Promise<number> {
    const result = this.turn.then(async () => {
      for (let count = 0; ;) {
        const { position } = await this.checkpoint();
        const page = await this.log.follow(position, PAGE_EVENTS);
        if (page.events.length === 0) return count;
        await this.db.write((sql) => this.project(sql, position, page), { durable: false });
        progress?.('events projected', (count += page.events.length));
      }
    });
    this.turn = result.catch(() => undefined);
    return result;
  }

  /** Empties every table and the checkpoint in one commit, so a rebuild that is cut off goes on at the next catch-up. */
  reset(): Promise<void> {
    return this.start(() => true);
  }

  private async start(isNeeded: (old: Checkpoint | undefined) => boolean): Promise<void> {
    await this.db.write(async (sql) => {
      await sql.create(CHECKPOINT);
      // Written to for its lock, which keeps projectors out until the new tables stand.
      const [old] = await sql.all<Checkpoint>('UPDATE checkpoint SET id = id RETURNING *');
      if (!isNeeded(old)) return;
      const names = this.tables.map(({ name }) => name);
      for (const name of new Set([...names, ...(old?.tables.match(/\w+/g) ?? [])]))
        await sql.run(`DROP TABLE IF EXISTS ${name}`);
      for (const table of this.tables) await sql.create(table);
      await put(sql, CHECKPOINT, [{ id: 1, shape: this.shape, tables: names.join(), position: START, last_event: '' }]);
    });
  }

  private async checkpoint(): Promise<Checkpoint> {
    const reading = this.db.all<Checkpoint>('SELECT * FROM checkpoint');
    const [checkpoint] = await (this.trusted ? reading : reading.catch(() => []));
    if (checkpoint?.shape !== this.shape) {
      if (this.trusted)
        throw new Error('another version of Elnota has rebuilt the read models: run one version at a time');
      await this.start((old) => old?.shape !== this.shape);
      return this.checkpoint();
    }
    if (!this.trusted && checkpoint.last_event) await this.expectInLog(JSON.parse(checkpoint.last_event) as Pin);
    this.trusted = true;
    return checkpoint;
  }

  private async expectInLog({ stream, revision, hash }: Pin): Promise<void> {
    const [found] = await this.log.read(stream, revision, revision);
    const last = found ?? (await this.log.lastEvents([stream])).get(stream);
    if (found ? found.hash === hash : last && last.revision > revision) return;
    throw new Error(
      `the read models know event ${revision} of ${stream}, which this log lacks: run \`elnota verify\`, ` +
        'and `elnota rebuild` if the log was replaced on purpose',
    );
  }

  private async project(sql: Sql, from: Position, page: Page): Promise<void> {
    const last = page.events.at(-1);
    const moved = await sql.run(
      'UPDATE checkpoint SET position = ?, last_event = ? WHERE position = ? AND shape = ?',
      page.position,
      last ? JSON.stringify(pinOf(last)) : '',
      from,
      this.shape,
    );
    if (moved === 0) return;
    const results = new Map<Projection, unknown>();
    const batch: Batch = {
      ...page,
      sql,
      log: this.log,
      resultOf: <Result>(projection: Projection<Result>) => results.get(projection) as Result,
    };
    for (const projection of this.projections) results.set(projection, await projection.apply(batch));
  }
}
