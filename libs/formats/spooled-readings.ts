import { channelsOf, type PerChannel, type Reading } from '#metering';
import { Spool } from './spool';

/** A batch is one commit, and ends at whichever of these comes first. */
const BATCH = { readings: 2000, values: 400_000 };
/** A month of daily messages for this many points makes a batch. */
const POINTS_PER_BUCKET = 64;
const BUCKETS = 256;

/** A reading, and its place among the file's readings. */
export type Numbered = readonly [part: number, reading: Reading];

/** The length of all of a reading's lists. */
export function sizeOf({ wh, dials = {} }: Reading): number {
  return [...Object.values(wh), ...Object.values(dials)].reduce((size, { length }) => size + length, 0);
}

/** The values as doubles, and then the rest as JSON with each list's length in its place. All in JSON is a tenth slower. */
function packed(readings: readonly Numbered[]): Buffer {
  const values = new Float64Array(1 + readings.reduce((size, [, reading]) => size + sizeOf(reading), 0));
  let at = 1;
  const outlines = readings.map(([part, reading]) => {
    const lengths: PerChannel<number> = {};
    for (const [channel, list] of channelsOf(reading.wh)) {
      lengths[channel] = list.length;
      for (const value of list) values[at++] = value ?? NaN;
    }
    return [part, { ...reading, wh: lengths }];
  });
  values[0] = at;
  return Buffer.concat([Buffer.from(values.buffer, 0, 8 * at), Buffer.from(JSON.stringify(outlines))]);
}

function unpacked(bytes: Buffer): Numbered[] {
  const values = new Float64Array(bytes.buffer, bytes.byteOffset, bytes.readDoubleLE());
  const outlines = JSON.parse(bytes.toString('utf8', values.byteLength)) as [number, { wh: PerChannel<unknown> }][];
  let at = 1;
  for (const [, { wh }] of outlines) {
    for (const [channel, length] of channelsOf(wh)) {
      const list: (number | null)[] = (wh[channel] = []);
      for (const end = at + (length as number); at < end; at++) {
        const value = values[at] as number;
        list.push((value | 0) === value ? value | 0 : Number.isNaN(value) ? null : value);
      }
    }
  }
  return outlines as unknown as Numbered[];
}

/**
 * A file's readings in a spool. They come back a few points at a time, even from a file in order of time, since it is several
 * times quicker to store and project a point's readings together. Each point's keep their order.
 */
export class SpooledReadings {
  /** How many values and registers there are. */
  size = 0;
  private count = 0;
  private readonly bucketOf = new Map<string | undefined, number>();
  /** For each bucket, the offset and the length of each of its pieces in the spool. */
  private readonly places: number[][] = [];
  private waiting = { buckets: new Map<number, Numbered[]>(), readings: 0, values: 0 };

  constructor(private readonly spool: Spool) {}

  add(reading: Reading): void {
    const { bucketOf, waiting } = this;
    const [owner, size] = [reading.point ?? reading.meterId, sizeOf(reading)];
    const bucket = bucketOf.get(owner) ?? Math.floor(bucketOf.size / POINTS_PER_BUCKET) % BUCKETS;
    bucketOf.set(owner, bucket);
    const numbered = [this.count++, reading] as const;
    if (!waiting.buckets.get(bucket)?.push(numbered)) waiting.buckets.set(bucket, [numbered]);
    this.size += size;
    if (++waiting.readings >= BATCH.readings / 4 || (waiting.values += size) >= BATCH.values) this.flush();
  }

  *batches(): Generator<Numbered[]> {
    this.flush();
    let [batch, values] = [[] as Numbered[], 0];
    for (const places of this.places) {
      for (let at = 0; at < places.length; at += 2) {
        for (const numbered of unpacked(this.spool.read(places[at] as number, places[at + 1] as number))) {
          values += sizeOf(numbered[1]);
          if (batch.push(numbered) < BATCH.readings && values < BATCH.values) continue;
          yield batch;
          [batch, values] = [[], 0];
        }
      }
    }
    if (batch.length > 0) yield batch;
  }

  private flush(): void {
    for (const [bucket, readings] of this.waiting.buckets) {
      const bytes = packed(readings);
      (this.places[bucket] ??= []).push(this.spool.append(bytes), bytes.length);
    }
    this.waiting = { buckets: new Map(), readings: 0, values: 0 };
  }
}
