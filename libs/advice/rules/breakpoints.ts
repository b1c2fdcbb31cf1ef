/** The subscriptions, in watts, at which a year's cost can bend or jump. They are read from the tariff's formulas. */
import { unique } from '#basics';
import { isWhole } from '#metering/rules';
import { masksOf, type RatedMonth } from '#rating/rules';
import { evaluate, type Formula, type Measure, parseFormula, type Tariff } from '#tariffs/rules';
import { ownHours } from './history';
import type { Subscription, WhatIf } from './what-if';

/** The functions whose result turns where two of their arguments meet. */
const TURNING = new Set(['excess', 'max', 'min', '<', '<=', '>', '>=', '==', '!=']);

/** A formula's value in a month, as a straight line in the subscription. */
type Straight = (formula: Formula | string) => { readonly atZero: number; readonly slope: number };

function comparisonsIn(formula: Formula): [Formula, Formula][] {
  if (formula.kind !== 'call') return [];
  const { name, args } = formula;
  const pairs = args.flatMap((a, at) => args.slice(at + 1).map((b): [Formula, Formula] => [a, b]));
  return [...(TURNING.has(name) ? pairs : []), ...args.flatMap(comparisonsIn)];
}

function comparisonsOf({ lines, definition: { values, contracts, notices } }: Tariff): [Formula, Formula][] {
  return [
    ...lines.flatMap(({ quantity, when }) => [quantity ?? [], when ?? []].flat()),
    ...Object.values(values ?? {}),
    ...(contracts?.requires ?? []).map(({ that }) => that),
    ...Object.values(notices ?? {}).map(({ when }) => when),
  ].flatMap((written) => comparisonsIn(parseFormula(written)));
}

function monthsOf(whatIf: WhatIf, name: Subscription): { scope: RatedMonth; straight: Straight }[] {
  const one = whatIf.subscribing({ [name]: '1' }).ratedMonths;
  return whatIf.subscribing({ [name]: '0' }).ratedMonths.map((scope, at) => ({
    scope,
    straight(formula) {
      const atZero = evaluate(formula, scope).amount;
      const slope = evaluate(formula, one[at] ?? scope).amount.minus(atZero);
      return { atZero: atZero.times(1000).toNumber(), slope: slope.toNumber() };
    },
  }));
}

/** Where two things that a formula compares meet, such as a month's peak and the subscription. */
export function breakpoints(whatIf: WhatIf, name: Subscription): number[] {
  const meetings = monthsOf(whatIf, name).flatMap(({ scope, straight }) =>
    comparisonsOf(scope.tariff).map(([left, right]) => {
      const [a, b] = [straight(left), straight(right)];
      return (b.atZero - a.atZero) / (a.slope - b.slope);
    }),
  );
  return unique(meetings.filter((watts) => Number.isFinite(watts) && watts > 0));
}

/** Each of the contract's hours in the month, or -1 for one that the measure passes over. */
function powersIn(
  { history, contract }: WhatIf,
  { tariff, month }: RatedMonth,
  measure: Extract<Measure, { above: string }>,
): number[] {
  const [hours, { mask }] = [history.hoursIn(month, measure.of), masksOf(tariff.definition, measure, month)];
  const { from, until } = ownHours(contract, month);
  return Array.from({ length: until - from }, (_, at) =>
    isWhole(hours?.state[from + at] ?? 0) && mask?.[from + at] !== 0 ? (hours?.wh[from + at] ?? 0) : -1,
  );
}

/** From a subscription of `watts` up to the next step, the year has `count` hours or runs of hours above it. */
export type Step = Record<'watts' | 'count', number>;

export function overrunCounts(whatIf: WhatIf, name: Subscription, stepWatts: number): Step[] {
  const changes = new Map<number, number>();
  for (const { scope, straight } of monthsOf(whatIf, name)) {
    for (const [, measure] of scope.tariff.measures) {
      if (!('above' in measure)) continue;
      const limit = straight(measure.above);
      if (limit.slope <= 0) continue;
      const change = (power: number, by: number): void => {
        const watts = Math.max(0, Math.ceil((power - limit.atZero) / limit.slope / stepWatts)) * stepWatts;
        changes.set(watts, (changes.get(watts) ?? 0) + by);
      };
      const previous = scope.previous();
      let before = (previous && powersIn(whatIf, previous, measure).at(-1)) ?? -1;
      for (const power of powersIn(whatIf, scope, measure)) {
        // An hour starts a run while the limit lies between the hour before it and itself.
        const floor = measure.take === 'runs' ? before : -1;
        if (power > floor) {
          change(floor, 1);
          change(power, -1);
        }
        before = power;
      }
    }
  }
  let count = 0;
  return [...changes].sort(([a], [b]) => a - b).map(([watts, by]) => ({ watts, count: (count += by) }));
}
