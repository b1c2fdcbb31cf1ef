/** A hash chain cannot show that its last event is gone. That takes a witness: a reference to the event from elsewhere. */
import { Cursors, type EventLog, readStream, type Store, type Witnessed } from '#event-store';
import { isErasable, isErasure } from '../rules/verify/chain';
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
  const later = isErasable(stream) ? await readStream(log, stream) : [];
  if (later.some((event) => event.revision > revision && isErasure(event))) return undefined;
  return findingAt(reference, 'removed', `is missing, though ${witness} it`);
}
