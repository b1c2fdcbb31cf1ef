import {
  type EventReference,
  type LoggedEvent,
  MAX_APPEND_BYTES,
  nextEvent,
  referenceTo,
  sizeOfEvent,
  type Stamp,
} from '#event-store';
import { draftOf, type LedgerEvent, type RecordedEvent } from '../rules/ledger/ledger-events';

/** Gives decided events their places after the ledger's head. If another writer takes those first, the append fails. */
export class LedgerWriter {
  private readonly pending: LoggedEvent[] = [];
  private bytes = 0;

  constructor(
    public head: EventReference,
    readonly stamp: Stamp,
  ) {}

  add(events: readonly LedgerEvent[]): RecordedEvent[] {
    return events.map((event) => {
      const logged = nextEvent(this.head, draftOf(event), this.stamp);
      this.pending.push(logged);
      this.bytes += sizeOfEvent(logged);
      this.head = referenceTo(logged);
      return Object.assign({ reference: this.head }, event);
    });
  }

  /** Whether it is time to append. Half of the limit is left for the last decision, whose events stay together. */
  static areFull(writers: Iterable<LedgerWriter>): boolean {
    let bytes = 0;
    for (const writer of writers) bytes += writer.bytes;
    return bytes >= MAX_APPEND_BYTES / 2;
  }

  get isFull(): boolean {
    return LedgerWriter.areFull([this]);
  }

  /** Hands over the events of the next append. */
  take(): LoggedEvent[] {
    this.bytes = 0;
    return this.pending.splice(0);
  }
}
