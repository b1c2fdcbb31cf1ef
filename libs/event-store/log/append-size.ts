/** What one append may add to one stream. KurrentDB sets the limit, and every store keeps to it, so that a log can move. */
import { groupBy, grouped, ValidationError } from '#basics';
import type { LoggedEvent } from '../rules/event';
import type { EventLog } from './event-log';

export const MAX_APPEND_BYTES = 1 << 20;

/** The hash, the time, the version and their names, with room for the server's own additions. */
const METADATA_BYTES = 200;

/** What an event counts for. The server counts its metadata too, and its type twice. */
export function sizeOfEvent({ data, type, actor }: LoggedEvent): number {
  return Buffer.byteLength(data) + 2 * type.length + 3 * actor.length + METADATA_BYTES;
}

const sizeOfAll = (events: readonly LoggedEvent[]): number =>
  events.reduce((sum, event) => sum + sizeOfEvent(event), 0);

export function expectAppendable(events: readonly LoggedEvent[]): void {
  for (const own of groupBy(events, ({ stream }) => stream).values()) {
    const bytes = sizeOfAll(own);
    if (bytes <= MAX_APPEND_BYTES) continue;
    const cause = `this would store ${grouped(bytes)} bytes in one step, and the limit is ${grouped(MAX_APPEND_BYTES)}`;
    throw new ValidationError('limit-exceeded', `${cause}: give less at a time`);
  }
}

/** Appends each stream's events in order, in as many appends as the limit makes necessary. Only each of those is atomic. */
export async function appendInParts(log: EventLog, streams: Iterable<readonly LoggedEvent[]>): Promise<void> {
  const parts: LoggedEvent[][] = [];
  for (const events of streams) {
    let [part, bytes] = [0, 0];
    for (const event of events) {
      const size = events.length > 1 ? sizeOfEvent(event) : 0;
      if (bytes > 0 && bytes + size > MAX_APPEND_BYTES) [part, bytes] = [part + 1, 0];
      (parts[part] ??= []).push(event);
      bytes += size;
    }
  }
  for (const events of parts) await log.append(events);
}
