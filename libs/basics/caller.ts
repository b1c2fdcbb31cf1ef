/** Is told how far long work has come, as in `progress('readings stored', 5000)`. */
export type Progress = (what: string, done: number, total?: number) => void;

/** Who asks for a change, which every event records, and where they want to hear of progress. */
export interface Caller {
  readonly actor: string;
  /** Set if the caller may touch only what belongs to this grid company. */
  readonly company?: string;
  readonly progress?: Progress;
}
