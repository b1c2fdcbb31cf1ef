import { Decimal } from '#basics';
import { parseFormula, printFormula } from './formula';
import { evaluate, type Scope, valueOfAmount } from './functions';

/** A contract from November 2024 through April 2025. */
const MONTHS = [
  { month: '2024-11', P: 900, Q: 0 },
  { month: '2024-12', P: 50, Q: 0 },
  { month: '2025-01', P: 100, Q: 70 },
  { month: '2025-02', P: 300, Q: 70 },
  { month: '2025-03', P: 200, Q: 20 },
  { month: '2025-04', P: 400, Q: 10 },
];

const scopes: Scope[] = MONTHS.map((powers, at) => ({
  month: powers.month,
  valueOf: (name) => valueOfAmount(new Decimal(powers[name as 'P' | 'Q'])),
  yearSoFar: () => scopes.slice(at < 2 ? 0 : 2, at + 1),
  rollingYear: () => scopes.slice(0, at + 1),
  days: () => 18,
  ageInMonths: () => at,
  otherContract: () => scopes[1],
  earlier: () => scopes.slice(0, at),
  previous: () => scopes[at - 1],
}));

it.each([
  ['1 + 2 * 3', '7'],
  ['(1 + 2) * 3', '9'],
  ['10 - 3 - 2', '5'],
  ['-P / 8', '-50'],
  ['0.1 + 0.2 == 0.3', '1'],
  ['P != 400 or Q <= 10 and Q >= 11', '0'],
  ['1 or 0 and 0', '1'],
  ['not(P < 400) + (P > 399)', '2'],
  ['excess(P, 350) + excess(Q, 350)', '50'],
  ['max(Q, 40, 12) + min(P, 3, Q)', '43'],
  ['if(inMonths(1, 4), 5, 6) + if(inMonths(5), 10, 20)', '25'],
  ['previous(P)', '200'],
  ['anyEarlier(P > 800) + anyEarlier(P == 400)', '1'],
  ['yearMax(P)', '400'],
  ['yearMax(P, inMonths(1, 2, 3))', '300'],
  ['yearMax(P, inMonths(7))', '0'],
  ['yearSum(P)', '1000'],
  ['yearSum(P > 150)', '3'],
  ['yearMeanOfTop(2, P)', '350'],
  ['yearMeanOfTop(2, P, inMonths(3))', '200'],
  ['yearMeanOfTop(2, P, inMonths(7))', '0'],
  ['rollingMax(P)', '900'],
  ['rollingSum(Q, P > 100)', '100'],
  ['rollingMeanOfTop(2, P)', '650'],
  ['round(2.5) + round(-0.25, 1)', '2.7'],
  ['floor(7.99, 1) + ceil(7.01)', '15.9'],
  ['floor(P / 3 * 3)', '400'],
  ['days() / daysInMonth() + daysInYear()', '365.6'],
  ['ageInMonths() + otherContract(P)', '55'],
  ['inMonthOfHighest(Q, P)', '100'],
  ['inMonthOfHighest(Q, P, P > 100)', '300'],
])('works out %s as %s in April', (formula, expected) => {
  expect(evaluate(formula, scopes[5]!).amount.toString()).toBe(expected);
});

it("takes a contract's first month as its own previous", () => {
  expect(evaluate('previous(P)', scopes[0]!).amount.toString()).toBe('900');
});

it.each(['a.b', 'a[0]', '"text"', 'a ? b : c', '1e3', 'a; b', 'a % 2', '!a', 'f(1)(2)', '', '(1'])(
  'refuses %j',
  (formula) => expect(() => parseFormula(formula)).toThrow('is not a formula'),
);

it.each(['a - (b - c)', '(a + b) * c', 'a + b * c', 'max(a, b / 2) > 1 and (c or d)'])('prints %s back', (formula) => {
  expect(printFormula(parseFormula(formula), () => undefined)).toBe(formula);
});
