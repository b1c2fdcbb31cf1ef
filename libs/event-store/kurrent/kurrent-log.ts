import { randomUUID } from 'node:crypto';
import {
  BACKWARDS,
  END,
  type EventData,
  jsonEvent,
  type Position as Place,
  type RecordedEvent,
} from '@kurrent/kurrentdb-client';
import { groupBy, present, unique } from '#basics';
import { expectAppendable } from '../log/append-size';
import {
  type AppendOptions,
  comparePositions,
  type EventLog,
  expectFormat,
  FORMAT_VERSION,
  type Page,
  PAGE_BYTES,
  type Position,
  START,
} from '../log/event-log';
import { Conflict, retryOnConflict } from '../log/faults';
import type { EventPlace, LoggedEvent } from '../rules/event';
import type { KurrentAddress } from './address';
import { KurrentServer } from './server';

/** An append or a read is a call per stream, so this many are in flight. The server allows 100 on a connection. */
const CALLS_AT_ONCE = 32;
/** How much of `$all` is read at a time, which bounds what a page holds before it is cut to size. */
const EVENTS_PER_READ = 250;

type Metadata = Pick<LoggedEvent, 'version' | 'recordedAt' | 'actor' | 'hash'>;

type Truncation = Pick<LoggedEvent, 'stream'> & Record<'before', number>;

/** The log on KurrentDB. Its streams are named `PREFIX.STREAM`, and the adapter's own two `PREFIX:NAME`. */
export class KurrentLog implements EventLog {
  /** `$all` shows truncated events until the server scavenges, so truncations are noted in a stream and applied here. */
  private readonly truncated = new Map<string, number>();
  private truncationsRead = 0;
  private hasOwnFormat = false;

  private constructor(
    private readonly server: KurrentServer,
    private readonly prefix: string,
  ) {}

  static async open(address: KurrentAddress): Promise<KurrentLog> {
    const log = new KurrentLog(new KurrentServer(address), address.prefix);
    await retryOnConflict(() => log.chooseFormat(1));
    return log;
  }

  async append(events: readonly LoggedEvent[], { inOrder = false }: AppendOptions = {}): Promise<void> {
    if (!inOrder) expectAppendable(events);
    if (events.length > 0 && !this.hasOwnFormat) await retryOnConflict(() => this.chooseFormat(FORMAT_VERSION));
    const appends = inOrder ? runsOf(events) : [...groupBy(events, ({ stream }) => stream).values()];
    await inParallel(appends, inOrder ? 1 : CALLS_AT_ONCE, async (own) => {
      const { stream, revision } = present(own[0], 'an event');
      if (own.some((event, index) => event.revision !== revision + index)) throw new Conflict(stream);
      await this.server.append(this.nameOf(stream), revision - 1, own.map(proposed)).catch((error: unknown) => {
        throw error instanceof Conflict ? new Conflict(stream) : error;
      });
    });
  }

  async read(stream: string, from: number, through: number): Promise<LoggedEvent[]> {
    const first = Math.max(0, from);
    if (first > through) return [];
    const range = { fromRevision: BigInt(first), maxCount: through - first + 1 };
    // The count starts after what is truncated, so it may reach past the range.
    const events = await this.server.read(this.nameOf(stream), range);
    return events.map((event) => this.logged(event)).filter(({ revision }) => revision <= through);
  }

  async lastEvents(streams: readonly string[]): Promise<Map<string, LoggedEvent>> {
    const found = new Map<string, LoggedEvent>();
    await inParallel(unique(streams), CALLS_AT_ONCE, async (stream) => {
      const last = await this.lastOf(this.nameOf(stream));
      if (last) found.set(stream, this.logged(last));
    });
    return found;
  }

  async last(): Promise<LoggedEvent | undefined> {
    const [found] = await this.server.readAll(this.nameOf(''), END, 1);
    return found?.event && this.logged(found.event);
  }

  async end(): Promise<Position> {
    const [found] = await this.server.readAll(this.nameOf(''), END, 1);
    return found?.event ? positionOf(found.event.position) : START;
  }

  /** The note is written first, so that a truncation is finished once `read` no longer shows the events. */
  async truncate(stream: string, wanted: number): Promise<void> {
    const before = await this.keepingLast({ stream, revision: wanted });
    if (before <= 0) return;
    const note = jsonEvent({ type: 'StreamTruncated', data: { stream, before } satisfies Truncation });
    await retryOnConflict(async () => {
      await this.readTruncations();
      await this.server.append(`${this.prefix}:truncations`, this.truncationsRead - 1, [note]);
    });
    await this.server.truncate(this.nameOf(stream), before);
  }

  async discard(places: readonly EventPlace[]): Promise<void> {
    await inParallel(places, CALLS_AT_ONCE, async (place) => {
      const before = await this.keepingLast(place);
      if (before > 0) await this.server.truncate(this.nameOf(place.stream), before);
    });
  }

