/** One month's lines, each rounded once. */
import { memoized } from '#basics/collections';
import { Decimal, kilo, ONE, roundToOre, sum } from '#basics/money';
import { firstHourOf, hoursIn, type Month, monthNumber, type Span, spanOfMonth, yearOf } from '#calendar/normal-time';
import { spanIn } from '#contracts/rules/contract';
import { beyondLimit, isWithinLimit } from '#tariffs/rules/calculation-failed';
import { evaluate, holds, plain, type Value } from '#tariffs/rules/functions';
import { ENERGY_TAX_CODE } from '#tariffs/rules/language';
import type { Line } from '#tariffs/rules/tariff';
import type { MonthScope } from './account';

/** How much of a year or a month is gone at the start of the days billed, and at their end, out of `whole`. */
export interface Share {
  readonly from: number;
  readonly until: number;
  readonly whole: number;
}

export interface Charge {
  readonly scope: MonthScope;
  readonly line: Line;
  readonly quantity: Value;
  readonly price: Decimal;
  readonly share?: Share;
  /** For a settlement: each month's instalment as it should have been, and as it was. */
  readonly instalments?: readonly { readonly due: Charge; readonly billed: Charge }[];
  readonly amount: Decimal;
}

const ENERGY_TAX: Line = {
  name: ENERGY_TAX_CODE,
  code: ENERGY_TAX_CODE,
  description: 'Energiskatt',
  unit: 'kWh',
  yearEnd: false,
};

function shareOfYear(rule: 'days' | 'twelfths', month: Month, span: Span): Share {
  const { first, end } = spanOfMonth(month);
  const year = yearOf(month);
  const startHour = rule === 'days' ? firstHourOf(`${year}-01-01`) : first - (monthNumber(month) - 1) * (end - first);
  const wholeHours = rule === 'days' ? firstHourOf(`${year + 1}-01-01`) - startHour : 12 * (end - first);
  return { from: (span.first - startHour) / 24, until: (span.end - startHour) / 24, whole: wholeHours / 24 };
}

/**
 * Of `AMOUNT FROM UNTIL WHOLE`: the difference of two rounded running totals, so that a year's parts add up to the öre.
 * Remembered, since division is slow and most contracts on a tariff have the same fees.
 */
const partOf = memoized((key: string): Decimal => {
  const [full = '', from = '', until = '', whole = ''] = key.split(' ');
  const gone = (days: string): Decimal => roundToOre(new Decimal(full).times(days).dividedBy(whole));
  return gone(until).minus(gone(from));
});

function priced(scope: MonthScope, line: Line, quantity: Value, price = scope.tariff.priceOf(line)): Charge {
  const full = quantity.amount.times(price);
  if (!line.per) return { scope, line, quantity, price, amount: roundToOre(full) };
  const { month, tariff, account } = scope;
  const span = spanIn(account.contract, month);
  const share =
    line.per === 'year'
      ? shareOfYear(tariff.definition.yearlyFees ?? 'twelfths', month, span)
      : { from: 0, until: hoursIn(span) / 24, whole: hoursIn(spanOfMonth(month)) / 24 };
  const isWhole = share.until - share.from === share.whole;
  const amount = isWhole ? roundToOre(full) : partOf(`${full.toString()} ${share.from} ${share.until} ${share.whole}`);
  return { scope, line, quantity, price, share, amount };
}

function settlement(scope: MonthScope, line: Line, outcome: Value): Charge | undefined {
  const instalments = scope.account.yearThrough(scope.month).flatMap((month) => {
    const preliminary = month.tariff.lines.find(({ name }) => name === line.settles);
    const billed = preliminary && chargeOf(month, preliminary);
    return billed ? { due: priced(month, billed.line, outcome), billed } : [];
  });
  const last = instalments.at(-1)?.billed;
  if (!last) return undefined;
  const quantity = { amount: outcome.amount.minus(last.quantity.amount), hours: outcome.hours };
  const amount = sum(instalments.map(({ due, billed }) => due.amount.minus(billed.amount)));
  return { scope, line, quantity, price: last.price, instalments, amount };
}

function withinLimit(charge: Charge): Charge {
  const { scope, line, amount } = charge;
  if (isWithinLimit(amount)) return charge;
  throw beyondLimit(`the line ${line.name} of ${scope.tariff.definition.id} in ${scope.month}`, amount);
}

/**
 * What a line comes to in a month, as if the year ended with it. Nothing if the line does not apply. Throws
 * `CalculationFailed` for an amount that cannot be meant.
 */
export function chargeOf(scope: MonthScope, line: Line): Charge | undefined {
  if (line.when !== undefined && !holds(line.when, scope)) return undefined;
  const quantity = line.quantity === undefined ? plain(ONE) : evaluate(line.quantity, scope);
  const charge = line.settles === undefined ? priced(scope, line, quantity) : settlement(scope, line, quantity);
  return charge && withinLimit(charge);
}

export function bearsTax({ tariff, terms }: MonthScope): boolean {
  return tariff.definition.direction === 'consumption' && terms.energyTax !== 'exempt';
}

function energyTax(scope: MonthScope): Charge | undefined {
  const { account, month, terms } = scope;
  const rate = account.facts.prices.taxIn(month);
  if (!rate || !bearsTax(scope) || terms.energyTax === 'exempt') return undefined;
  account.use(rate.pin);
  return withinLimit(priced(scope, ENERGY_TAX, plain(kilo(scope.figures.wh)), rate.perKwh[terms.energyTax]));
}

/** The month's own lines, then those of the year end if it `endsYear`, then the energy tax. None is 0.00. */
export function chargesIn(scope: MonthScope, endsYear: boolean, waived: readonly string[] = []): Charge[] {
  const lines = scope.tariff.lines.filter(({ code }) => !waived.includes(code));
  const inOrder = [...lines.filter(({ yearEnd }) => !yearEnd), ...lines.filter(({ yearEnd }) => yearEnd && endsYear)];
  const charges = [...inOrder.map((line) => chargeOf(scope, line)), energyTax(scope)];
  return charges.filter((charge): charge is Charge => charge !== undefined && !charge.amount.isZero());
}
