import { type EventLog, MAX_APPEND_BYTES } from '#event-store/event-log';
import { type Draft, follow, type LoggedEvent, type Pin, type Stamp } from '#event-store/rules/event';

/** Events on their way into a ledger. They go in at the revision that they were decided on, or not at all. */
export class LedgerWriter {
  private readonly appends: LoggedEvent[][] = [[]];
  private bytes = 0;

  constructor(
    private head: Pin,
    private readonly stamp: Stamp,
  ) {}

  add(draft: Draft): LoggedEvent {
    const event = follow(this.head, draft, this.stamp);
    this.appends.at(-1)?.push(event);
    this.bytes += draft.data.length;
    return (this.head = event);
  }

  /** Says that what was added so far may be stored without what follows. A credit note and its replacement may not. */
  allowBreak(): void {
    if (this.bytes < MAX_APPEND_BYTES / 2) return;
    this.appends.push([]);
    this.bytes = 0;
  }

  get pending(): LoggedEvent[] {
    return this.appends.flat();
  }

  /** `onStored` hears of each append, since a later one may meet a conflict. */
  async commit(log: EventLog, onStored?: (events: readonly LoggedEvent[]) => void): Promise<void> {
    for (const events of this.appends) {
      await log.append(events);
      onStored?.(events);
    }
  }
}
