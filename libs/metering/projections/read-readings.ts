/** Reads streams of readings from the log. */
import { groupBy } from '#basics';
import { type EventLog, type EventReference, type LoggedEvent, readEvents, readStream } from '#event-store';
import { holdsReadings, isLiveStream, isReadingsStream, lastingStream, liveStream, streamedBy } from '../rules/events';
import { liveAmong } from '../rules/values/references';

export type Log = Pick<EventLog, 'read' | 'lastEvents'>;

/** A stream's lasting events, and the live ones that those have not folded. */
export async function readWithLive(log: Log, stream: string): Promise<LoggedEvent[]> {
  // The live stream is read first, so that what a fold takes out of it meanwhile is found in the lasting one.
  const live = await readStream(log, liveStream(stream));
  const lasting = await readStream(log, stream);
  const folded = live.length > 0 ? streamedBy(lasting.at(-1)) : 0;
  return lasting.concat(live.filter((event) => streamedBy(event) > folded));
}

/** Reads the events that are referred to, and all earlier ones of each stream of readings. Throws if the log has lost one. */
export async function readReferenced(log: Log, references: readonly EventReference[]): Promise<LoggedEvent[]> {
  let events = await readEvents(
    log,
    references.filter(({ stream }) => !holdsReadings(stream)),
  );
  // Two months can refer to the same stream, as when one of them needs only the other's first register.
  for (const [stream, own] of groupBy(references, (reference) => lastingStream(reference.stream))) {
    if (!isReadingsStream(stream)) continue;
    const through = Math.max(...own.map(({ revision }) => revision));
    events = events.concat(
      await (liveAmong(own).length > 0 ? readWithLive(log, stream) : readStream(log, stream, through)),
    );
  }
  const hashes = new Set(events.map(({ hash }) => hash));
  const lost = references.find(({ stream, hash }) => !isLiveStream(stream) && !hashes.has(hash));
  if (lost)
    throw new Error(
      `event ${lost.revision} of ${lost.stream} is not the one that was referenced: run \`elnota verify\``,
    );
  return events;
}
