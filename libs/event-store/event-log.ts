import { setTimeout as sleep } from 'node:timers/promises';
import { emptyStream, type EventReference, type LoggedEvent } from './rules/event';

/** The format of what Elnota stores. Every store records it, and refuses a newer one. */
export const FORMAT_VERSION = 1;

export function expectFormat(format: number | undefined): void {
  if (format === FORMAT_VERSION) return;
  throw new Error(`the store has format ${String(format)}, and this Elnota reads up to ${FORMAT_VERSION}: upgrade it`);
}

/** A place in the whole log. Only the store that gave it can read it. */
export type Position = string;
export const START: Position = '';

export interface Page {
  readonly events: readonly LoggedEvent[];
  /** Where to go on from. */
  readonly position: Position;
  /** Nothing followed it when it was read. */
  readonly isLast?: boolean;
}

export interface AppendOptions {
  /** Keeps the order between streams too, as a copy of a log must. Slower on some stores, and whole only by the run. */
  readonly inOrder?: boolean;
}

/** A page of the log ends at the latest with the event that takes it past this much data. */
export const PAGE_BYTES = 8 << 20;
/** Few enough that what is made from a page is gone before the garbage collector has to copy it. */
export const PAGE_EVENTS = 250;

/** The most data that one append may add to one stream, so that every kind of store can take it whole. */
export const MAX_APPEND_BYTES = 900_000;

/** The port to a store of events. It is narrow so that SQLite, PostgreSQL and KurrentDB all fit. */
export interface EventLog {
  /**
   * Stores events durably. Each stream's events go in all or none, and only if the first follows the stream's last
   * revision; otherwise it throws `Conflict`. Several streams at once is for speed: the others may have been stored,
   * and they reach the log in any order.
   */
  append(events: readonly LoggedEvent[], options?: AppendOptions): Promise<void>;
  /** The stream's events from revision `from` through `through`, in order. */
  read(stream: string, from: number, through: number): Promise<LoggedEvent[]>;
  /** The last event of each of these streams that has one. */
  lastEvents(streams: readonly string[]): Promise<Map<string, LoggedEvent>>;
  /** The event that was stored last, in any stream. */
  last(): Promise<LoggedEvent | undefined>;
  /** Removes the stream's events before that revision, but never its last: that one carries the stream on. */
  truncate(stream: string, before: number): Promise<void>;
  /** What follows a position, in the order of commit. Never skips an event, and is empty only at the log's end. */
  follow(after: Position, limit: number): Promise<Page>;
  close(): Promise<void>;
}

/** Someone else wrote to the stream first. */
export class Conflict extends Error {
  constructor(readonly stream: string) {
    super(`another writer keeps changing the stream ${stream}`);
  }
}

/** The store cannot be reached or written to just now. A write that ends so may or may not have been stored. */
export class StoreUnavailable extends Error {}

const MAX_ATTEMPTS = 200;

/** Reads, decides and appends again from the start, for as long as someone else gets there first. */
export async function retryOnConflict<T>(attempt: () => Promise<T>): Promise<T> {
  for (let attempts = 1; ; attempts++) {
    try {
      return await attempt();
    } catch (error) {
      if (!(error instanceof Conflict) || attempts === MAX_ATTEMPTS) throw error;
      await sleep(Math.random() * Math.min(500, 5 * attempts));
    }
  }
}

export async function headOf(log: EventLog, stream: string): Promise<EventReference> {
  return (await log.lastEvents([stream])).get(stream) ?? emptyStream(stream);
}

/** Whether the log has this very event, or had it before its stream was truncated. */
export async function isInLog(log: EventLog, { stream, revision, hash }: EventReference): Promise<boolean> {
  if (revision < 0) return true;
  const [found] = await log.read(stream, revision, revision);
  return found ? found.hash === hash : (await headOf(log, stream)).revision > revision;
}

/** All of a stream that is known to be short, such as a point's month. */
export function readStream(log: EventLog, stream: string, through = Number.MAX_SAFE_INTEGER): Promise<LoggedEvent[]> {
  return log.read(stream, 0, through);
}

/** The log from a position to its present end. It does end, however steadily others append. */
export async function* pagesOf(log: EventLog, after: Position = START): AsyncGenerator<Page> {
  for (let page = await log.follow(after, PAGE_EVENTS); page.events.length > 0;) {
    yield page;
    if (page.isLast) return;
    page = await log.follow(page.position, PAGE_EVENTS);
  }
}
