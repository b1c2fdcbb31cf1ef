import {
  type Draft,
  type EventReference,
  type LoggedEvent,
  MAX_APPEND_BYTES,
  nextEvent,
  type Stamp,
} from '#event-store';

/** Events on their way into a ledger. They go in at the revision that they were decided on, or not at all. */
export class LedgerWriter {
  private readonly pending: LoggedEvent[] = [];
  private bytes = 0;

  constructor(
    private head: EventReference,
    private readonly stamp: Stamp,
  ) {}

  add(draft: Draft): LoggedEvent {
    const event = nextEvent(this.head, draft, this.stamp);
    this.pending.push(event);
    this.bytes += draft.data.length;
    return (this.head = event);
  }

  /** Whether there is enough for an append. Ask only where one may end: not between a credit note and its replacement. */
  get isFull(): boolean {
    return this.bytes >= MAX_APPEND_BYTES / 2;
  }

  /** The next append. */
  take(): LoggedEvent[] {
    this.bytes = 0;
    return this.pending.splice(0);
  }
}
