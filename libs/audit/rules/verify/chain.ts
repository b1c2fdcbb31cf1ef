/** Whether each event follows the one before it in its stream. */
import { type EventReference, hashOf, type LoggedEvent } from '#event-store/rules';
import { CustomerErased, isCustomerStream } from '#parties/rules';
import { type Finding, findingAt } from './finding';

export type Head = Omit<EventReference, 'stream'>;

export function isErasure(event: LoggedEvent): boolean {
  return CustomerErased.is(event) && isCustomerStream(event.stream);
}

/** What counts of a customer's stream, even if an erasure was cut off before it removed the rest. */
export function sinceErasure(events: readonly LoggedEvent[]): LoggedEvent[] {
  return events.slice(Math.max(0, events.findLastIndex(isErasure)));
}

/** An erasure keeps the hash of what it removed, so it is the one event that may follow a gap. */
function erasedHash(event: LoggedEvent): string {
  try {
    return CustomerErased.read(event).previousHash;
  } catch {
    return '';
  }
}

function breakAt(event: LoggedEvent, head: Head): Finding | undefined {
  const { stream, revision } = event;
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

/** Checks events in the log's order, and moves their streams' heads on. A break is named once, where it is. */
export function breaksIn(events: readonly LoggedEvent[], heads: Map<string, Head>): Finding[] {
  return events.flatMap((event) => {
    const { stream, revision, hash } = event;
    const head = heads.get(stream) ?? { revision: -1, hash: '' };
    if (revision > head.revision) heads.set(stream, { revision, hash });
    return breakAt(event, head) ?? [];
  });
}
