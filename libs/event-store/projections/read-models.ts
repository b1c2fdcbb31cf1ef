import { Mutex, type Progress } from '#basics';
import { type EventLog, type Page, PAGE_EVENTS, type Position, START } from '../log/event-log';
import { isInLog } from '../log/reading';
import { type EventReference, sha256 } from '../rules/event';
import type { Database, Sql } from '../sql/database';
import { noRowsIfNew } from '../sql/queries';
import type { Table } from '../sql/table';
import { type Checkpoint, CHECKPOINT, dropReadModels, moveCheckpoint, readCheckpoint } from './checkpoint';
import type { Batch, Projection } from './projection';
import type { Witnessed } from './witnesses';

export interface Advance {
  /** How many events the catch-up projected. */
  readonly added: number;
  /** The checkpoint's count of events at the log's end. */
  readonly reached: number;
}

/** Another thread that projects the same store on request. */
export interface Projector {
  advance(progress?: Progress): Promise<Advance>;
  close(): Promise<void>;
}

/** Runs the projections in order under one checkpoint, so that all tables always show the same prefix of the log. */
export class ReadModels {
  private readonly shape: string;
  private readonly projecting = new Mutex();
  /** Once this process has seen its own shape, another shape means that another version is running beside it. */
  private hasSeenOwnShape = false;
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

  /** The events that the tables and the checkpoint refer to. Nothing is projected first, since the log may be damaged. */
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
   * Starts the projector, and leaves all projecting to it from now on. It takes a while to start, so this pays only
   * when events keep coming. A fault is ignored here, since the next catch-up meets it again.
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
    return this.startOverIf(() => true);
  }

  advance(progress?: Progress): Promise<Advance> {
    if (this.projector && this.isInBackground && !this.isStopped) return this.projector.advance(progress);
    return this.projecting.runExclusive(() => this.projectToEnd(progress));
  }

  /** Fails every catch-up after its current page, so that a shutdown does not wait for a long one. */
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

  private async startOverIf(isNeeded: (old: Checkpoint | undefined) => boolean): Promise<void> {
    await this.db.write(async (sql) => {
      await sql.create(CHECKPOINT);
      const [old] = await readCheckpoint(sql);
      if (!isNeeded(old)) return;
      const names = this.tables.map(({ name }) => name);
      await dropReadModels(sql, names);
      for (const table of [CHECKPOINT, ...this.tables]) await sql.create(table);
      const empty = { id: 1, shape: this.shape, tables: names.join(), position: START, events: 0 };
      await sql.insert(CHECKPOINT, [{ ...empty, first_event: '', last_event: '' }]);
    });
  }

  /** The current checkpoint. Read models that are absent, or were made by other projections, are started over first. */
  private async checkpoint(): Promise<Checkpoint> {
    const reading = readCheckpoint(this.db);
    const [checkpoint] = await (this.hasSeenOwnShape ? reading : reading.catch(noRowsIfNew));
    if (checkpoint?.shape !== this.shape) {
      if (checkpoint && this.hasSeenOwnShape)
        throw new Error('another version of Elnota has rebuilt the read models: run one version at a time');
      await this.startOverIf((old) => old?.shape !== this.shape);
      return this.checkpoint();
    }
    this.hasSeenOwnShape = true;
    return checkpoint;
  }

  private async expectInLog(last: EventReference): Promise<void> {
    if (await isInLog(this.log, last)) return;
    throw new Error(
      `the read models know event ${last.revision} of ${last.stream}, which this log lacks: run \`elnota verify\`, ` +
        'and `elnota rebuild` if the log was replaced on purpose',
    );
  }

  /** Moves the checkpoint and projects the page. If someone else has moved the checkpoint, it returns false instead. */
  private async project(sql: Sql, from: Checkpoint, page: Page): Promise<boolean> {
    if (!(await moveCheckpoint(sql, from, page))) return false;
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
