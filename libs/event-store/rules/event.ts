import { hash } from 'node:crypto';

/** An event as the log holds it. */
export interface LoggedEvent {
  readonly stream: string;
  /** Its place in its stream, from 0. */
  readonly revision: number;
  readonly type: string;
  /** The version of the shape of `data`. */
  readonly version: number;
  readonly recordedAt: string;
  /** Who caused it. */
  readonly actor: string;
  /** JSON, kept to the byte because the hash covers it. */
  readonly data: string;
  readonly hash: string;
}

/** An event that has no place in a stream yet. */
export type Draft = Pick<LoggedEvent, 'type' | 'version' | 'data'>;

export type Stamp = Pick<LoggedEvent, 'recordedAt' | 'actor'>;

export type EventPlace = Pick<LoggedEvent, 'stream' | 'revision'>;

/** Identifies an event and, through the chain of hashes, every earlier event of its stream. */
export type EventReference = Pick<LoggedEvent, 'stream' | 'revision' | 'hash'>;

export function referenceTo({ stream, revision, hash }: EventReference): EventReference {
  return { stream, revision, hash };
}

/** The head of a stream with no events. */
export function emptyStream(stream: string): EventReference {
  return { stream, revision: -1, hash: '' };
}

export function sha256(content: string | Buffer): string {
  return hash('sha256', content);
}

/** The hash covers the event and the hash before it, but not its position, so a log can move between stores. */
export function hashOf(event: Omit<LoggedEvent, 'hash'>, previousHash: string): string {
  const { stream, revision, type, version, recordedAt, actor, data } = event;
  return sha256(JSON.stringify([previousHash, stream, revision, type, version, recordedAt, actor]) + data);
}

/** The draft as the event that follows `head` in its stream. */
export function nextEvent(
  head: EventReference,
  { type, version, data }: Draft,
  { recordedAt, actor }: Stamp,
): LoggedEvent {
  const event = { stream: head.stream, revision: head.revision + 1, type, version, recordedAt, actor, data, hash: '' };
  event.hash = hashOf(event, head.hash);
  return event;
}

export function chain(head: EventReference, drafts: readonly Draft[], stamp: Stamp): LoggedEvent[] {
  let last = head;
  return drafts.map((draft) => (last = nextEvent(last, draft, stamp)));
}

/** One kind of event: its name, and how its data is written and read. */
export class EventType<Data> {
  readonly version: number;

  /** `upcasts[0]` turns data of version 1 into version 2, and so on. */
  constructor(
    readonly name: string,
    private readonly upcasts: readonly ((older: unknown) => unknown)[] = [],
  ) {
    this.version = upcasts.length + 1;
  }

  draft(data: Data): Draft {
    return { type: this.name, version: this.version, data: JSON.stringify(data) };
  }

  is(event: Draft): boolean {
    return event.type === this.name;
  }

  /** The event as this program would write it. */
  upcast(event: Draft): Draft {
    return this.is(event) && event.version === this.version ? event : this.draft(this.read(event));
  }

  read(event: Draft): Data {
    if (!this.is(event)) throw new Error(`expected a ${this.name} event, found ${event.type}`);
    if (event.version > this.version) {
      throw new Error(`a ${this.name} event has version ${event.version}, which needs a newer Elnota`);
    }
    let data: unknown = JSON.parse(event.data);
    for (const upcast of this.upcasts.slice(event.version - 1)) data = upcast(data);
    return data as Data;
  }

  /** The events of this type among the given, each with its data. */
  among(events: readonly LoggedEvent[]): { event: LoggedEvent; data: Data }[] {
    return events.filter((event) => this.is(event)).map((event) => ({ event, data: this.read(event) }));
  }
}
