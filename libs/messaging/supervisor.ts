import type { Logger } from 'pino';
import type { Caller } from '#basics';

/** What long-running work needs of the process that runs it. The service provides this. */
export abstract class Supervisor {
  /** Aborts when the process begins to stop. */
  abstract readonly signal: AbortSignal;
  abstract readonly log: Logger;
  /** Names the job as the cause of a change. */
  abstract caller(job: string): Caller;
  /** Tries until it works, and reports the job as failing meanwhile. It throws only once `signal` has aborted. */
  abstract persist<T>(job: string, attempt: () => Promise<T>, signal: AbortSignal): Promise<T>;
}
