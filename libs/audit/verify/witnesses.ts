/** What is known of the log outside it. Only this, a pin or a seal can miss the last event of a stream. */
import { Cursors, type EventLog, readStream, type Store, type Witnessed } from '#event-store';
import { isCustomerStream } from '#parties';
import { isErasure } from '../rules/verify/chain';
import { type Finding, findingAt } from '../rules/verify/finding';

/** The events that the read models and cursors rest on. */
export async function* witnessedPins(store: Store): AsyncGenerator<Witnessed[]> {
  yield* store.readModels.witnesses();
  yield await new Cursors(store).witnesses();
}

/** What has become of an event that `witness` knows of, unless the log has it or an erasure took it. */
export async function lossOf(log: EventLog, pin: Witnessed, witness: string): Promise<Finding | undefined> {
  const { stream, revision, hash } = pin;
  if (revision < 0) return undefined;
  const [found] = await log.read(stream, revision, revision);
  if (found)
    return found.hash === (hash ?? found.hash)
      ? undefined
      : findingAt(pin, 'altered', `is not the event that ${witness}`);
  const later = isCustomerStream(stream) ? await readStream(log, stream) : [];
  if (later.some((event) => event.revision > revision && isErasure(event))) return undefined;
  return findingAt(pin, 'removed', `is missing, though ${witness} it`);
}
