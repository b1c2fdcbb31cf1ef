/** A hash chain cannot show that its last event is gone. That takes a witness: a reference to the event from elsewhere. */
import { groupBy } from '#basics';
import {
  Cursors,
  type EventLog,
  hashOf,
  headOf,
  type LoggedEvent,
  readStream,
  type Store,
  type Witnessed,
} from '#event-store';
import { countIn, isLiveStream, lastingStream, streamedBy } from '#metering';
import { DiskMap } from '#staging';
import { type Head, isErasable, isErasure } from '../rules/verify/chain';
import { type Finding, findingAt } from '../rules/verify/finding';

/** The events that the read models and the cursors refer to. */
export async function* witnessedEvents(store: Store): AsyncGenerator<Witnessed[]> {
  yield* store.readModels.witnesses();
  yield await new Cursors(store).witnesses();
}

/** Reports a referenced event that is altered, or missing without an erasure. `witness` reads as "SKARA-1 refers to". */
export async function lossOf(log: EventLog, reference: Witnessed, witness: string): Promise<Finding | undefined> {
  const { stream, revision, hash } = reference;
  if (revision < 0) return undefined;
  const [found] = await log.read(stream, revision, revision);
  if (found && found.hash === (hash ?? found.hash)) return undefined;
  if (found) return findingAt(reference, 'altered', `is not the event that ${witness}`);
  if (isLiveStream(stream) && (await headOf(log, stream)).revision > revision) return undefined;
  const later = isErasable(stream) ? await readStream(log, stream) : [];
  if (later.some((event) => event.revision > revision && isErasure(event))) return undefined;
  return findingAt(reference, 'removed', `is missing, though ${witness} it`);
}

/** Reports live events that are gone without having been folded. `heads` are those of the events before these. */
export async function lostLiveEvents(
  log: EventLog,
  events: readonly LoggedEvent[],
  heads: Pick<DiskMap<Head>, 'get'>,
): Promise<Finding[]> {
  const afterGaps = [
    ...groupBy(
      events.filter(({ stream }) => isLiveStream(stream)),
      ({ stream }) => stream,
    ),
  ].flatMap(([stream, own]) =>
    own.filter(({ revision }, index) => revision - 1 > ((own[index - 1] ?? heads.get(stream))?.revision ?? -1)),
  );
  if (afterGaps.length === 0) return [];
  const lasts = await log.lastEvents(afterGaps.map(({ stream }) => lastingStream(stream)));
  return afterGaps.flatMap((event) => {
    // An event that does not match its hash cannot be read, and is reported as altered.
    if (hashOf(event, '') !== event.hash) return [];
    const isFolded = streamedBy(event) - countIn(event) <= streamedBy(lasts.get(lastingStream(event.stream)));
    return isFolded
      ? []
      : findingAt({ ...event, revision: event.revision - 1 }, 'removed', 'is missing, and has not been folded');
  });
}
