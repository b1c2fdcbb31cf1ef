import { createHash } from 'node:crypto';
import { setImmediate } from 'node:timers/promises';
import { placed, type Progress } from '#basics';
import { channelsOf, type Reading } from '#metering';
import { type Contents, ContentsCounter } from './rules/contents';
import type { ReadOptions } from './rules/options';
import { readFile } from './rules/read-file';
import type { Interpretation } from './rules/reader';
import type { Source } from './source';
import { type Spool, withSpool } from './spool';

const CHUNK_BYTES = 1 << 18;
/** A batch is one commit, and ends at whichever of these comes first. */
const BATCH = { readings: 2000, values: 400_000 };

/** A file that has been read to its end without a fault. Its readings wait in a spool. */
export interface CheckedFile {
  readonly source: Source;
  /** Covers the bytes and the options. It leaves out the encoding, so naming that does not import a file twice. */
  readonly digest: string;
  readonly interpretation: Interpretation;
  readonly contents: Contents;
  readonly batches: Iterable<Reading[]>;
}

interface CheckContext {
  readonly options: ReadOptions;
  readonly nowMs: number;
  readonly spool: Spool;
  readonly progress?: Progress;
}

async function* chunksOf(copy: Spool, progress?: Progress): AsyncGenerator<Buffer> {
  for (let at = 0; at < copy.size; at += CHUNK_BYTES) {
    progress?.('kB checked', at / 1024, Math.ceil(copy.size / 1024));
    yield copy.read(at, CHUNK_BYTES);
    await setImmediate(); // A service has heartbeats to send meanwhile.
  }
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
  let batchValues = 0;
  const flush = (): void => {
    const bytes = Buffer.from(JSON.stringify(batch.splice(0)));
    places.push([spool.append(bytes), bytes.length]);
    batchValues = 0;
  };
  const emit = (reading: Reading): void => {
    counter.add(reading);
    for (const [, { length }] of channelsOf(reading.wh)) batchValues += length;
    if (batch.push(reading) >= BATCH.readings || batchValues >= BATCH.values) flush();
  };
  const pause = (done: number, total: number): Promise<void> => {
    progress?.('points checked', done, total);
    return setImmediate();
  };
  const interpretation = await readFile(() => chunksOf(copy, progress), {
    options,
    nowMs,
    scratch: spool,
    emit,
    pause,
  });
  if (batch.length > 0) flush();
  const batches = batchesAt(spool, places);
  return { source, digest: hash.digest('hex'), interpretation, contents: counter.contents, batches };
}

/** Reads from a copy, so that the digest and the readings are of the same bytes whatever happens to the file. */
export async function checkFile(source: Source, context: CheckContext): Promise<CheckedFile> {
  try {
    return await withSpool((copy) => check(source, copy, context));
  } catch (error) {
    throw placed(error, source.name);
  }
}
