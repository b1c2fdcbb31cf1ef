import { setMaxListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { Inject, Injectable, type OnModuleDestroy } from '@nestjs/common';
import type { Logger } from 'pino';
import { type Caller, messageOf } from '#basics';
import type { Supervisor } from '#messaging';
import { LOGGER } from './context';

const FIRST_BACK_OFF_MS = 200;
const MAX_BACK_OFF_MS = 10_000;
const PROBE_TIMEOUT_MS = 15_000;
const PROGRESS_EVERY_MS = 10_000;
const MAX_LEISURE_MS = 30_000;

export function backOffMs(failures: number): number {
  return Math.min(MAX_BACK_OFF_MS, FIRST_BACK_OFF_MS * 2 ** failures) * (0.5 + Math.random() / 2);
}

/** Runs the service's loops, tries again whatever fails, and knows what stands in the way of readiness. */
@Injectable()
export class Workers implements Supervisor, OnModuleDestroy {
  private readonly stopping = new AbortController();
  private readonly running: Promise<void>[] = [];
  private readonly troubles = new Map<string, { problem: string; failures: number }>();

  constructor(@Inject(LOGGER) readonly log: Logger) {
    setMaxListeners(0, this.signal);
  }

  get signal(): AbortSignal {
    return this.stopping.signal;
  }

  /** Each failing job's problem. The service is ready when there are none. */
  get problems(): Record<string, string> {
    if (this.signal.aborted) return { service: 'stopping' };
    return Object.fromEntries([...this.troubles].map(([job, { problem }]) => [job, problem]));
  }

  /** Keeps the service from being ready until the job has been reported to work. */
  expect(job: string, problem = 'starting'): void {
    this.troubles.set(job, { problem, failures: 0 });
  }

  /** Returns how many times in a row the job has failed. */
  fails(job: string, problem: string): number {
    const before = this.troubles.get(job);
    if (before?.problem !== problem) this.log.error({ job }, problem);
    const failures = (before?.failures ?? 0) + 1;
    this.troubles.set(job, { problem, failures });
    return failures;
  }

  works(job: string): void {
    if (this.troubles.get(job)?.failures) this.log.info({ job }, 'works again');
    this.troubles.delete(job);
  }

  /** This does not use exponential-backoff, whose waits cannot be interrupted and would hold up a stop or a rebalance. */
  async persist<T>(job: string, attempt: () => Promise<T>, signal = this.signal): Promise<T> {
    for (;;) {
      try {
        const result = await attempt();
        this.works(job);
        return result;
      } catch (error) {
        signal.throwIfAborted();
        this.log.debug({ job, stack: error instanceof Error ? error.stack : undefined }, 'an attempt failed');
        await sleep(backOffMs(this.fails(job, messageOf(error)) - 1), undefined, { signal });
      }
    }
  }

  /** Takes the step again and again, with a rest between, until the service stops. */
  repeat(job: string, restMs: number, step: () => Promise<unknown>): void {
    const loop = async (): Promise<never> => {
      for (;;) {
        await this.persist(job, step);
        await sleep(restMs, undefined, { signal: this.signal });
      }
    };
    this.running.push(loop().catch(() => undefined));
  }

  /** Repeats work that can wait. After a long step it rests longer, which leaves the thread to ingestion under load. */
  repeatAtLeisure(job: string, restMs: number, step: () => Promise<unknown>): void {
    this.repeat(job, restMs, async () => {
      const began = performance.now();
      await step();
      await sleep(Math.min(MAX_LEISURE_MS, 4 * (performance.now() - began)), undefined, { signal: this.signal });
    });
  }

  /** Repeats a check that must pass for the service to be ready. One that hangs fails too, until it has answered. */
  probe(job: string, restMs: number, check: () => Promise<unknown>): void {
    this.expect(job);
    this.repeat(job, restMs, () => {
      const timer = setTimeout(() => this.fails(job, `no answer in ${PROBE_TIMEOUT_MS / 1000} s`), PROBE_TIMEOUT_MS);
      return check().finally(() => clearTimeout(timer));
    });
  }

  /** Long work that this caller starts is logged as it goes. After a stop it ends at its next report of progress. */
  caller(job: string): Caller {
    let loggedAt = performance.now();
    return {
      actor: `service:${job}`,
      progress: (what, done, total) => {
        this.signal.throwIfAborted();
        if (performance.now() - loggedAt < PROGRESS_EVERY_MS) return;
        loggedAt = performance.now();
        this.log.info({ job, done, total }, what);
      },
    };
  }

  onModuleDestroy(): void {
    this.stopping.abort();
  }

  /** Resolves when every job has finished the step that it was taking at the stop. */
  async ended(): Promise<void> {
    await Promise.all(this.running);
  }
}
