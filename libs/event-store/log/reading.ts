/** Ways of reading the log that work on every kind of store. */
import { groupBy } from '#basics';
import { emptyStream, type EventPlace, type EventReference, type LoggedEvent } from '../rules/event';
import { type EventLog, type Page, PAGE_EVENTS, type Position, START } from './event-log';

export async function headOf(log: EventLog, stream: string): Promise<EventReference> {
  return (await log.lastEvents([stream])).get(stream) ?? emptyStream(stream);
}

/** Whether the log has this very event, or had it before its stream was truncated. */
export async function isInLog(log: EventLog, { stream, revision, hash }: EventReference): Promise<boolean> {
  if (revision < 0) return true;
  const [found] = await log.read(stream, revision, revision);
  return found ? found.hash === hash : (await headOf(log, stream)).revision > revision;
}

/** All of a stream that is known to be short, such as a point's month. */
export function readStream(
  log: Pick<EventLog, 'read'>,
  stream: string,
  through = Number.MAX_SAFE_INTEGER,
): Promise<LoggedEvent[]> {
  return log.read(stream, 0, through);
}

/** The log from a position to its present end. It finishes even if others never stop appending. */
export async function* pagesOf(log: EventLog, after: Position = START): AsyncGenerator<Page> {
  for (let page = await log.follow(after, PAGE_EVENTS); page.events.length > 0;) {
    yield page;
    if (page.isLast) return;
    page = await log.follow(page.position, PAGE_EVENTS);
  }
}

/** Events this close in a stream are read as one range, since each read is a round trip to the store. */
const NEAR_REVISIONS = 4;

/** The events at these places, in that order. */
export async function readEvents(log: Pick<EventLog, 'read'>, places: readonly EventPlace[]): Promise<LoggedEvent[]> {
  const found = new Map<string, LoggedEvent>();
  const keyOf = ({ stream, revision }: EventPlace): string => `${revision} ${stream}`;
  for (const [stream, inStream] of groupBy(places, (place) => place.stream)) {
    const revisions = inStream.map(({ revision }) => revision).sort((a, b) => a - b);
    let from: number | undefined;
    for (const [index, revision] of revisions.entries()) {
      from ??= revision;
      if ((revisions[index + 1] ?? Infinity) - revision <= NEAR_REVISIONS) continue;
      for (const event of await log.read(stream, from, revision)) found.set(keyOf(event), event);
      from = undefined;
    }
  }
  return places.map((place) => {
    const event = found.get(keyOf(place));
    if (!event) throw new Error(`the log lacks event ${place.revision} of ${place.stream}: run \`elnota verify\``);
    return event;
  });
}
