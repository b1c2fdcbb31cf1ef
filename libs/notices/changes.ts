import type { Progress } from '#basics';
import type { Month } from '#calendar';
import { ContractRegistered } from '#contracts';
import { Cursors, type LoggedEvent, pagesOf, type Position, START, type Store } from '#event-store';
import { isReadingsStream, pointMonthOf } from '#metering';

/** A backlog is taken in stretches of about this many events, so that a point with many events is checked once. */
const STRETCH_EVENTS = 50_000;

export interface Changes {
  /** The points whose hours have changed, each with the months. */
  readonly points: Map<string, Set<Month>>;
  /** `ContractRegistered` events. */
  readonly registered: LoggedEvent[];
}

/**
 * What has changed in the log since this follower last looked. Its cursor moves only when the next stretch is asked for,
 * so a stretch that failed comes again. This cannot be a projection, since its followers append events.
 */
export async function* changesFor(follower: string, store: Store, progress?: Progress): AsyncGenerator<Changes> {
  const [cursors, cursor] = [new Cursors(store), `notices:${follower}`];
  let position = (await cursors.get<Position>(cursor)) ?? START;
  for (let count = 0; ;) {
    const changes: Changes = { points: new Map(), registered: [] };
    const until = count + STRETCH_EVENTS;
    let last: LoggedEvent | undefined;
    for await (const page of pagesOf(store.log, position)) {
      for (const event of page.events) note(changes, event);
      [position, last] = [page.position, page.events.at(-1)];
      count += page.events.length;
      progress?.('events checked for notices', count);
      if (count >= until) break;
    }
    if (!last) return;
    yield changes;
    await cursors.set(cursor, position, [last]);
    if (count < until) return;
  }
}

function note({ points, registered }: Changes, event: LoggedEvent): void {
  if (ContractRegistered.is(event)) registered.push(event);
  if (!isReadingsStream(event.stream)) return;
  const { point, month } = pointMonthOf(event.stream);
  points.set(point, (points.get(point) ?? new Set<Month>()).add(month));
}
