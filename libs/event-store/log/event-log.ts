import type { EventPlace, LoggedEvent } from '../rules/event';

/**
 * The format of what Elnota stores. Every store records it, and a newer one is refused. An older store is read as it is,
 * and gets this format with its first new event. Format 2 has registers, raw readings, master data and changes of tariff, which a program for
 * format 1 would bill without.
 */
export const FORMAT_VERSION = 2;

export function expectFormat(format: number | undefined): void {
  if (format !== undefined && format >= 1 && format <= FORMAT_VERSION) return;
  throw new Error(`the store has format ${String(format)}, and this Elnota reads up to ${FORMAT_VERSION}: upgrade it`);
}

/** A place in the whole log. It has a meaning only to the store that gave it. */
export type Position = string;
export const START: Position = '';

/** Every store writes its positions as whole numbers, of which the first is the most significant. */
export function comparePositions(a: Position, b: Position): number {
  if (a === b) return 0;
  const sortable = (position: Position): string => position.replace(/\d+/g, (digits) => digits.padStart(20, '0'));
  return sortable(a) < sortable(b) ? -1 : 1;
}

export interface Page {
  readonly events: readonly LoggedEvent[];
  /** The position from which to read the next page. */
  readonly position: Position;
  /** True if the page reached the log's end when it was read. */
  readonly isLast?: boolean;
}

export interface AppendOptions {
  /**
   * Keeps the order between streams too, as a copy of a log must. This is slower on KurrentDB, where each run of events
   * for one stream is then atomic, but a stream's events as a whole are not. An SQL log then takes an event of any size,
   * since version 0.1.0 could store one that is past the limit.
   */
  readonly inOrder?: boolean;
}

/** A page of the log has at most one event beyond this much data. */
export const PAGE_BYTES = 8 << 20;
/** A small page is garbage before the collector has to copy it. */
export const PAGE_EVENTS = 250;

/** The port to a store of events. It is narrow so that SQLite, PostgreSQL and KurrentDB all fit. */
export interface EventLog {
  /**
   * Stores events durably. A stream's events are stored all or none, and only if the first follows the stream's last
   * revision; otherwise this throws `Conflict`. Other streams in the same call may then still have been stored.
   */
  append(events: readonly LoggedEvent[], options?: AppendOptions): Promise<void>;
  /** The stream's events from revision `from` through `through`, in order. */
  read(stream: string, from: number, through: number): Promise<LoggedEvent[]>;
  /** The last event of each of these streams that has one. */
  lastEvents(streams: readonly string[]): Promise<Map<string, LoggedEvent>>;
  /** The event that was stored last, in any stream. */
  last(): Promise<LoggedEvent | undefined>;
  /** Removes the stream's events before that revision, but keeps its last, which the next one must follow. */
  truncate(stream: string, before: number): Promise<void>;
  /** The position of that event. */
  end(): Promise<Position>;
  /** Truncates many streams before these places, where nothing need be erased. `follow` may go on showing the events. */
  discard(places: readonly EventPlace[]): Promise<void>;
  /**
   * The events after a position, in the order of commit. It skips none, and is empty only at the log's end. `until` is a
   * position that the log has reached, and is then taken as its end.
   */
  follow(after: Position, limit: number, until?: Position): Promise<Page>;
  close(): Promise<void>;
}
