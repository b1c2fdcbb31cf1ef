import { grouped } from '#basics';
import { type Clock, MINUTE_MS } from '#calendar';
import { Problem } from './problems';

/** Well above a browser's six connections. It bounds the memory and temporary files that one client's uploads take. */
export const MAX_AT_ONCE = 32;

/** Limits each client's requests to this instance: per minute, and at once. */
export class Throttle {
  private minute = 0;
  private readonly counts = new Map<string, number>();
  private readonly running = new Map<string, number>();

  constructor(
    private readonly perMinute: number,
    private readonly clock: Clock,
  ) {}

  count(client: string): void {
    const nowMs = this.clock();
    const minute = Math.floor(nowMs / MINUTE_MS);
    if (minute !== this.minute) this.counts.clear();
    this.minute = minute;
    if (add(this.counts, client, 1) <= this.perMinute) return;
    const seconds = Math.ceil(((minute + 1) * MINUTE_MS - nowMs) / 1000);
    throw tooMany(`${grouped(this.perMinute)} requests a minute`, seconds);
  }

  async run<T>(client: string, work: () => Promise<T>): Promise<T> {
    this.count(client);
    try {
      if (add(this.running, client, 1) > MAX_AT_ONCE) throw tooMany(`${MAX_AT_ONCE} requests at once`, 1);
      return await work();
    } finally {
      add(this.running, client, -1);
    }
  }
}

function add(counts: Map<string, number>, client: string, step: number): number {
  const count = (counts.get(client) ?? 0) + step;
  counts.set(client, count);
  return count;
}

function tooMany(limit: string, seconds: number): Problem {
  return new Problem('too-many-requests', `the limit is ${limit}`, { 'retry-after': String(seconds) });
}
