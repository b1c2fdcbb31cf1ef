import type { Reading } from '#metering/rules';
import type { ReadOptions } from './options';
import type { Scratch } from './scratch';

/** What the reader of a format is given. */
export interface Intake {
  readonly options: ReadOptions;
  readonly nowMs: number;
  readonly scratch: Scratch;
  readonly emit: (reading: Reading) => void;
  /** Awaited between points, for progress and to let other work run. */
  readonly pause?: (done: number, total: number) => Promise<void>;
}

/** How a file was read, in words for the person who brought it. */
export interface Interpretation {
  readonly format: string;
  /** Each column or series that was read, and what it was read as. */
  readonly columns?: readonly string[];
  readonly clock?: string;
  readonly leftOut?: readonly string[];
}

const MAX_NOTES = 30;

/** Remarks for an account. Each stands once, and there are never more than a person would read. */
export class Notes {
  private readonly notes = new Set<string>();

  add(note: string): void {
    this.notes.add(this.notes.size < MAX_NOTES || this.notes.has(note) ? note : 'and more');
  }

  get all(): string[] {
    return [...this.notes];
  }
}
