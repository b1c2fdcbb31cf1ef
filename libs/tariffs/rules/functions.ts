/** What a formula's operators and functions mean. A condition is a number too: 1 where it holds, and otherwise 0. */
import { Decimal, ONE, present, sum, ZERO } from '#basics';
import { type Hour, type Month, monthNumber } from '#calendar';
import type { Channel } from '#metering/rules';
import { CalculationFailed } from './calculation-failed';
import { type Formula, parseFormula } from './formula';

export interface DecidingHour {
  readonly hour: Hour;
  readonly channel: Channel;
  /** Its power, in W or VAr. */
  readonly watts: number;
}

/** A number, with the hours that decided it. */
export interface Value {
  readonly amount: Decimal;
  readonly hours: readonly DecidingHour[];
}

/** One month of a contract, as a formula sees it. */
export interface Scope {
  readonly month: Month;
  valueOf(name: string): Value;
  /** The contract's months of this calendar year, up to and with this one. */
  yearSoFar(): Scope[];
  /** All the contract's months before this one. */
  earlier(): Scope[];
  previous(): Scope | undefined;
}

/** How far back from its own month a formula looks, from near to far. */
export const REACHES = ['month', 'previous', 'year', 'contract'] as const;
export type Reach = (typeof REACHES)[number];

interface Definition {
  readonly arity: readonly [least: number, most: number];
  readonly reach?: Reach;
  readonly apply: (args: Arguments, scope: Scope) => Value;
}

/** Arguments are worked out only when asked for, so a bill refers to no month that it did not need. */
interface Arguments {
  readonly length: number;
  at(index: number, scope: Scope): Value;
}

export function valueOfAmount(amount: Decimal): Value {
  return { amount, hours: [] };
}

export function truth(holds: boolean): Value {
  return valueOfAmount(holds ? ONE : ZERO);
}

const isTrue = (value: Value): boolean => !value.amount.isZero();

function all(args: Arguments, scope: Scope): Value[] {
  return Array.from({ length: args.length }, (_, index) => args.at(index, scope));
}

/** The first month or hour wins a tie. */
function highest(values: readonly Value[]): Value {
  const [first = valueOfAmount(ZERO)] = values;
  return values.reduce((best, value) => (value.amount.gt(best.amount) ? value : best), first);
}

function binary(combine: (a: Decimal, b: Decimal) => Decimal | boolean): Definition {
  return {
    arity: [2, 2],
    apply(args, scope) {
      const [a, b] = [args.at(0, scope), args.at(1, scope)];
      const result = combine(a.amount, b.amount);
      return { amount: typeof result === 'boolean' ? truth(result).amount : result, hours: a.hours.concat(b.hours) };
    },
  };
}

/** A function over the year's months so far. One more argument than `count` is a condition that picks among them. */
function yearly(count: number, apply: (args: Arguments, months: Scope[], scope: Scope) => Value): Definition {
  return {
    arity: [count, count + 1],
    reach: 'year',
    apply(args, scope) {
      const months = scope.yearSoFar().filter((month) => args.length === count || isTrue(args.at(count, month)));
      return apply(args, months, scope);
    },
  };
}

export const FUNCTIONS: ReadonlyMap<string, Definition> = new Map(
  Object.entries<Definition>({
    '+': binary((a, b) => a.plus(b)),
    '-': binary((a, b) => a.minus(b)),
    '*': binary((a, b) => a.times(b)),
    '/': binary((a, b) => a.dividedBy(b)),
    '==': binary((a, b) => a.eq(b)),
    '!=': binary((a, b) => !a.eq(b)),
    '<': binary((a, b) => a.lt(b)),
    '<=': binary((a, b) => a.lte(b)),
    '>': binary((a, b) => a.gt(b)),
    '>=': binary((a, b) => a.gte(b)),
    excess: binary((value, limit) => (value.gt(limit) ? value.minus(limit) : ZERO)),
    and: { arity: [2, 2], apply: (args, scope) => truth(isTrue(args.at(0, scope)) && isTrue(args.at(1, scope))) },
    or: { arity: [2, 2], apply: (args, scope) => truth(isTrue(args.at(0, scope)) || isTrue(args.at(1, scope))) },
    not: { arity: [1, 1], apply: (args, scope) => truth(!isTrue(args.at(0, scope))) },
    if: { arity: [3, 3], apply: (args, scope) => args.at(isTrue(args.at(0, scope)) ? 1 : 2, scope) },
    max: { arity: [2, 12], apply: (args, scope) => highest(all(args, scope)) },
    min: { arity: [2, 12], apply: (args, scope) => all(args, scope).reduce((a, b) => (b.amount.lt(a.amount) ? b : a)) },
    inMonths: {
      arity: [1, 12],
      apply: (args, scope) => truth(all(args, scope).some(({ amount }) => amount.eq(monthNumber(scope.month)))),
    },
    previous: { arity: [1, 1], reach: 'previous', apply: (args, scope) => args.at(0, scope.previous() ?? scope) },
    anyEarlier: {
      arity: [1, 1],
      reach: 'contract',
      apply: (args, scope) => truth(scope.earlier().some((month) => isTrue(args.at(0, month)))),
    },
    yearMax: yearly(1, (args, months) => highest(months.map((month) => args.at(0, month)))),
    yearSum: yearly(1, (args, months) => valueOfAmount(sum(months.map((month) => args.at(0, month).amount)))),
    yearMeanOfTop: yearly(2, (args, months, scope) => {
      const count = args.at(0, scope).amount.toNumber();
      if (count < 1) throw new CalculationFailed(`yearMeanOfTop is asked for less than one month in ${scope.month}`);
      const top = months
        .map((month) => args.at(1, month))
        .sort((a, b) => b.amount.comparedTo(a.amount))
        .slice(0, count);
      return {
        amount: sum(top.map(({ amount }) => amount)).dividedBy(top.length || 1),
        hours: top.flatMap(({ hours }) => hours),
      };
    }),
    inMonthOfHighest: yearly(2, (args, months) => {
      const values = months.map((month) => args.at(0, month));
      const month = months[values.indexOf(highest(values))];
      return month ? args.at(1, month) : valueOfAmount(ZERO);
    }),
  }),
);

export function evaluate(written: Formula | string, scope: Scope): Value {
  const formula = typeof written === 'string' ? parseFormula(written) : written;
  if (formula.kind !== 'call')
    return formula.kind === 'name' ? scope.valueOf(formula.name) : valueOfAmount(formula.amount);
  const { name, args } = formula;
  const at = (index: number, inner: Scope): Value =>
    evaluate(present(args[index], `argument ${index} of ${name}`), inner);
  return present(FUNCTIONS.get(name), `the function ${name}`).apply({ length: args.length, at }, scope);
}

export function holds(condition: string, scope: Scope): boolean {
  return isTrue(evaluate(condition, scope));
}
