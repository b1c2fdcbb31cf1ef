import type { Reading } from '#metering/rules/reading';
import type { ReadOptions } from './options';
import type { Scratch } from './scratch';

/** A file's bytes, which can be gone through more than once. */
export type Bytes = () => AsyncIterable<Buffer>;

/** What the reader of a format is given. */
export interface Intake {
  readonly options: ReadOptions;
  readonly nowMs: number;
  readonly scratch: Scratch;
  readonly emit: (reading: Reading) => void;
}

/** How a file was read, in words for the person who brought it. */
export interface Account {
  readonly format: string;
  readonly columns?: readonly string[];
  readonly clock?: string;
  readonly leftOut?: readonly string[];
}
