import { createHash } from 'node:crypto';
import { z } from 'zod';
import { grouped } from '#basics';
import type { LoggedEvent } from '#event-store/rules';
import { isLiveStream } from '#metering/rules';
import { isErasable } from './chain';

/** A count of events, a hyphen, and the SHA-256 of their hashes in the log's order. */
export type Seal = string;

export const sealSchema = z
  .string()
  .trim()
  .toLowerCase()
  .regex(
    /^(0|[1-9]\d{0,14})-[0-9a-f]{64}$/,
    'must be a seal as `elnota verify` prints it: a count, a hyphen and 64 hex digits',
  );

/**
 * Computes the seal of a log, and compares its beginning with an earlier seal. Personal details are left out, so that an
 * erasure breaks no seal. A customer's are covered all the same, since documents refer to them by hash. Live readings are
 * left out too, and are covered once they have been folded.
 */
export class Sealer {
  private count = 0;
  private readonly digest = createHash('sha256');
  private readonly earlierCount: number;
  private matched: boolean;

  constructor(private readonly earlier?: Seal) {
    this.earlierCount = parseInt(earlier ?? '0');
    this.matched = earlier === undefined || earlier === this.seal;
  }

  add(events: readonly LoggedEvent[]): void {
    for (const { stream, hash } of events) {
      if (isErasable(stream) || isLiveStream(stream)) continue;
      this.digest.update(hash);
      if (++this.count === this.earlierCount) this.matched = this.seal === this.earlier;
    }
  }

  get seal(): Seal {
    return `${this.count}-${this.digest.copy().digest('hex')}`;
  }

  /** Why the events so far do not begin with those that the earlier seal covers. */
  get breach(): string | undefined {
    if (this.matched) return undefined;
    const sealed = grouped(this.earlierCount);
    return this.count < this.earlierCount
      ? `the seal covers ${sealed} events and the log has ${grouped(this.count)}: it has been cut short`
      : `the first ${sealed} events are not those that were sealed: the log has been rewritten, or is another`;
  }
}
