import { isDeepStrictEqual } from 'node:util';
import { z } from 'zod';
import type { Caller } from '#basics';
import {
  type EventReference,
  type EventType,
  headOf,
  type LoggedEvent,
  MAX_APPEND_BYTES,
  nextEvent,
  sizeOfEvent,
  type Store,
} from '#event-store';
import type { Amending, Registered } from '#metering';

export const importedSchema = z.object({
  added: z.int(),
  amended: z.int(),
  unchanged: z.int(),
  leftOut: z.array(z.string()).describe("A table's columns and rows that were not read."),
});
export type Imported = z.infer<typeof importedSchema>;
export type Counts = Omit<Imported, 'leftOut'>;

export function termsOf<T>({ reference, ...terms }: Registered<T>): T {
  return terms as T;
}

/** Both go through JSON, which drops their undefined fields. */
export function isSame(a: unknown, b: unknown): boolean {
  return isDeepStrictEqual(JSON.parse(JSON.stringify(a ?? null)), JSON.parse(JSON.stringify(b ?? null)));
}

/**
 * Appends new versions to one stream. It is opened before the file is checked against the store, so it throws `Conflict` if
 * anyone else has written since. An import that is cut off is completed by running it again.
 */
export class Amendments<T> {
  readonly counts = { added: 0, amended: 0, unchanged: 0 };
  private readonly pending: LoggedEvent[] = [];
  private bytes = 0;

  private constructor(
    private readonly store: Store,
    private readonly type: EventType<Amending<T>>,
    private readonly caller: Caller,
    private head: EventReference,
  ) {}

  static async open<T>(
    store: Store,
    stream: string,
    type: EventType<Amending<T>>,
    caller: Caller,
  ): Promise<Amendments<T>> {
    return new Amendments(store, type, caller, await headOf(store.log, stream));
  }

  /** Records the version unless it is the one that stands, and says whether it did. */
  async add(version: T, stored: Registered<T> | undefined): Promise<boolean> {
    const was = stored && termsOf(stored);
    if (was && isSame(version, was)) {
      this.counts.unchanged++;
      return false;
    }
    this.counts[was ? 'amended' : 'added']++;
    const event = nextEvent(this.head, this.type.draft({ ...version, was }), this.store.stamp(this.caller));
    this.pending.push((this.head = event));
    if ((this.bytes += sizeOfEvent(event)) > MAX_APPEND_BYTES / 3) await this.flush();
    return true;
  }

  async flush(): Promise<void> {
    await this.store.log.append(this.pending.splice(0));
    this.bytes = 0;
    this.caller.progress?.('entries stored', this.counts.added + this.counts.amended);
  }
}
