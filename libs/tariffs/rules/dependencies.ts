/** What a formula depends on. Finding that out is also how a formula is checked. */
import { quoted, ValidationError } from '#basics';
import { type Formula, parseFormula } from './formula';
import { FUNCTIONS, type Reach, REACHES } from './functions';
import { isParameter, type LineRule, ownValue, type TariffDefinition } from './language';
import { traitsOf } from './measures';

/** Named values may build on each other, so a few short lines could otherwise spell out millions of steps. */
const MAX_STEPS = 1000;

interface Uses {
  /** Every measure, value, value of last year and parameter that it names, directly or through another. */
  readonly names: ReadonlySet<string>;
  /** Those of the names that it asks of other months. */
  readonly lookedBackAt: ReadonlySet<string>;
  readonly reach: Reach;
}

export function furthest(reaches: readonly Reach[]): Reach {
  return REACHES.findLast((reach) => reaches.includes(reach)) ?? 'month';
}

export function isTerm(name: string): boolean {
  return name === 'business' || isParameter(name);
}

const invalid = (cause: string): ValidationError => new ValidationError('invalid', cause);

function checkCall({ name, args }: Formula & { kind: 'call' }): Reach {
  const definition = FUNCTIONS.get(name);
  if (!definition) throw invalid(`${quoted(name)} is not a function`);
  const [least, most] = definition.arity;
  if (args.length < least || args.length > most)
    throw invalid(`${name} takes ${least === most ? least : `${least} to ${most}`} arguments, not ${args.length}`);
  if (name === '/' && (args[1]?.kind !== 'number' || args[1].amount.isZero()))
    throw invalid('only a plain number other than 0 can be divided by');
  return definition.reach ?? 'month';
}

export function usesOf(tariff: TariffDefinition, formulas: readonly (string | undefined)[]): Uses {
  const [names, lookedBackAt] = [new Set<string>(), new Set<string>()];
  let steps = 0;

  function visit(formula: Formula, trail: readonly string[], looksBack: boolean): Reach {
    if (++steps > MAX_STEPS) throw invalid(`takes more than ${MAX_STEPS} steps to work out`);
    if (formula.kind !== 'call') return formula.kind === 'name' ? visitName(formula.name, trail, looksBack) : 'month';
    const own = checkCall(formula);
    const inner = formula.args.map((arg) => visit(arg, trail, looksBack || own !== 'month'));
    if (own !== 'month' && furthest(inner) !== 'month')
      throw invalid(`${formula.name} looks at other months, so what stands inside it may not`);
    return furthest([own, ...inner]);
  }

  function visitName(name: string, trail: readonly string[], looksBack: boolean): Reach {
    if (trail.includes(name)) throw invalid(`${name} is defined by itself: ${[...trail, name].join(' → ')}`);
    names.add(name);
    if (looksBack) lookedBackAt.add(name);
    const visitText = (written: string, back = looksBack): Reach =>
      visit(parseFormula(written), [...trail, name], back);
    const value = ownValue(tariff.values, name);
    if (value !== undefined) return visitText(value);
    const [measure, last] = [ownValue(tariff.measures, name), ownValue(tariff.lastYear, name)];
    const limit = measure && traitsOf(measure).limit;
    if (limit !== undefined) visitText(limit);
    if (last) {
      names.add(last.atFirst);
      visitText(last.of, true);
    }
    if (measure ?? last ?? isTerm(name)) return 'month';
    throw invalid(`${quoted(name)} is not a measure, a value or a contract's parameter`);
  }

  const reaches = formulas.map((written) => {
    steps = 0;
    return written === undefined ? 'month' : visit(parseFormula(written), [], false);
  });
  return { names, lookedBackAt, reach: furthest(reaches) };
}

export function formulasOf({ quantity, when }: LineRule): (string | undefined)[] {
  return [quantity, when];
}

/** The names that a notice's text has in braces. */
export const PLACEHOLDER = /\{(\w+)\}/g;

export function placeholdersOf(text: string): string[] {
  return [...text.matchAll(PLACEHOLDER)].map(([, name = '']) => name);
}
