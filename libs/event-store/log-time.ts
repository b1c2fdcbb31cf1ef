import { MINUTE_MS } from '#calendar';
import { Cursors } from './cursors';
import type { Store } from './store';

const CURSOR = 'log-time';

/**
 * Tells when the log's newest event was recorded, to within a minute. The time is kept in a cursor, because after the
 * clock has been set back, the log's last event is no longer the one with the latest time.
 */
export class LogTime {
  private readonly cursors: Cursors;

  constructor(private readonly store: Store) {
    this.cursors = new Cursors(store);
  }

  async read(): Promise<{ clockMs: number; logMs: number }> {
    const keptMs = (await this.cursors.get<number>(CURSOR)) ?? 0;
    const lastMs = Date.parse((await this.store.log.last())?.recordedAt ?? '') || 0;
    if (lastMs > keptMs + MINUTE_MS) await this.cursors.set(CURSOR, lastMs);
    return { clockMs: this.store.clock(), logMs: Math.max(keptMs, lastMs) };
  }
}
