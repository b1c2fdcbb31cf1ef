/** The flags that say what a file leaves open: which of them it needs, and which had no effect on it. */
import { kebabCase } from 'es-toolkit/string/kebabCase';
import { type Problem, ValidationError } from '#basics';
import type { ReadOptions } from './options';

export type Flag = keyof ReadOptions;

/** The user's flags. A reader asks for one only where the file is silent, which shows the ones that it did not need. */
export class Flags {
  // The encoding is applied before any reader starts.
  private readonly used = new Set<Flag>(['encoding']);

  constructor(readonly given: ReadOptions) {}

  use<Name extends Flag>(flag: Name): ReadOptions[Name] {
    this.used.add(flag);
    return this.given[flag];
  }

  get warnings(): string[] {
    const unused = (Object.keys(this.given) as Flag[]).filter(
      (flag) => this.given[flag] !== undefined && !this.used.has(flag),
    );
    return unused.map((flag) => `--${kebabCase(flag)} has no effect on this file`);
  }
}

/** Any answer lets the reading go on to the next question. An empty name stands for the first sheet or column that fits. */
const STAND_INS: ReadOptions = {
  sheet: '',
  column: '',
  point: '?',
  channel: 'activeImport',
  unit: 'kWh',
  measure: 'energy',
  dateOrder: 'dmy',
  decimal: 'point',
  stamp: 'end',
  timeZone: 'normal',
  resolution: '60',
};

function flagAskedFor({ code, path }: Problem, options: ReadOptions): Flag | undefined {
  const flag = path.at(-1) as Flag;
  const isQuestion = (code === 'missing' || code === 'ambiguous') && Object.hasOwn(STAND_INS, flag);
  return isQuestion && options[flag] === undefined ? flag : undefined;
}

/**
 * Reads a file. If that takes a flag, the file is read again with a stand-in for it, until one refusal can name them all.
 * `isTrial` says that the result will be thrown away.
 */
export async function askingForAll<T>(
  options: ReadOptions,
  read: (options: ReadOptions, isTrial: boolean) => Promise<T>,
): Promise<T> {
  const questions: Problem[] = [];
  for (let assumed = options; ;) {
    try {
      const result = await read(assumed, assumed !== options);
      if (assumed === options) return result;
      break;
    } catch (error) {
      if (!(error instanceof ValidationError)) throw error;
      const [flag] = error.problems.flatMap((problem) => flagAskedFor(problem, assumed) ?? []);
      // Another fault may come from a stand-in, unless it is that the file is of a kind that no flag makes readable.
      if (flag || assumed === options) questions.push(...error.problems);
      else questions.push(...error.problems.filter(({ code }) => code === 'unsupported'));
      if (!flag) break;
      assumed = { ...assumed, [flag]: STAND_INS[flag] };
    }
  }
  throw new ValidationError(questions);
}
