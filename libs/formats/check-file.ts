import { createHash } from 'node:crypto';
import { setImmediate } from 'node:timers/promises';
import { placed, type Progress, ValidationError } from '#basics';
import type { Reading } from '#metering';
import { type Contents, ContentsCounter } from './rules/contents';
import type { ReadOptions } from './rules/options';
import { readFile } from './rules/read-file';
import type { Interpretation } from './rules/reader';
import type { Source } from './source';
import { type Spool, withSpool } from './spool';
import { SpooledReadings } from './spooled-readings';

/** A file that has been read to its end without a fault. Its readings wait in a spool. */
export interface CheckedFile {
  readonly source: Source;
  /** Covers the bytes and the options. It leaves out the encoding, so naming that does not import a file twice. */
  readonly digest: string;
  readonly interpretation: Interpretation;
  readonly contents: Contents;
  readonly readings: SpooledReadings;
}

interface CheckContext {
  readonly options: ReadOptions;
  readonly nowMs: number;
  readonly spool: Spool;
  readonly progress?: Progress;
  /** Whether the import of a file with this digest has been finished. */
  readonly isImported: (digest: string) => Promise<boolean>;
}

async function check(
  source: Source,
  copy: Spool,
  { options, nowMs, spool, progress, isImported }: CheckContext,
): Promise<CheckedFile> {
  const hash = createHash('sha256').update(JSON.stringify({ ...options, encoding: undefined }));
  for await (const chunk of source.bytes) {
    hash.update(chunk);
    copy.append(chunk);
  }
  const [counter, readings] = [new ContentsCounter(), new SpooledReadings(spool)];
  const emit = (reading: Reading): void => {
    counter.add(reading);
    readings.add(reading);
  };
  const pause = (done: number, total: number): Promise<void> => {
    progress?.('points checked', done, total);
    return setImmediate();
  };
  const [digest, tally] = [hash.digest('hex'), (reading: Reading): void => counter.add(reading)];
  try {
    const interpretation = await readFile(() => copy.chunks(progress), {
      options,
      nowMs,
      scratch: spool,
      emit,
      tally,
      pause,
    });
    return { source, digest, interpretation, contents: counter.contents, readings };
  } catch (error) {
    if (!(error instanceof ValidationError) || !(await isImported(digest))) throw error;
    const warnings = error.problems.map(
      ({ message }) =>
        `an earlier version imported it, and this one would refuse it, so its values may need retracting: ${message}`,
    );
    return {
      source,
      digest,
      interpretation: { format: 'unknown', warnings },
      contents: new ContentsCounter().contents,
      readings,
    };
  }
}

/** Reads from a copy, so that the digest and the readings are of the same bytes whatever happens to the file. */
export async function checkFile(source: Source, context: CheckContext): Promise<CheckedFile> {
  try {
    return await withSpool((copy) => check(source, copy, context));
  } catch (error) {
    throw placed(error, source.name);
  }
}
