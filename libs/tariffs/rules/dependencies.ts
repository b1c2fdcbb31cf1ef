/** What a formula depends on. Finding that out is also how a formula is checked. */
import { quoted, ValidationError } from '#basics';
import { type Formula, parseFormula } from './formula';
import { FUNCTIONS, type Reach, REACHES, ROUNDINGS } from './functions';
import { isParameter, type LineRule, ownValue, PARAMETERS, type TariffDefinition } from './language';
import { traitsOf } from './measures';

/** Named values may build on each other, so a few short lines could otherwise spell out millions of steps. */
const MAX_STEPS = 1000;
const MAX_DECIMALS = 6;

interface Uses {
  /** Every measure, value, value of last year and parameter that it names, directly or through another. */
  readonly names: ReadonlySet<string>;
  /** Those of the names that it asks of other months. */
  readonly lookedBackAt: ReadonlySet<string>;
  readonly functions: ReadonlySet<string>;
  readonly reach: Reach;
}

export function furthest(reaches: readonly Reach[]): Reach {
  return REACHES.findLast((reach) => reaches.includes(reach)) ?? 'month';
}

export function isTerm(name: string): boolean {
  return name === 'business' || isParameter(name);
}

const invalid = (cause: string): ValidationError => new ValidationError('invalid', cause);

const FUNCTION_NAMES = [...FUNCTIONS.keys()].filter((name) => /^\w/.test(name) && name !== 'and' && name !== 'or');

const isNeverZero = (formula: Formula): boolean | undefined =>
  formula.kind === 'number'
    ? !formula.amount.isZero()
    : formula.kind === 'call' && FUNCTIONS.get(formula.name)?.isNeverZero;

const isCountOfDecimals = (formula: Formula): boolean =>
  formula.kind === 'number' && formula.amount.isInteger() && formula.amount.lte(MAX_DECIMALS);

function checkCall({ name, args }: Formula & { kind: 'call' }): Reach {
  const definition = FUNCTIONS.get(name);
  if (!definition) throw invalid(`${quoted(name)} is not a function; there are ${FUNCTION_NAMES.join(', ')}`);
  const [[least, most], [first, second]] = [definition.arity, args];
  if (args.length < least || args.length > most)
    throw invalid(`${name} takes ${least === most ? least : `${least} to ${most}`} arguments, not ${args.length}`);
  if (name === '/' && second && !isNeverZero(second))
    throw invalid('only a plain number other than 0 can be divided by, or a count of days such as daysInYear()');
  if (Object.hasOwn(ROUNDINGS, name) && second && !isCountOfDecimals(second))
    throw invalid(`${name} takes a number of decimals from 0 to ${MAX_DECIMALS}, as in ${name}(P, 1)`);
  if (name === 'otherContract' && !(first?.kind === 'name' && isParameter(first.name)))
    throw invalid(`otherContract takes one of ${PARAMETERS.join(', ')}`);
  return definition.reach ?? 'month';
}

function unknownName({ prices, measures, values, parameters }: TariffDefinition, name: string): ValidationError {
  const alike = [...PARAMETERS, ...Object.keys({ ...measures, ...values, ...parameters })].find(
    (other) => other.toLowerCase() === name.toLowerCase(),
  );
  const price = Object.keys(prices).find((other) => other.split('-')[0] === name);
  const remedy =
    (alike && `write ${alike}`) ??
    (FUNCTIONS.get(name)?.arity[1] === 0 ? `write ${name}()` : undefined) ??
    (price && `a price belongs in its line's own field, as in "price: ${price}"`) ??
    'define it under measures, values or parameters';
  return invalid(`${quoted(name)} is not a measure, a value or a contract's parameter: ${remedy}`);
}

export function usesOf(tariff: TariffDefinition, formulas: readonly (string | undefined)[]): Uses {
  const [names, lookedBackAt, functions] = [new Set<string>(), new Set<string>(), new Set<string>()];
  let steps = 0;

  function visit(formula: Formula, trail: readonly string[], looksBack: boolean): Reach {
    if (++steps > MAX_STEPS) throw invalid(`takes more than ${MAX_STEPS} steps to work out`);
    if (formula.kind !== 'call') return formula.kind === 'name' ? visitName(formula.name, trail, looksBack) : 'month';
    const own = checkCall(formula);
    functions.add(formula.name);
    // Its argument is another contract's parameter, which this one need not state.
    if (formula.name === 'otherContract') return own;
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
    if (measure ?? last ?? ownValue(tariff.parameters, name) ?? isTerm(name)) return 'month';
    throw unknownName(tariff, name);
  }

  const reaches = formulas.map((written) => {
    steps = 0;
    return written === undefined ? 'month' : visit(parseFormula(written), [], false);
  });
  return { names, lookedBackAt, functions, reach: furthest(reaches) };
}

export function formulasOf({ quantity, when }: LineRule): (string | undefined)[] {
  return [quantity, when];
}

/** The names that a notice's text has in braces. */
export const PLACEHOLDER = /\{(\w+)\}/g;

export function placeholdersOf(text: string): string[] {
  return [...text.matchAll(PLACEHOLDER)].map(([, name = '']) => name);
}
