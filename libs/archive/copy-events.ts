import { isErasure } from '#audit';
import { ValidationError } from '#basics';
import {
  type EventLog,
  expectWholeLog,
  type LoggedEvent,
  MAX_APPEND_BYTES,
  nextEvent,
  sizeOfEvent,
  START,
  type Store,
} from '#event-store';
import { isLiveStream, streamedBy } from '#metering';

/** A copy of an empty or half-imported log would pass for a good one, so it is refused. */
export async function expectLogToCopy({ db, log }: Store): Promise<void> {
  await expectWholeLog(db);
  if ((await log.follow(START, 1)).events.length === 0)
    throw new ValidationError('nothing-to-do', 'the store is empty: is it the right one?');
}

/** No store lets a stream start past revision 0, so these take the places of erased events until they are truncated. */
function fillers(erasure: LoggedEvent, from: number): LoggedEvent[] {
  const filler = { ...erasure, type: 'Filler', data: '{}', hash: '' };
  return Array.from({ length: erasure.revision - from }, (_, index) => ({ ...filler, revision: from + index }));
}

/** Nothing refers to a live event, so one that follows discarded events takes the next revision instead of fillers. */
function renumbered(event: LoggedEvent, last: LoggedEvent | undefined): LoggedEvent | undefined {
  if (streamedBy(event) <= streamedBy(last)) return undefined;
  return nextEvent({ stream: event.stream, revision: last?.revision ?? -1, hash: '' }, event, event);
}

/** Appends another log's events as they are and in their order. Those that are stored already are skipped. */
export async function copyEvents(log: EventLog, events: readonly LoggedEvent[]): Promise<void> {
  const lastOf = await log.lastEvents(events.map(({ stream }) => stream));
  const pending: LoggedEvent[] = [];
  let bytes = 0;
  for (const original of events) {
    const event = isLiveStream(original.stream) ? renumbered(original, lastOf.get(original.stream)) : original;
    const last = lastOf.get(original.stream)?.revision ?? -1;
    if (!event || event.revision <= last) continue;
    const size = sizeOfEvent(event);
    if (bytes + size > MAX_APPEND_BYTES / 2) {
      await log.append(pending.splice(0), { inOrder: true });
      bytes = 0;
    }
    pending.push(...(isErasure(event) ? fillers(event, last + 1) : []), event);
    bytes += size;
    lastOf.set(event.stream, event);
  }
  await log.append(pending, { inOrder: true });
  for (const { stream, revision } of events.filter(isErasure)) await log.truncate(stream, revision);
}
