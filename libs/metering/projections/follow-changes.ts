import { Cursors, type LoggedEvent, pagesOf, type Position, START, type Store } from '#event-store';
import type { PointMonth } from './hours-table';
import { touchedMonths, Touches } from './touched-months';

/** A backlog is taken in stretches of about this many events, so that a point with many events is looked at once. */
const STRETCH_EVENTS = 50_000;

export interface Changes {
  readonly touches: Touches;
  /** The months whose hours may have changed. */
  readonly months: readonly PointMonth[];
  /** The other events that the follower asked for. */
  readonly kept: readonly LoggedEvent[];
}

interface Follower {
  readonly cursor: string;
  readonly keeps?: (event: LoggedEvent) => boolean;
  readonly progress?: (events: number) => void;
}

/**
 * What has changed in the log since this follower last looked. Its cursor moves only when the next stretch is asked for,
 * so a stretch that failed comes again. This cannot be a projection, since its followers append events or send records.
 */
export async function* followChanges(store: Store, { cursor, keeps, progress }: Follower): AsyncGenerator<Changes> {
  const cursors = new Cursors(store);
  let position = (await cursors.get<Position>(cursor)) ?? START;
  for (let count = 0; ;) {
    const [touches, kept] = [new Touches(), [] as LoggedEvent[]];
    const until = count + STRETCH_EVENTS;
    let last: LoggedEvent | undefined;
    for await (const page of pagesOf(store.log, position)) {
      touches.add(page.events);
      if (keeps) kept.push(...page.events.filter(keeps));
      [position, last] = [page.position, page.events.at(-1)];
      count += page.events.length;
      progress?.(count);
      if (count >= until) break;
    }
    if (!last) return;
    yield { touches, kept, months: await store.read((sql) => touchedMonths(sql, touches)) };
    await cursors.set(cursor, position, [last]);
    if (count < until) return;
  }
}
