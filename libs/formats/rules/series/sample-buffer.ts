/** Single values, gathered by point in whatever order a file gives them, in bounded memory. */
import { grouped, present, ValidationError } from '#basics';
import type { Channel, Quality } from '#metering/rules';
import { detached } from '#tables/rules';
import type { Scratch } from '../scratch';

export type Measure = 'energy' | 'power' | 'register';

/** What many values have in common. */
export interface Kind {
  readonly channel: Channel;
  readonly measure: Measure;
  /** Turns a value into Wh, or into W. */
  readonly factor: number;
  readonly quality: Quality;
  /** Which end of its interval a value's time stands for. */
  readonly stamp: 'start' | 'end';
  readonly meterId?: string;
  readonly constant?: number;
}

export interface Sample {
  readonly kind: Kind;
  /** A time that `isLocal` is written as if it were UTC. */
  atMs: number;
  isLocal: boolean;
  /** The interval's length, or 0 until the neighbours have shown it. */
  minutes: number;
  /** NaN says that the interval exists, and nothing of its value. */
  readonly value: number;
  /** 0 if the file names none. */
  readonly registeredAtMs: number;
  /** The number of the row, line or segment. */
  readonly place: number;
}

/** One point's values are in memory together. This is seven years of four channels every five minutes. */
export const MAX_VALUES_OF_POINT = 3_000_000;
const MAX_KINDS = 2_000_000;
const HELD_VALUES = 400_000;
const FIELDS = 6;

interface Pile {
  held: number[];
  count: number;
  /** The last part that was put away. Each starts with the place of the one before it. */
  away: [offset: number, length: number];
}

export class SampleBuffer {
  private readonly piles = new Map<string, Pile>();
  private readonly kinds: Kind[] = [];
  private readonly kindsByContent = new Map<string, number>();
  private readonly kindsByIdentity = new WeakMap<Kind, number>();
  private held = 0;

  constructor(
    private readonly scratch: Scratch,
    private readonly maxHeld = HELD_VALUES,
  ) {}

  get points(): number {
    return this.piles.size;
  }

  add(point: string, { kind, atMs, isLocal, minutes, value, registeredAtMs, place }: Sample): void {
    let pile = this.piles.get(point);
    if (!pile) this.piles.set(detached(point), (pile = { held: [], count: 0, away: [0, 0] }));
    if (++pile.count > MAX_VALUES_OF_POINT) {
      throw new ValidationError(
        'TODO',
        `${point} has more than ${grouped(MAX_VALUES_OF_POINT)} values: split the file by year`,
      );
    }
    pile.held.push(2 * this.numberOf(kind) + Number(isLocal), atMs, minutes, value, registeredAtMs, place);
    if (++this.held >= this.maxHeld) this.putAway();
  }

  /** Each point's values in the order they came, as one series per channel and measure. */
  *series(): Generator<[point: string, series: Sample[][]]> {
    for (const [point, pile] of this.piles) {
      const series: Sample[][] = [];
      for (const part of this.partsOf(pile)) {
        for (let at = 0; at < part.length; at += FIELDS) {
          const sample = this.sampleAt(part, at);
          const { channel, measure } = sample.kind;
          const own = series.find(([first]) => first?.kind.channel === channel && first.kind.measure === measure);
          if (own) own.push(sample);
          else series.push([sample]);
        }
      }
      yield [point, series];
    }
  }

  private sampleAt(part: ArrayLike<number>, at: number): Sample {
    const field = (index: number): number => part[at + index] ?? 0;
    const kind = present(this.kinds[field(0) >> 1], 'a kind');
    const isLocal = field(0) % 2 === 1;
    return {
      kind,
      isLocal,
      atMs: field(1),
      minutes: field(2),
      value: field(3),
      registeredAtMs: field(4),
      place: field(5),
    };
  }

  private numberOf(kind: Kind): number {
    let number = this.kindsByIdentity.get(kind);
    if (number !== undefined) return number;
    const content = JSON.stringify(kind);
    number = this.kindsByContent.get(content) ?? this.kinds.push(JSON.parse(content) as Kind) - 1;
    if (number >= MAX_KINDS)
      throw new ValidationError('TODO', `names more than ${grouped(MAX_KINDS)} series: split the file`);
    this.kindsByContent.set(content, number);
    this.kindsByIdentity.set(kind, number);
    return number;
  }

  private putAway(): void {
    for (const pile of this.piles.values()) {
      if (pile.held.length === 0) continue;
      const part = new Float64Array(2 + pile.held.length);
      part.set(pile.away);
      part.set(pile.held, 2);
      pile.away = [this.scratch.append(Buffer.from(part.buffer)), part.byteLength];
      pile.held = [];
    }
    this.held = 0;
  }

  private partsOf(pile: Pile): ArrayLike<number>[] {
    const parts: ArrayLike<number>[] = [pile.held];
    for (let [offset, length] = pile.away; length > 0;) {
      const part = new Float64Array(new Uint8Array(this.scratch.read(offset, length)).buffer);
      parts.push(part.subarray(2));
      [offset, length] = [part[0] ?? 0, part[1] ?? 0];
    }
    return parts.reverse();
  }
}
