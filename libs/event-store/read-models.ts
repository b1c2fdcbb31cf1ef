import type { Progress } from '#basics';
import { type EventLog, isInLog, type Page, PAGE_EVENTS, type Position, START } from './event-log';
import type { Batch, Projection } from './projection';
import { type EventReference, referenceTo, sha256 } from './rules/event';
import { type Database, noRowsIfNew, type Sql } from './sql/database';
import { defineTable, type RowOf, type Table } from './sql/table';
import type { Witnessed } from './witnesses';

export const CHECKPOINT = defineTable({
  name: 'checkpoint',
  columns: {
    id: 'integer',
    /** A digest of the projections that made the rows. */
    shape: 'text',
    tables: 'text',
    position: 'text',
    /** How many events the rows have been made from. Positions cannot be compared, and this can. */
    events: 'integer',
    /** The last event projected, by which to know that the log is still the one that was followed. */
    last_event: 'text',
  },
  key: ['id'],
});

type Checkpoint = RowOf<typeof CHECKPOINT>;

function readCheckpoint(sql: Sql): Promise<Checkpoint[]> {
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

/** Drops the checkpoint, the read models that it lists, and these. */
export async function dropReadModels(sql: Sql, names: readonly string[] = []): Promise<void> {
  await sql.create(CHECKPOINT);
  const [old] = await readCheckpoint(sql);
  // The checkpoint goes first. Readers and projectors start with it too, so they wait here instead of deadlocking.
  await sql.dropOwn([CHECKPOINT.name, ...names, ...(old?.tables.split(',') ?? [])]);
}

export interface Advance {
  /** How many events the catch-up projected. */
  readonly added: number;
  /** The checkpoint's count of events at the log's end. */
  readonly reached: number;
}

/** Someone else who projects the same store on request. */
export interface Projector {
  advance(progress?: Progress): Promise<Advance>;
  close(): Promise<void>;
}

/** Runs the projections, in their order, under one checkpoint. So the tables always show one prefix of the log. */
export class ReadModels {
  private readonly shape: string;
  private turn: Promise<unknown> = Promise.resolve();
  private trusted = false;
  private isInBackground = false;
  private isStopped = false;

  constructor(
    private readonly log: EventLog,
    readonly db: Database,
    private readonly projections: readonly Projection[],
    private readonly projector?: Projector,
  ) {
    this.shape = sha256(JSON.stringify([CHECKPOINT, projections.map(({ tables, version }) => [tables, version])]));
  }

  get tables(): Table[] {
    return this.projections.flatMap((projection) => projection.tables);
  }

  /** How far the log has been projected. */
  async position(): Promise<Position> {
    return (await this.checkpoint()).position;
  }

  /** The events that the tables and the checkpoint rest on. Nothing is projected first, since the log may be damaged. */
  async *witnesses(): AsyncGenerator<Witnessed[]> {
    for (const { witnesses = [] } of this.projections) for (const witness of witnesses) yield* witness(this.db);
    const [checkpoint] = await readCheckpoint(this.db).catch(noRowsIfNew);
    if (checkpoint?.last_event) yield [JSON.parse(checkpoint.last_event) as EventReference];
  }

  /** Projects all that is in the log, and says how many events that took. Any number of processes may do so at once. */
  async catchUp(progress?: Progress): Promise<number> {
    return (await this.advance(progress)).added;
  }

  /**
   * Sets the projector going, and leaves all projecting to it from now on. It takes a while to start, so this is for
   * when events keep coming. A fault is left for the next catch-up to meet.
   */
  projectInBackground(): void {
    this.isInBackground = true;
    if (this.projector) this.advance().catch(() => undefined);
  }

  /** Reads from one snapshot that holds all that the log held at the call, even if someone rebuilds meanwhile. */
  async read<T>(work: (sql: Sql) => Promise<T>, progress?: Progress): Promise<T> {
    for (;;) {
      const { reached } = await this.advance(progress);
      const done = await this.db.snapshot(async (sql) => {
        const [checkpoint] = await readCheckpoint(sql);
        return checkpoint?.shape === this.shape && checkpoint.events >= reached && { result: await work(sql) };
      });
      if (done) return done.result;
    }
  }

  /** Empties every table and the checkpoint in one commit, so a rebuild that is cut off goes on at the next catch-up. */
  reset(): Promise<void> {
    return this.start(() => true);
  }

  advance(progress?: Progress): Promise<Advance> {
    if (this.projector && this.isInBackground && !this.isStopped) return this.projector.advance(progress);
    const result = this.turn.then(() => this.projectToEnd(progress));
    this.turn = result.catch(() => undefined);
    return result;
  }

  /** Fails every catch-up once the page at hand is done, so that nobody who is to end waits for a long one. */
  async stop(): Promise<void> {
    this.isStopped = true;
    await this.projector?.close();
  }

  async close(): Promise<void> {
    await this.stop();
    await this.db.close();
  }

  private async projectToEnd(progress?: Progress): Promise<Advance> {
    for (let added = 0; ;) {
      if (this.isStopped) throw new Error('the store is closing');
      const from = await this.checkpoint();
      if (added === 0 && from.last_event) await this.expectInLog(JSON.parse(from.last_event) as EventReference);
      const page = await this.log.follow(from.position, PAGE_EVENTS);
      if (page.events.length === 0) return { added, reached: from.events };
      if (await this.db.write((sql) => this.project(sql, from, page), { durable: false })) {
        added += page.events.length;
        progress?.('events projected', added);
        // Under a steady flow of appends, an empty page might never come.
        if (page.isLast) return { added, reached: from.events + page.events.length };
      }
    }
  }

  private async start(isNeeded: (old: Checkpoint | undefined) => boolean): Promise<void> {
    await this.db.write(async (sql) => {
      await sql.create(CHECKPOINT);
      const [old] = await readCheckpoint(sql);
      if (!isNeeded(old)) return;
      const names = this.tables.map(({ name }) => name);
      await dropReadModels(sql, names);
      await sql.create(CHECKPOINT);
      for (const table of this.tables) await sql.create(table);
      const empty = { id: 1, shape: this.shape, tables: names.join(), position: START, events: 0, last_event: '' };
      await sql.insert(CHECKPOINT, [empty]);
    });
  }

  private async checkpoint(): Promise<Checkpoint> {
    const reading = readCheckpoint(this.db);
    const [checkpoint] = await (this.trusted ? reading : reading.catch(noRowsIfNew));
    if (checkpoint?.shape !== this.shape) {
      if (checkpoint && this.trusted)
        throw new Error('another version of Elnota has rebuilt the read models: run one version at a time');
      await this.start((old) => old?.shape !== this.shape);
      return this.checkpoint();
    }
    this.trusted = true;
    return checkpoint;
  }

  private async expectInLog(pin: EventReference): Promise<void> {
    if (await isInLog(this.log, pin)) return;
    throw new Error(
      `the read models know event ${pin.revision} of ${pin.stream}, which this log lacks: run \`elnota verify\`, ` +
        'and `elnota rebuild` if the log was replaced on purpose',
    );
  }

  /** False if someone else has moved the checkpoint. */
  private async project(sql: Sql, from: Checkpoint, page: Page): Promise<boolean> {
    const last = page.events.at(-1);
    const { numUpdatedRows } = await sql
      .update(CHECKPOINT)
      .set({
        position: page.position,
        events: from.events + page.events.length,
        last_event: last ? JSON.stringify(referenceTo(last)) : '',
      })
      .where((eb) => eb.and({ position: from.position, events: from.events, shape: this.shape }))
      .executeTakeFirstOrThrow();
    if (numUpdatedRows === 0n) return false;
    const results = new Map<Projection, unknown>();
    const batch: Batch = {
      ...page,
      sql,
      log: this.log,
      resultOf: <Result>(projection: Projection<Result>) => results.get(projection) as Result,
    };
    for (const projection of this.projections) results.set(projection, await projection.apply(batch));
    return true;
  }
}
