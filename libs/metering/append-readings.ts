import { appendInParts, type EventLog, readStream, type Stamp } from '#event-store';
import { StreamEnd } from './rules/bundles/stream-end';
import { liveStream } from './rules/events';

export function appendReadings(log: EventLog, ends: readonly StreamEnd[]): Promise<void> {
  return appendInParts(
    log,
    ends.map(({ events }) => events),
  );
}

/** The ends of each of these lasting streams, and of its live stream. */
export async function loadEnds(log: EventLog, streams: readonly string[], stamp: Stamp): Promise<Ends[]> {
  const lasts = await log.lastEvents([...streams, ...streams.map(liveStream)]);
  const endOf = (stream: string): StreamEnd => new StreamEnd(stream, lasts.get(stream), stamp);
  return streams.map((stream) => ({ stream, lasting: endOf(stream), live: endOf(liveStream(stream)) }));
}

export interface Ends {
  readonly stream: string;
  readonly lasting: StreamEnd;
  readonly live: StreamEnd;
}

/** Adds what is waiting in the live stream to the end of the lasting one. */
export async function foldInto(log: EventLog, { stream, lasting, live }: Ends): Promise<void> {
  if (live.streamed > lasting.streamed) lasting.fold(await readStream(log, liveStream(stream)));
}
