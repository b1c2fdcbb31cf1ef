import { grouped, messageOf, type Money, money, sum } from '#basics';
import { type Day, type Month, yearOf } from '#calendar';
import { daysIn, stintsIn } from '#contracts/rules';
import { CalculationFailed, evaluate, holds, type NoticeRule, PLACEHOLDER, withinLimit } from '#tariffs/rules';
import { chargeOf } from './charges';
import { type RatedMonth, Rating, type RatingInputs } from './rating';

interface TariffNotice {
  readonly kind: string;
  /** A month, or a year for a kind that is given once a year. */
  readonly period: string;
  readonly text: string;
  /** What its lines come to so far, without VAT. Absent if that cannot be told. */
  readonly cost?: Money;
}

function canTell(scope: RatedMonth, at: NoticeRule['at'], today: Day): boolean {
  if (at === undefined || at === 'hour') return true;
  if (daysIn(scope.stint, scope.month).through >= today || (at === 'year-end' && !scope.endsYear)) return false;
  const months = at === 'year-end' ? scope.ownYear : [scope];
  return months.every(({ determinants, tariff }) => !determinants.missing[tariff.channel]);
}

function filledIn(text: string, scope: RatedMonth): string {
  return text.replace(PLACEHOLDER, (_, name: string) =>
    grouped(withinLimit(evaluate(name, scope).amount, name).toDecimalPlaces(3)),
  );
}

function costOf(lines: readonly string[], scope: RatedMonth): Money | undefined {
  try {
    const charges = scope.tariff.lines.flatMap((line) => (lines.includes(line.name) && chargeOf(scope, line)) || []);
    const { terms, prices } = scope.rating.unknowns;
    return (terms ?? prices) ? undefined : money(sum(charges.map(({ amount }) => amount)));
  } catch (error) {
    if (error instanceof CalculationFailed) return undefined;
    throw error;
  }
}

/** Nothing if it would rest on a missing parameter or price, or waits for the end of hours that are not all in. */
function noticeOf(kind: string, rule: NoticeRule, scope: RatedMonth, today: Day): TariffNotice | undefined {
  const { at = 'hour', when, oncePer, costs } = rule;
  if (!canTell(scope, at, today) || !holds(when, scope)) return undefined;
  const text = filledIn(rule.text, scope);
  const { terms, prices, readings } = scope.rating.unknowns;
  if (terms ?? prices ?? (at !== 'hour' && readings)) return undefined;
  const period = oncePer === 'year' ? String(yearOf(scope.month)) : scope.month;
  return { kind, period, text, cost: costs && costOf(costs, scope) };
}

/**
 * The notices that a contract's tariff calls for in one of its months, on the hours known today. One that cannot be
 * worked out becomes a notice of that.
 */
export function tariffNotices(inputs: RatingInputs, month: Month, today: Day): TariffNotice[] {
  return stintsIn(inputs.contract, month, inputs.prices).flatMap(({ stint, tariff }) =>
    Object.entries(tariff.definition.notices ?? {}).flatMap(([kind, rule]) => {
      try {
        // Each notice gets its own rating, so that an input which one of them lacks does not suppress the others.
        return noticeOf(kind, rule, new Rating(inputs).scopeOf(month, stint), today) ?? [];
      } catch (error) {
        const text = `The notice ${kind} of ${stint.tariff} cannot be worked out: ${messageOf(error)}`;
        return { kind: 'calculation-failed', period: month, text };
      }
    }),
  );
}
