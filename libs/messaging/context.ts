import type { CommandBus } from '@nestjs/cqrs';
import type { Logger } from 'pino';
import type { Caller } from '#basics';
import type { Cursors, Store } from '#event-store';

/** What ingestion and publishing need of the service that runs them. */
export interface Context {
  readonly store: Store;
  readonly commands: CommandBus;
  readonly cursors: Cursors;
  readonly log: Logger;
  readonly settings: { readonly roles: readonly string[] };
  readonly metrics: Record<'ingested' | 'rejected' | 'published', { inc(count: number): void }>;
  readonly jobs: {
    readonly signal: AbortSignal;
    caller(job: string): Caller;
    expect(job: string): void;
    works(job: string): void;
    fails(job: string, cause: string): void;
    repeat(job: string, restMs: number, work: () => Promise<unknown>): void;
    persist<T>(job: string, attempt: () => Promise<T>, signal?: AbortSignal): Promise<T>;
  };
}
