import { memoized } from '#basics/collections';
import { grouped, money, type Money, sum } from '#basics/money';
import { messageOf } from '#basics/refusal';
import { type Day, type Month, yearOf } from '#calendar/normal-time';
import { daysIn } from '#contracts/rules/contract';
import { beyondLimit, CalculationFailed, isWithinLimit } from '#tariffs/rules/calculation-failed';
import { evaluate, holds } from '#tariffs/rules/functions';
import type { NoticeRule } from '#tariffs/rules/language';
import { PLACEHOLDER } from '#tariffs/rules/uses';
import { Account, type Facts, type MonthScope } from './account';
import { chargeOf } from './charges';
import { endsYear } from './periods';

export interface TariffNotice {
  readonly kind: string;
  /** A month, or a year for a kind that is given once a year. */
  readonly period: string;
  readonly text: string;
  /** What its lines come to so far, without VAT. Absent if that cannot be told. */
  readonly cost?: Money;
}

function canTell({ account, month }: MonthScope, at: NoticeRule['at'], today: Day): boolean {
  if (at === undefined || at === 'hour') return true;
  if (daysIn(account.contract, month).through >= today) return false;
  if (at === 'year-end' && !endsYear(account.contract, month)) return false;
  const months = at === 'year-end' ? account.yearThrough(month) : [account.scopeOf(month)];
  return months.every(({ figures, tariff }) => !figures.missing[tariff.channel]);
}

function filledIn(text: string, scope: MonthScope): string {
  return text.replace(PLACEHOLDER, (_, name: string) => {
    const { amount } = evaluate(name, scope);
    if (!isWithinLimit(amount)) throw beyondLimit(name, amount);
    return grouped(amount.toDecimalPlaces(3));
  });
}

function costOf(lines: readonly string[], scope: MonthScope): Money | undefined {
  try {
    const charges = scope.tariff.lines.flatMap((line) => (lines.includes(line.name) && chargeOf(scope, line)) || []);
    const { terms, spotPrices } = scope.account.unknowns;
    return (terms ?? spotPrices) ? undefined : money(sum(charges.map(({ amount }) => amount)));
  } catch (error) {
    if (error instanceof CalculationFailed) return undefined;
    throw error;
  }
}

/** Nothing if it would rest on a parameter or a price that lacks, or waits for the end of hours that are not all in. */
function noticeOf(kind: string, rule: NoticeRule, scope: MonthScope, today: Day): TariffNotice | undefined {
  const { at = 'hour', when, oncePer, costs } = rule;
  if (!canTell(scope, at, today) || !holds(when, scope)) return undefined;
  const text = filledIn(rule.text, scope);
  const { terms, spotPrices, readings } = scope.account.unknowns;
  if (terms ?? spotPrices ?? (at !== 'hour' && readings)) return undefined;
  const period = oncePer === 'year' ? String(yearOf(scope.month)) : scope.month;
  return { kind, period, text, cost: costs && costOf(costs, scope) };
}

/**
 * The notices that a contract's tariff calls for in one of its months, on the hours known today. One that cannot be
 * worked out becomes a notice of that.
 */
export function tariffNotices(facts: Facts, month: Month, today: Day): TariffNotice[] {
  const { contract, prices } = facts;
  const shared: Facts = {
    contract,
    prices,
    figuresIn: memoized(facts.figuresIn),
    instalmentsIn: (year) => facts.instalmentsIn(year),
  };
  return Object.entries(prices.get(contract.tariff, month).definition.notices ?? {}).flatMap(([kind, rule]) => {
    try {
      // Each has an account of its own, so that what one lacks does not silence another.
      return noticeOf(kind, rule, new Account(shared).scopeOf(month), today) ?? [];
    } catch (error) {
      const text = `The notice ${kind} of ${contract.tariff} cannot be worked out: ${messageOf(error)}`;
      return { kind: 'calculation-failed', period: month, text };
    }
  });
}
