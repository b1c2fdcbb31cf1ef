import { type EventLog, type EventReference, type LoggedEvent, readEvents } from '#event-store';
import { isReadingsStream } from '#metering';

/** Reads the events that `inputsFrom` needs. Throws if the log no longer holds one that is referenced. */
export async function readReferenced(
  log: Pick<EventLog, 'read'>,
  references: readonly EventReference[],
): Promise<LoggedEvent[]> {
  const events = await readEvents(
    log,
    references.filter(({ stream }) => !isReadingsStream(stream)),
  );
  for (const { stream, revision } of references) {
    if (isReadingsStream(stream)) events.push(...(await log.read(stream, 0, revision)));
  }
  const hashes = new Set(events.map(({ hash }) => hash));
  const lost = references.find(({ hash }) => !hashes.has(hash));
  if (lost)
    throw new Error(
      `event ${lost.revision} of ${lost.stream} is not the one that was referenced: run \`elnota verify\``,
    );
  return events;
}
