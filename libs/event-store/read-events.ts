import { groupBy } from '#basics';
import type { EventLog } from './event-log';
import type { EventReference, LoggedEvent } from './rules/event';

export type EventPlace = Pick<EventReference, 'stream' | 'revision'>;

/** Events this close in a stream are read as one range. */
const NEAR = 4;

/** The events at these places, in that order. */
export async function readEvents(log: Pick<EventLog, 'read'>, places: readonly EventPlace[]): Promise<LoggedEvent[]> {
  const found = new Map<string, LoggedEvent>();
  const keyOf = ({ stream, revision }: EventPlace): string => `${revision} ${stream}`;
  for (const [stream, inStream] of groupBy(places, (place) => place.stream)) {
    const revisions = inStream.map(({ revision }) => revision).sort((a, b) => a - b);
    let from: number | undefined;
    for (const [index, revision] of revisions.entries()) {
      from ??= revision;
      if ((revisions[index + 1] ?? Infinity) - revision <= NEAR) continue;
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