  async follow(after: Position, limit: number, until?: Position): Promise<Page> {
    const events: LoggedEvent[] = [];
    let [position, bytes] = [after, 0];
    for (;;) {
      const maxCount = Math.min(limit - events.length, EVENTS_PER_READ) + 1;
      const found = await this.server.readAll(this.nameOf(''), placeOf(position), maxCount);
      const news = found.flatMap(({ event }) => (event && positionOf(event.position) !== position ? event : []));
      if (news.length > 0) await this.readTruncations();
      for (const recorded of news) {
        position = positionOf(recorded.position);
        if (until !== undefined && comparePositions(position, until) > 0)
          return { events, position: until, isLast: true };
        const event = this.logged(recorded);
        if (event.revision < (this.truncated.get(event.stream) ?? 0)) continue;
        events.push(event);
        bytes += Buffer.byteLength(event.data);
        if (events.length === limit || bytes > PAGE_BYTES) return { events, position };
      }
      if (found.length < maxCount) return { events, position: until ?? position, isLast: true };
    }
  }

  close(): Promise<void> {
    return this.server.close();
  }

  /** Refuses a newer format, and records this version's unless the log has at least `least`. */
  private async chooseFormat(least: number): Promise<void> {
    const stream = `${this.prefix}:format`;
    const known = await this.lastOf(stream);
    const format = (known?.data as { format: number } | undefined)?.format;
    if (known) expectFormat(format);
    const isRaised = (format ?? 0) < least;
    const chosen = jsonEvent({ type: 'FormatChosen', data: { format: FORMAT_VERSION } });
    if (isRaised) await this.server.append(stream, Number(known?.revision ?? -1), [chosen]);
    this.hasOwnFormat = isRaised || format === FORMAT_VERSION;
  }

  private async readTruncations(): Promise<void> {
    const notes = await this.server.read(`${this.prefix}:truncations`, { fromRevision: BigInt(this.truncationsRead) });
    for (const { data, revision } of notes) {
      const { stream, before } = data as Truncation;
      this.truncated.set(stream, Math.max(before, this.truncated.get(stream) ?? 0));
      this.truncationsRead = Math.max(this.truncationsRead, Number(revision) + 1);
    }
  }

  private async keepingLast({ stream, revision }: EventPlace): Promise<number> {
    return Math.min(revision, Number((await this.lastOf(this.nameOf(stream)))?.revision ?? 0));
  }

  private async lastOf(name: string): Promise<RecordedEvent | undefined> {
    return (await this.server.read(name, { direction: BACKWARDS, fromRevision: END, maxCount: 1 }))[0];
  }

  private nameOf(stream: string): string {
    return `${this.prefix}.${stream}`;
  }

  /** An event that another program wrote to these streams is passed on too, so that `verify` can report it. */
  private logged({ streamId, revision, type, data, metadata }: RecordedEvent): LoggedEvent {
    const { version = 0, recordedAt = '', actor = '', hash = '' } = (metadata ?? {}) as Partial<Metadata>;
    const text = ArrayBuffer.isView(data) ? Buffer.from(data).toString() : JSON.stringify(data);
    const stream = streamId.slice(this.prefix.length + 1);
    return { stream, revision: Number(revision), type, version, recordedAt, actor, data: text, hash };
  }
}

/** The data goes as bytes, because the client rewrites JSON. The id is always new, so that a second writer conflicts. */
function proposed({ type, data, version, recordedAt, actor, hash }: LoggedEvent): EventData {
  const metadata: Metadata = { version, recordedAt, actor, hash };
  return { id: randomUUID(), type, contentType: 'application/octet-stream', data: Buffer.from(data), metadata };
}

function positionOf({ commit, prepare }: Place): Position {
  return `${commit}/${prepare}`;
}

function placeOf(position: Position): Place | undefined {
  if (position === START) return undefined;
  const [, commit, prepare] = /^(\d+)\/(\d+)$/.exec(position) ?? [];
  if (!commit || !prepare)
    throw new Error('the read models or a cursor were made on another kind of store: use new ones');
  return { commit: BigInt(commit), prepare: BigInt(prepare) };
}

/** The events, cut wherever the stream changes. */
function runsOf(events: readonly LoggedEvent[]): LoggedEvent[][] {
  const runs: LoggedEvent[][] = [];
  for (const event of events) {
    const run = runs.at(-1);
    if (run?.[0]?.stream === event.stream) run.push(event);
    else runs.push([event]);
  }
  return runs;
}

/** Starts nothing after a failure, and throws it only once nothing is in flight. */
async function inParallel<T>(items: readonly T[], atOnce: number, work: (item: T) => Promise<void>): Promise<void> {
  const waiting = items.values();
  const failures: unknown[] = [];
  const worker = async (): Promise<void> => {
    for (const item of waiting) {
      if (failures.length > 0) return;
      await work(item).catch((error: unknown) => failures.push(error));
    }
  };
  await Promise.all(Array.from({ length: Math.min(atOnce, items.length) }, worker));
  if (failures.length > 0) throw failures[0];
}
