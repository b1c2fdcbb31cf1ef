import { createHash } from 'node:crypto';
import { setImmediate } from 'node:timers/promises';
import { placed, type Progress } from '#basics';
import type { Reading } from '#metering';
import { type Contents, ContentsCounter } from './rules/contents';
import type { ReadOptions } from './rules/options';
import { readFile } from './rules/read-file';
import type { Interpretation } from './rules/reader';
import type { Source } from './source';
import { type Spool, withSpool } from './spool';

/** A batch is one commit, and ends at whichever of these comes first. */
const BATCH = { readings: 2000, values: 400_000 };

/** A file that has been read to its end without a fault. Its readings wait in a spool. */
export interface CheckedFile {
  readonly source: Source;
  /** Covers the bytes and the options. It leaves out the encoding, so naming that does not import a file twice. */
  readonly digest: string;
  readonly interpretation: Interpretation;
  readonly contents: Contents;
  /** How many values and registers the batches hold. */
  readonly size: number;
  readonly batches: Iterable<Reading[]>;
}

interface CheckContext {
  readonly options: ReadOptions;
  readonly nowMs: number;
  readonly spool: Spool;
  readonly progress?: Progress;
}

/** The length of all of a reading's lists. */
export function sizeOf({ wh, dials = {} }: Reading): number {
  return [...Object.values(wh), ...Object.values(dials)].reduce((size, { length }) => size + length, 0);
}

function* batchesAt(spool: Spool, places: readonly [offset: number, length: number][]): Generator<Reading[]> {
  for (const place of places) yield JSON.parse(spool.read(...place).toString()) as Reading[];
}

async function check(
  source: Source,
  copy: Spool,
  { options, nowMs, spool, progress }: CheckContext,
): Promise<CheckedFile> {
  const hash = createHash('sha256').update(JSON.stringify({ ...options, encoding: undefined }));
  for await (const chunk of source.bytes) {
    hash.update(chunk);
    copy.append(chunk);
  }
  const counter = new ContentsCounter();
  const places: [number, number][] = [];
  const batch: Reading[] = [];
  let [size, batchValues] = [0, 0];
  const flush = (): void => {
    const bytes = Buffer.from(JSON.stringify(batch.splice(0)));
    places.push([spool.append(bytes), bytes.length]);
    batchValues = 0;
  };
  const emit = (reading: Reading): void => {
    counter.add(reading);
    size += sizeOf(reading);
    batchValues += sizeOf(reading);
    if (batch.push(reading) >= BATCH.readings || batchValues >= BATCH.values) flush();
  };
  const pause = (done: number, total: number): Promise<void> => {
    progress?.('points checked', done, total);
    return setImmediate();
  };
  const interpretation = await readFile(() => copy.chunks(progress), {
    options,
    nowMs,
    scratch: spool,
    emit,
    tally: (reading) => counter.add(reading),
    pause,
  });
  if (batch.length > 0) flush();
  const batches = batchesAt(spool, places);
  return { source, digest: hash.digest('hex'), interpretation, contents: counter.contents, size, batches };
}

/** Reads from a copy, so that the digest and the readings are of the same bytes whatever happens to the file. */
export async function checkFile(source: Source, context: CheckContext): Promise<CheckedFile> {
  try {
    return await withSpool((copy) => check(source, copy, context));
  } catch (error) {
    throw placed(error, source.name);
  }
}
