import { setTimeout as sleep } from 'node:timers/promises';
import { StoreUnavailable } from './event-log';

/** The server did not answer, which a restart or a failover may mend in a moment. */
export class ConnectionLost extends StoreUnavailable {}

/** Long enough to ride out a restart, and short enough for a readiness check to show anything worse. */
const PAUSES_MS = [0, 100, 200, 400, 800, 1600];

/** Tries again while the connection is lost, for about three seconds. The attempt must be safe to repeat. */
export async function reconnecting<T>(attempt: () => Promise<T>): Promise<T> {
  for (const pauseMs of PAUSES_MS) {
    try {
      return await attempt();
    } catch (error) {
      if (!(error instanceof ConnectionLost)) throw error;
      await sleep(pauseMs * (0.75 + Math.random() / 2));
    }
  }
  return attempt();
}
