/** What a formula's operators and functions mean. A condition is a number too: 1 where it holds, and otherwise 0. */
import { mapValues } from 'es-toolkit/object/mapValues';
import { Decimal, ONE, present, sum, ZERO } from '#basics';
import { daysOf, type Hour, type Month, monthNumber, spanOfMonth, spanOfYear, yearOf } from '#calendar';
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
  /** The contract's months among this one and the eleven before it. */
  rollingYear(): Scope[];
  /** All the contract's months before this one. */
  earlier(): Scope[];
  previous(): Scope | undefined;
  /** The contract's days in the month. */
  days(): number;
  /** The whole months that the contract has run on the first of those days, on any tariff. */
  ageInMonths(): number;
  /** The terms of the point's contract in the other direction on that day, if there is one. */
  otherContract(): Scope | undefined;
}

/** How far back from its own month a formula looks, from near to far. */
export const REACHES = ['month', 'previous', 'year', 'rolling-year', 'contract'] as const;
export type Reach = (typeof REACHES)[number];

interface Definition {
  readonly arity: readonly [least: number, most: number];
  readonly reach?: Reach;
  /** Set if it takes something from outside its arguments. An explanation gives this beside its result. */
  readonly meaning?: string;
  readonly isNeverZero?: true;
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

/** A quotient that is cut short and multiplied back falls just below its true value, so 25 decimals are taken first. */
function rounding(mode: (typeof ROUNDINGS)[keyof typeof ROUNDINGS]): Definition {
  return {
    arity: [1, 2],
    apply(args, scope) {
      const { amount, hours } = args.at(0, scope);
      const decimals = args.length > 1 ? args.at(1, scope).amount.toNumber() : 0;
      return { amount: amount.toDecimalPlaces(25).toDecimalPlaces(decimals, mode), hours };
    },
  };
}

export const ROUNDINGS = { round: Decimal.ROUND_HALF_UP, floor: Decimal.ROUND_FLOOR, ceil: Decimal.ROUND_CEIL };

function counting(meaning: string, count: (scope: Scope) => number): Definition {
  return { arity: [0, 0], meaning, apply: (_, scope) => valueOfAmount(new Decimal(count(scope))) };
}

function dayCount(meaning: string, count: (scope: Scope) => number): Definition {
  return { ...counting(meaning, count), isNeverZero: true };
}

/** Some months that a function looks at. */
interface Months {
  readonly reach: Reach;
  readonly meaning: string;
  of(scope: Scope): Scope[];
}

const YEAR: Months = {
  reach: 'year',
  meaning: "over the contract's months of the year",
  of: (scope) => scope.yearSoFar(),
};
const ROLLING: Months = {
  reach: 'rolling-year',
  meaning: "over the contract's last twelve months",
  of: (scope) => scope.rollingYear(),
};

/** A function over some months. One more argument than `count` is a condition that picks among them. */
function over(
  all: Months,
  count: number,
  apply: (args: Arguments, months: Scope[], scope: Scope) => Value,
): Definition {
  return {
    arity: [count, count + 1],
    reach: all.reach,
    meaning: all.meaning,
    apply(args, scope) {
      const months = all.of(scope).filter((month) => args.length === count || isTrue(args.at(count, month)));
      return apply(args, months, scope);
    },
  };
}

function summariesOf(prefix: string, all: Months): Record<string, Definition> {
  return {
    [`${prefix}Max`]: over(all, 1, (args, months) => highest(months.map((month) => args.at(0, month)))),
    [`${prefix}Sum`]: over(all, 1, (args, months) =>
      valueOfAmount(sum(months.map((month) => args.at(0, month).amount))),
    ),
    [`${prefix}MeanOfTop`]: over(all, 2, (args, months, scope) => {
      const count = args.at(0, scope).amount.toNumber();
      if (count < 1)
        throw new CalculationFailed(`${prefix}MeanOfTop is asked for less than one month in ${scope.month}`);
      const top = months
        .map((month) => args.at(1, month))
        .sort((a, b) => b.amount.comparedTo(a.amount))
        .slice(0, count);
      return {
        amount: sum(top.map(({ amount }) => amount)).dividedBy(top.length || 1),
        hours: top.flatMap(({ hours }) => hours),
      };
    }),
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
    ...mapValues(ROUNDINGS, rounding),
    days: dayCount("the contract's days in the month", (scope) => scope.days()),
    daysInMonth: dayCount("the month's days", ({ month }) => daysOf(spanOfMonth(month))),
    daysInYear: dayCount("the year's days", ({ month }) => daysOf(spanOfYear(yearOf(month)))),
    ageInMonths: counting('the whole months that the contract had run', (scope) => scope.ageInMonths()),
    otherContract: {
      arity: [1, 1],
      meaning: "from the point's contract in the other direction, or 0 without one",
      apply(args, scope) {
        const other = scope.otherContract();
        return other ? args.at(0, other) : valueOfAmount(ZERO);
      },
    },
    previous: {
      arity: [1, 1],
      reach: 'previous',
      meaning: 'from earlier months',
      apply: (args, scope) => args.at(0, scope.previous() ?? scope),
    },
    anyEarlier: {
      arity: [1, 1],
      reach: 'contract',
      meaning: 'from earlier months',
      apply: (args, scope) => truth(scope.earlier().some((month) => isTrue(args.at(0, month)))),
    },
    ...summariesOf('year', YEAR),
    ...summariesOf('rolling', ROLLING),
    inMonthOfHighest: over(YEAR, 2, (args, months) => {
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
