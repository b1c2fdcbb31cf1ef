export const MAX_COLUMNS = 1000;

/** A row that has something in it. Cells are trimmed. */
export interface Row {
  /** As a spreadsheet or an editor counts it. */
  readonly number: number;
  readonly cells: readonly string[];
}

export interface Sheet {
  readonly name: string;
  readonly format: string;
  /** The decimal mark that goes with the format, if one does. */
  readonly usualMark?: '.' | ',';
  rows(): AsyncIterable<Row[]>;
}
