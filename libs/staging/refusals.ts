import { type Entry, MAX_PROBLEMS, type Problem, ValidationError } from '#basics';

type Place = Omit<Entry, 'value'>;

/** Gathers a file's problems, and refuses it as soon as there are as many as a person would read. */
export class Refusals {
  private readonly problems: Problem[] = [];

  add({ place, path = [] }: Place, problems: readonly Problem[]): void {
    this.addPlaced(new ValidationError(problems).at(place, path).problems);
  }

  /** For problems that name their own places. */
  addPlaced(problems: Iterable<Problem>): void {
    for (const problem of problems)
      if (this.problems.push(problem) >= MAX_PROBLEMS) throw new ValidationError(this.problems);
  }

  /** Notes the validation error that `work` throws, if any, as a problem at this place. */
  async noting(at: Place, work: () => void | Promise<void>): Promise<void> {
    try {
      await work();
    } catch (error) {
      if (!(error instanceof ValidationError)) throw error;
      this.add(at, error.problems);
    }
  }

  refuseIfAny(): void {
    if (this.problems.length > 0) throw new ValidationError(this.problems);
  }
}
