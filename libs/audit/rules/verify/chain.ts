/** Checks each stream's hash chain: an event's hash covers the hash of the event before it. */
import { type EventReference, hashOf, type LoggedEvent } from '#event-store/rules';
import { AddressErased, isAddressStream, isLiveStream } from '#metering/rules';
import { CustomerErased, isCustomerStream } from '#parties/rules';
import { type Finding, findingAt } from './finding';

/** The latest event that has been seen of a stream. */
export type Head = Omit<EventReference, 'stream'>;

interface Heads {
  get(stream: string): Head | undefined;
  set(stream: string, head: Head): unknown;
}

/** Only personal details can be erased: a customer's, and a point's address. */
export function isErasable(stream: string): boolean {
  return isCustomerStream(stream) || isAddressStream(stream);
}

export function isErasure(event: LoggedEvent): boolean {
  return isCustomerStream(event.stream)
    ? CustomerErased.is(event)
    : isAddressStream(event.stream) && AddressErased.is(event);
}

/** A customer's events from the last erasure on. Earlier ones are still stored if that erasure was interrupted. */
export function sinceErasure(events: readonly LoggedEvent[]): LoggedEvent[] {
  return events.slice(Math.max(0, events.findLastIndex(isErasure)));
}

/** An erasure keeps the hash of what it removed, so it is the one event that may follow a gap. */
function erasedHash(event: LoggedEvent): string {
  try {
    return (isCustomerStream(event.stream) ? CustomerErased : AddressErased).read(event).previousHash;
  } catch {
    return '';
  }
}

function breakAt(event: LoggedEvent, head: Head): Finding | undefined {
  const { stream, revision } = event;
  // A live event is not chained, and those before it may have been folded and discarded.
  if (isLiveStream(stream))
    return hashOf(event, '') === event.hash
      ? undefined
      : findingAt(event, 'altered', 'does not match its hash: it was changed');
  const missing = revision - head.revision - 1;
  if (missing < 0) return findingAt(event, 'reordered', `comes after event ${head.revision} in the log`);
  if (missing > 0 && !isErasure(event)) {
    const text = missing === 1 ? 'is missing' : `is missing, and so are those up to ${revision - 1}`;
    return findingAt({ stream, revision: head.revision + 1 }, 'removed', text);
  }
  if (hashOf(event, missing > 0 ? erasedHash(event) : head.hash) === event.hash) return undefined;
  const doubt = head.revision < 0 ? '' : `, or event ${head.revision} was changed and hashed anew`;
  return findingAt(event, 'altered', `does not match its hash: it was changed${doubt}`);
}

/** Checks events in the log's order, and advances `heads`. Each break is reported once, at the event where it is. */
export function breaksIn(events: readonly LoggedEvent[], heads: Heads): Finding[] {
  return events.flatMap((event) => {
    const { stream, revision, hash } = event;
    const head = heads.get(stream) ?? { revision: -1, hash: '' };
    if (revision > head.revision) heads.set(stream, { revision, hash });
    return breakAt(event, head) ?? [];
  });
}
