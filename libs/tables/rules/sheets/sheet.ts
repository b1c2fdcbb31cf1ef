import { ValidationError } from '#basics';

export const MAX_COLUMNS = 1000;

/** A row that has something in it. Cells are trimmed. */
export interface Row {
  /** The number that a spreadsheet or an editor shows for it. */
  readonly number: number;
  readonly cells: readonly string[];
}

/** A CSV file, or one sheet of a workbook. */
export interface Sheet {
  readonly name: string;
  readonly format: string;
  /** The decimal mark that goes with the format, if one does. */
  readonly usualMark?: '.' | ',';
  rows(): AsyncIterable<Row[]> | Iterable<Row[]>;
}

export function tooManyColumns(row: number): ValidationError {
  return new ValidationError('limit-exceeded', `row ${row}: has more than ${MAX_COLUMNS} columns`);
}
