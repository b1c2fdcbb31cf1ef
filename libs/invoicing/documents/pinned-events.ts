import { type EventLog, type EventReference, type LoggedEvent, readEvents } from '#event-store';
import { isReadingsStream } from '#metering';

/** The events that these pins stand for, for `factsFrom`. Throws if the log no longer holds what was pinned. */
export async function readPinned(log: Pick<EventLog, 'read'>, pins: readonly EventReference[]): Promise<LoggedEvent[]> {
  const events = await readEvents(
    log,
    pins.filter(({ stream }) => !isReadingsStream(stream)),
  );
  for (const { stream, revision } of pins) {
    if (isReadingsStream(stream)) events.push(...(await log.read(stream, 0, revision)));
  }
  const hashes = new Set(events.map(({ hash }) => hash));
  const lost = pins.find(({ hash }) => !hashes.has(hash));
  if (lost)
    throw new Error(`event ${lost.revision} of ${lost.stream} is not the one that was pinned: run \`elnota verify\``);
  return events;
}
