/** What the reader of each format is given, and what it gives back. */
import { z } from 'zod';
import { ValidationError } from '#basics';
import type { Reading } from '#metering/rules';
import type { Flags } from './flags';
import type { ReadOptions } from './options';

/** Room for more bytes than memory should hold. */
export interface Scratch {
  /** Gives the offset at which the bytes now stand. */
  append(bytes: Buffer): number;
  read(offset: number, length: number): Buffer;
}

export interface ReadRequest {
  readonly options: ReadOptions;
  readonly nowMs: number;
  /** Without it, all values are held in memory. */
  readonly scratch?: Scratch;
  readonly emit: (reading: Reading) => void;
  /** Is given the values between a file's registers. They are reported, but only the registers are stored. */
  readonly tally?: (reading: Reading) => void;
  /** It is awaited between points, to report progress and to let other work run. */
  readonly pause?: (done: number, total: number) => Promise<void>;
}

export interface ReadContext extends Omit<ReadRequest, 'options'> {
  readonly flags: Flags;
  readonly warnings: Notes;
}

/** How a file was read, in words for the person who brought it. */
export const interpretationSchema = z.object({
  format: z.string(),
  columns: z.array(z.string()).optional().describe('Each column or series, and what it was read as.'),
  clock: z.string().optional().describe('The time zone of the times, and how that is known.'),
  leftOut: z.array(z.string()).optional().describe('The sheets, columns, rows and values that were not read.'),
  warnings: z
    .array(z.string())
    .optional()
    .describe('What may have been read wrongly, and the flags that had no effect.'),
});

export type Interpretation = z.infer<typeof interpretationSchema>;

const MAX_NOTES = 30;

/** Remarks for an interpretation, without repeats and no more than a person would read. */
export class Notes extends Set<string> {
  override add(note: string): this {
    return super.add(this.size < MAX_NOTES || this.has(note) ? note : 'and more');
  }
}

export function noValues(cause: string, leftOut: Iterable<string> = []): ValidationError {
  return new ValidationError('missing', [cause, ...Array.from(leftOut, (note) => `left out: ${note}`)]);
}
