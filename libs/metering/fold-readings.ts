import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { type Caller, chunks, unique } from '#basics';
import { Cursors, type EventPlace, pagesOf, type Position, retryOnConflict, Store } from '#event-store';
import { appendReadings, foldInto, loadEnds } from './append-readings';
import { isLiveStream, lastingStream } from './rules/events';

const CURSOR = 'folded';
/** A day of these streams is in memory at a time, and is written in one transaction. */
const STREAMS_PER_FOLD = 100;

export const foldedSchema = z.object({
  streams: z.int().describe("The points' and meters' months that had readings to fold."),
});

/** Folds the live streams that have had readings since the last time, and discards their events. It changes no value. */
export class FoldReadings extends Command<z.infer<typeof foldedSchema>> {
  constructor(
    readonly caller: Caller,
    /** A stream is folded once it has a reading that was recorded before this time. The default is now. */
    readonly beforeMs?: number,
  ) {
    super();
  }
}

/** Folds these lasting streams' live ones, and gives the places before which the live events are no longer needed. */
async function foldSome(
  store: Store,
  streams: readonly string[],
  caller: Caller,
): Promise<[EventPlace[], count: number]> {
  const all = await loadEnds(store.log, streams, store.stamp(caller));
  for (const ends of all) await foldInto(store.log, ends);
  await appendReadings(
    store.log,
    all.map(({ lasting }) => lasting),
  );
  return [all.map(({ live }) => live.head), all.filter(({ lasting }) => lasting.events.length > 0).length];
}

/** Makes all that these lasting or live streams have received lasting, so that an event can refer to it. */
export async function foldStreams(store: Store, streams: readonly string[], caller: Caller): Promise<void> {
  for (const some of chunks(unique(streams.map(lastingStream)), STREAMS_PER_FOLD))
    await retryOnConflict(() => foldSome(store, some, caller));
}

@CommandHandler(FoldReadings)
export class FoldReadingsHandler implements ICommandHandler<FoldReadings> {
  constructor(private readonly store: Store) {}

  /** A stream's later events are discarded along with its first, so the walk through the log meets few of them. */
  async execute({ caller, beforeMs = this.store.clock() + 1 }: FoldReadings): Promise<{ streams: number }> {
    const { store } = this;
    const [cursors, before] = [new Cursors(store), new Date(beforeMs).toISOString()];
    let streams = 0;
    for await (const { events, position } of pagesOf(store.log, await cursors.get<Position>(CURSOR))) {
      const due = events.filter(({ recordedAt }) => recordedAt < before);
      const live = unique(due.flatMap(({ stream }) => (isLiveStream(stream) ? lastingStream(stream) : [])));
      for (const some of chunks(live, STREAMS_PER_FOLD)) {
        const [places, count] = await retryOnConflict(() => foldSome(store, some, caller));
        // A projection that finds live events gone has to read their whole month.
        await store.readModels.catchUp();
        await store.log.discard(places);
        streams += count;
        caller.progress?.('streams folded', streams);
      }
      if (due.length < events.length) break;
      await cursors.set(CURSOR, position, events.slice(-1));
    }
    return { streams };
  }
}
