/** The faults of a store that pass with time, and how work is tried again after them. */
import { backOff } from 'exponential-backoff';

/** Someone else wrote to the stream first. */
export class Conflict extends Error {
  constructor(readonly stream: string) {
    super(`another writer keeps changing the stream ${stream}`);
  }
}

/** The store cannot be reached or written to just now. A write that fails with this may still have been stored. */
export class StoreUnavailable extends Error {}

/** The server did not answer, as during a restart or a failover. */
export class ConnectionLost extends StoreUnavailable {}

/** Reads, decides and appends again from the start when another writer got there first, up to 200 times. */
export function retryOnConflict<T>(attempt: () => Promise<T>): Promise<T> {
  return backOff(attempt, {
    retry: (error) => error instanceof Conflict,
    numOfAttempts: 200,
    startingDelay: 5,
    timeMultiple: 1.2,
    maxDelay: 500,
    jitter: 'full',
  });
}

/**
 * Tries again for about three seconds while the connection is lost. That rides out a restart, and still lets a readiness
 * check show anything worse. The attempt must be safe to repeat.
 */
export function reconnecting<T>(attempt: () => Promise<T>): Promise<T> {
  return backOff(attempt, { retry: (error) => error instanceof ConnectionLost, numOfAttempts: 7, startingDelay: 50 });
}
