import { groupBy } from '#basics';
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
  // Two months can refer to the same stream, as when one of them needs only the other's first register.
  for (const [stream, own] of groupBy(references, (reference) => reference.stream)) {
    if (!isReadingsStream(stream)) continue;
    for (const event of await log.read(stream, 0, Math.max(...own.map(({ revision }) => revision)))) events.push(event);
  }
  const hashes = new Set(events.map(({ hash }) => hash));
  const lost = references.find(({ hash }) => !hashes.has(hash));
  if (lost)
    throw new Error(
      `event ${lost.revision} of ${lost.stream} is not the one that was referenced: run \`elnota verify\``,
    );
  return events;
}
