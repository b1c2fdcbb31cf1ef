/** Single values, gathered by point in whatever order a file gives them, in bounded memory. */
import { grouped, present, ValidationError } from '#basics';
import type { Channel, Quality } from '#metering/rules';
import { detached } from '#tables/rules';
import type { Scratch } from '../reader';

export type Measure = 'energy' | 'power' | 'register';

/** What the samples of one series have in common. Readers share one object among them, which spares comparing it. */
export interface SeriesKind {
  readonly channel: Channel;
  readonly measure: Measure;
  /** Turns a value into Wh, or into W. */
  readonly factor: number;
  readonly quality: Quality;
  /** Which end of its interval a value's time stands for. */
  readonly stamp: 'start' | 'end';
  readonly meterId?: string;
  readonly constant?: number;
  /** Set if it is only one of the two quadrants of its channel. */
  readonly quadrant?: number;
  /** The series names no point, and counts wherever its meter stood. */
  readonly isRaw?: boolean;
}

/** One value as the file gives it. */
export interface Sample {
  readonly kind: SeriesKind;
  /** A local time is counted as if it were UTC, until its zone is known. */
  atMs: number;
  isLocal: boolean;
  /** The interval's length, or 0 until the neighbours have shown it. */
  minutes: number;
  /** NaN if the file has the interval but no value for it. */
  value: number;
  /** 0 if the file names none. */
  readonly registeredAtMs: number;
  /** The number of the row, line or segment. */
  readonly place: number;
}

/** One point's values are in memory together. This is seven years of four channels every five minutes. */
const MAX_VALUES_OF_POINT = 3_000_000;
const MAX_KINDS = 2_000_000;
const HELD_VALUES = 400_000;
const FIELDS = 6;

interface PointSamples {
  /** The samples that are still in memory, as `FIELDS` numbers each. */
  held: number[];
  count: number;
  /** The last part that was written to scratch. Each part starts with the offset and length of the one before it. */
  spilled: [offset: number, length: number];
}

export class SampleBuffer {
  private readonly byPoint = new Map<string, PointSamples>();
  private readonly kinds: SeriesKind[] = [];
  private readonly kindsByContent = new Map<string, number>();
  private readonly kindsByIdentity = new WeakMap<SeriesKind, number>();
  private held = 0;

  constructor(
    private readonly scratch?: Scratch,
    private readonly maxHeld = HELD_VALUES,
  ) {}

  get points(): number {
    return this.byPoint.size;
  }

  /** A raw series has no point, and is gathered under its meter instead. */
  add(named: string | undefined, { kind, atMs, isLocal, minutes, value, registeredAtMs, place }: Sample): void {
    const point = named ?? `meter ${kind.meterId}`;
    let own = this.byPoint.get(point);
    if (!own) this.byPoint.set(detached(point), (own = { held: [], count: 0, spilled: [0, 0] }));
    if (++own.count > MAX_VALUES_OF_POINT) {
      const cause = `${point} has more than ${grouped(MAX_VALUES_OF_POINT)} values: split the file by year`;
      throw new ValidationError('limit-exceeded', cause);
    }
    own.held.push(2 * this.numberOf(kind) + Number(isLocal), atMs, minutes, value, registeredAtMs, place);
    if (++this.held >= this.maxHeld && this.scratch) this.spill(this.scratch);
  }

  /** Each point's values in the order they came, as one series per channel and measure. */
  *series(): Generator<[point: string, series: Sample[][]]> {
    for (const [point, own] of this.byPoint) {
      const series: Sample[][] = [];
      for (const part of this.partsOf(own)) {
        for (let at = 0; at < part.length; at += FIELDS) {
          const sample = this.sampleAt(part, at);
          const { channel, measure } = sample.kind;
          const same = series.find(([first]) => first?.kind.channel === channel && first.kind.measure === measure);
          if (same) same.push(sample);
          else series.push([sample]);
        }
      }
      yield [point, series];
    }
  }

  private sampleAt(part: ArrayLike<number>, at: number): Sample {
    const field = (index: number): number => part[at + index] ?? 0;
    const kind = present(this.kinds[field(0) >> 1], 'a kind');
    const [isLocal, atMs, minutes] = [field(0) % 2 === 1, field(1), field(2)];
    return { kind, isLocal, atMs, minutes, value: field(3), registeredAtMs: field(4), place: field(5) };
  }

  private numberOf(kind: SeriesKind): number {
    let number = this.kindsByIdentity.get(kind);
    if (number !== undefined) return number;
    const content = JSON.stringify(kind);
    number = this.kindsByContent.get(content) ?? this.kinds.push(JSON.parse(content) as SeriesKind) - 1;
    if (number >= MAX_KINDS)
      throw new ValidationError('limit-exceeded', `names more than ${grouped(MAX_KINDS)} series: split the file`);
    this.kindsByContent.set(content, number);
    this.kindsByIdentity.set(kind, number);
    return number;
  }

  private spill(scratch: Scratch): void {
    for (const own of this.byPoint.values()) {
      if (own.held.length === 0) continue;
      const part = new Float64Array(2 + own.held.length);
      part.set(own.spilled);
      part.set(own.held, 2);
      own.spilled = [scratch.append(Buffer.from(part.buffer)), part.byteLength];
      own.held = [];
    }
    this.held = 0;
  }

  private partsOf(own: PointSamples): ArrayLike<number>[] {
    const parts: ArrayLike<number>[] = [own.held];
    for (let [offset, length] = own.spilled; length > 0 && this.scratch;) {
      const part = new Float64Array(new Uint8Array(this.scratch.read(offset, length)).buffer);
      parts.push(part.subarray(2));
      [offset, length] = [part[0] ?? 0, part[1] ?? 0];
    }
    return parts.reverse();
  }
}
