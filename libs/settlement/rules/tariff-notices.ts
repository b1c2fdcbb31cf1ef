import { grouped, money, type Money, sum } from '#basics/money';
import { type Day, type Month, yearOf } from '#calendar/normal-time';
import { daysIn } from '#contracts/rules/contract';
import { evaluate, holds } from '#tariffs/rules/functions';
import { PLACEHOLDER } from '#tariffs/rules/uses';
import { Account, type Facts } from './account';
import { chargeOf } from './charges';
import { endsYear } from './periods';

export interface TariffNotice {
  readonly kind: string;
  /** A month, or a year for a kind that is given once a year. */
  readonly period: string;
  readonly text: string;
  /** What its lines come to so far, without VAT. */
  readonly cost?: Money;
}

/** The notices that a contract's tariff calls for in one of its months, on the hours known today. */
export function tariffNotices(facts: Facts, month: Month, today: Day): TariffNotice[] {
  const scope = new Account(facts).scopeOf(month);
  const isComplete = (months: (typeof scope)[]): boolean =>
    daysIn(facts.contract, month).through < today &&
    months.every(({ figures, tariff }) => !figures.missing[tariff.channel]);
  const canTell = {
    hour: () => true,
    'month-end': () => isComplete([scope]),
    'year-end': () => endsYear(facts.contract, month) && isComplete(scope.yearSoFar()),
  };
  return Object.entries(scope.tariff.definition.notices ?? {})
    .filter(([, { at = 'hour', when }]) => canTell[at]() && holds(when, scope))
    .map(([kind, { text, oncePer, costs }]) => ({
      kind,
      period: oncePer === 'year' ? String(yearOf(month)) : month,
      text: text.replace(PLACEHOLDER, (_, name: string) => grouped(evaluate(name, scope).amount.toDecimalPlaces(3))),
      cost:
        costs &&
        money(
          sum(scope.tariff.lines.flatMap((line) => (costs.includes(line.name) && chargeOf(scope, line)?.amount) || [])),
        ),
    }));
}
