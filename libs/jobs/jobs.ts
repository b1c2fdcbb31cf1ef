import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import { NotFound, type Progress, quoted } from '#basics';
import { DAY_MS } from '#calendar';
import { type Database, defineTable, put, Store, type Table } from '#event-store';

/** `status` is that of the answer, and 0 until there is one. */
const JOBS = defineTable({
  name: 'jobs',
  columns: {
    id: 'text',
    owner: 'text',
    request: 'text',
    started_ms: 'integer',
    heard_ms: 'integer',
    progress: 'text',
    status: 'integer',
  },
  key: ['id'],
});

const ANSWERS = defineTable({
  name: 'job_answers',
  columns: { job: 'text', part: 'integer', text: 'text' },
  key: ['job', 'part'],
  wide: true,
});

export const JOB_TABLES: readonly Table[] = [JOBS, ANSWERS];

const REPORT_EVERY_MS = 1000;
/** A job that has been silent for this long has lost its instance. */
const SILENCE_MS = 30_000;
/** The status of a job that was given up, since its instance was stopped. */
const INTERRUPTED = -1;

export const jobSchema = z.object({
  id: z.string(),
  request: z.string().describe('Its method and route.'),
  state: z
    .enum(['running', 'done', 'failed', 'interrupted'])
    .describe('A job that is done or has failed has an answer.'),
  startedAt: z.string(),
  progress: z.object({ what: z.string(), done: z.int(), total: z.int().optional() }).nullable(),
});
export type Job = z.infer<typeof jobSchema>;

/** What the request would have been answered with. */
export interface Outcome {
  readonly status: number;
  readonly text: Iterable<string> | AsyncIterable<string>;
}

/** Jobs go by the machine's own time, as leases do. */
@Injectable()
export class Jobs {
  private hasTables = false;

  constructor(private readonly store: Store) {}

  /** Returns once the job is known to all instances. `ended` resolves when its outcome, or the lack of one, is stored. */
  async start(
    owner: string,
    request: string,
    work: (progress: Progress) => Promise<Outcome | undefined>,
  ): Promise<{ job: Job; ended: Promise<void> }> {
    const db = await this.db();
    await this.removeOld();
    const row = { id: randomUUID(), owner, request, started_ms: Date.now(), heard_ms: 0, progress: 'null', status: 0 };
    let progress: Job['progress'] = null;
    const report = (status = 0): Promise<void> =>
      db.write(
        (sql) => put(sql, JOBS, [{ ...row, heard_ms: Date.now(), progress: JSON.stringify(progress), status }]),
        { durable: status > 0 },
      );
    const run = async (): Promise<void> => {
      let reported: Promise<unknown> = Promise.resolve();
      const timer = setInterval(() => {
        reported = reported.then(() => report()).catch(() => undefined);
      }, REPORT_EVERY_MS);
      let status = 0;
      try {
        const outcome = await work((what, done, total) => (progress = { what, done, total }));
        let part = 0;
        for await (const text of outcome?.text ?? [])
          await db.write((sql) => sql.insert(ANSWERS, [{ job: row.id, part: part++, text }]), { durable: false });
        status = outcome?.status ?? INTERRUPTED;
      } finally {
        clearInterval(timer);
        await reported;
      }
      await report(status);
    };
    await report();
    return { job: (await this.find(owner, row.id)).job, ended: run() };
  }

  /** Nobody but its owner finds a job. */
  async find(owner: string, id: string): Promise<{ job: Job; outcome?: Outcome }> {
    const row = await (
      await this.db()
    )
      .from(JOBS)
      .selectAll()
      .where((eb) => eb.and({ id, owner }))
      .executeTakeFirst();
    if (!row) throw new NotFound(`there is no job ${quoted(id)} of this token`, ['job']);
    const { request, status } = row;
    const unanswered = status === INTERRUPTED || Date.now() - row.heard_ms > SILENCE_MS ? 'interrupted' : 'running';
    const state = status <= 0 ? unanswered : status < 400 ? 'done' : 'failed';
    const [startedAt, progress] = [new Date(row.started_ms).toISOString(), JSON.parse(row.progress) as Job['progress']];
    return {
      job: { id, request, state, startedAt, progress },
      outcome: status <= 0 ? undefined : { status, text: this.answerOf(id) },
    };
  }

  private async *answerOf(job: string): AsyncGenerator<string> {
    for (let part = 0; ; part++) {
      const row = await this.store.db
        .from(ANSWERS)
        .select('text')
        .where((eb) => eb.and({ job, part }))
        .executeTakeFirst();
      if (!row) return;
      yield row.text;
    }
  }

  private removeOld(): Promise<void> {
    return this.store.db.write(
      async (sql) => {
        const old = sql
          .from(JOBS)
          .select('id')
          .where('heard_ms', '<', Date.now() - DAY_MS);
        await sql.deleteFrom(ANSWERS).where('job', 'in', old).execute();
        await sql.deleteFrom(JOBS).where('id', 'in', old).execute();
      },
      { durable: false },
    );
  }

  private async db(): Promise<Database> {
    if (!this.hasTables) for (const table of JOB_TABLES) await this.store.db.create(table);
    this.hasTables = true;
    return this.store.db;
  }
}
