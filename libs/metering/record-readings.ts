import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { type Caller, chunks } from '#basics';
import { type EventLog, retryOnConflict, Store } from '#event-store';
import { appendReadings, type Ends, foldInto, loadEnds } from './append-readings';
import { readWithLive } from './projections/read-readings';
import { isBrief, MAX_BUNDLED } from './rules/bundles/bundle';
import { type Part, StreamEnd } from './rules/bundles/stream-end';
import { receivedIn, streamOfReading } from './rules/events';
import { byMonth, type Delivery } from './rules/reading';

/** This many streams are written in one transaction, which then keeps no other writer waiting for long. */
const STREAMS_PER_APPEND = 1000;

/** Stores a batch of deliveries durably. Those already stored change nothing. Returns the number of new parts, one for each month. */
export class RecordReadings extends Command<number> {
  constructor(
    readonly deliveries: readonly Delivery[],
    readonly caller: Caller,
    /** With `live`, brief deliveries wait in live streams, so that a day of them can be stored together. */
    readonly options: { readonly live?: boolean } = {},
  ) {
    super();
  }
}

function partsByStream(deliveries: readonly Delivery[]): Map<string, Part[]> {
  const parts = new Map<string, Part[]>();
  for (const { id: delivery, receivedAtMs, sequence, reading: whole } of deliveries) {
    for (const [month, reading] of byMonth(whole)) {
      const {
        registeredAtMs = receivedAtMs,
        startMs,
        minutes,
        quality,
        meterId,
        wh,
        dials,
        constant,
        method,
        restsOn,
      } = reading;
      const data = {
        delivery,
        registeredAtMs,
        startMs,
        minutes,
        quality,
        meterId,
        dials,
        constant,
        method,
        restsOn,
        wh,
      };
      const stream = streamOfReading(reading, month);
      if (!parts.get(stream)?.push({ data, sequence })) parts.set(stream, [{ data, sequence }]);
    }
  }
  return parts;
}

/** The parts that have not been delivered before. */
async function newAmong(log: EventLog, { stream, lasting, live }: Ends, parts: readonly Part[]): Promise<Part[]> {
  const stored = parts.some((part) => lasting.mayHold(part) || live.mayHold(part))
    ? await readWithLive(log, stream)
    : [];
  const seen = new Set(stored.flatMap(receivedIn).map(({ delivery }) => delivery));
  return parts.filter(({ data: { delivery } }) => !seen.has(delivery) && seen.add(delivery));
}

/** Brief deliveries that follow each other share an event. */
function addLasting(end: StreamEnd, parts: readonly Part[]): void {
  for (let from = 0, until = 1; from < parts.length; from = until++) {
    const isBundled = (index: number): boolean => index < parts.length && isBrief((parts[index] as Part).data);
    while (isBundled(from) && isBundled(until) && until - from < MAX_BUNDLED) until++;
    if (until - from > 1) end.addBundle(parts.slice(from, until));
    else end.add(parts[from] as Part);
  }
}

@CommandHandler(RecordReadings)
export class RecordReadingsHandler implements ICommandHandler<RecordReadings> {
  constructor(private readonly store: Store) {}

  async execute(command: RecordReadings): Promise<number> {
    let count = 0;
    for (const some of chunks([...partsByStream(command.deliveries)], STREAMS_PER_APPEND))
      count += await retryOnConflict(() => this.record(new Map(some), command));
    return count;
  }

  private async record(byStream: ReadonlyMap<string, Part[]>, { caller, options }: RecordReadings): Promise<number> {
    const { log } = this.store;
    const all = await loadEnds(log, [...byStream.keys()], this.store.stamp(caller));
    let count = 0;
    for (const ends of all) {
      const parts = await newAmong(log, ends, byStream.get(ends.stream) ?? []);
      count += parts.length;
      if (options.live && parts.every(({ data }) => isBrief(data))) {
        for (const some of chunks(parts, MAX_BUNDLED))
          ends.live.addBundle(some, Math.max(ends.live.streamed, ends.lasting.streamed) + some.length);
      } else if (parts.length > 0) {
        // What is live arrived earlier, and the order of arrival decides between equals.
        await foldInto(log, ends);
        addLasting(ends.lasting, parts);
      }
    }
    await appendReadings(
      log,
      all.flatMap(({ lasting, live }) => [lasting, live]),
    );
    return count;
  }
}
