/**
 * References to streams of readings. One to a lasting event stands for the earlier events too. A live stream is referred to
 * as a whole, without a revision, which says that what rests on it must be folded before a document can.
 */
import { emptyStream, type EventReference, type LoggedEvent, referenceTo } from '#event-store/rules';
import { holdsReadings, isLiveStream } from '../events';

/** The references that cover these events of one stream. */
export function referencesTo(events: readonly (LoggedEvent | undefined)[]): EventReference[] {
  let [last, live]: (LoggedEvent | undefined)[] = [];
  for (const event of events) {
    if (event && isLiveStream(event.stream)) live = event;
    else if (event && event.revision > (last?.revision ?? -1)) last = event;
  }
  return [...(last ? [referenceTo(last)] : []), ...(live ? [emptyStream(live.stream)] : [])];
}

/** The same references in a fixed order, without those that others stand for. */
export function fewest(references: readonly EventReference[]): EventReference[] {
  return references
    .toSorted((a, b) => (a.stream === b.stream ? a.revision - b.revision : a.stream < b.stream ? -1 : 1))
    .filter(({ stream, revision }, index, all) => {
      const next = all[index + 1];
      return next?.stream !== stream || (!holdsReadings(stream) && next.revision !== revision);
    });
}

/** The live streams among these references. */
export function liveAmong(references: readonly EventReference[]): string[] {
  return references.map(({ stream }) => stream).filter(isLiveStream);
}
