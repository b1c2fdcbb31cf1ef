/** One month's lines, each rounded once. */
import { Decimal, kilo, memoized, ONE, roundToOre, sum } from '#basics';
import { firstHourOf, hoursIn, type Month, monthNumber, type Span, spanOfMonth, yearOf } from '#calendar';
import { spanIn } from '#contracts/rules';
import {
  ENERGY_TAX_CODE,
  evaluate,
  holds,
  type TariffLine,
  type Value,
  valueOfAmount,
  withinLimit,
} from '#tariffs/rules';
import type { RatedMonth } from './rating';

/** The days billed, counted from the start of a year or a month that has `whole` days. */
interface Share {
  readonly from: number;
  readonly until: number;
  readonly whole: number;
}

export interface Charge {
  readonly scope: RatedMonth;
  readonly line: TariffLine;
  readonly quantity: Value;
  readonly price: Decimal;
  readonly share?: Share;
  /** For a settlement: each month's instalment as it should have been, and as it was. */
  readonly instalments?: readonly { readonly due: Charge; readonly billed: Charge }[];
  readonly amount: Decimal;
}

const ENERGY_TAX: TariffLine = {
  name: ENERGY_TAX_CODE,
  code: ENERGY_TAX_CODE,
  description: 'Energiskatt',
  unit: 'kWh',
  yearEnd: false,
};

/** By twelfths, every month of the year is counted as if it were as long as this one. */
function shareOfYear(rule: 'days' | 'twelfths', month: Month, span: Span): Share {
  const { first, end } = spanOfMonth(month);
  const year = yearOf(month);
  const startHour = rule === 'days' ? firstHourOf(`${year}-01-01`) : first - (monthNumber(month) - 1) * (end - first);
  const wholeHours = rule === 'days' ? firstHourOf(`${year + 1}-01-01`) - startHour : 12 * (end - first);
  return { from: (span.first - startHour) / 24, until: (span.end - startHour) / 24, whole: wholeHours / 24 };
}

/**
 * A share of a fee is the difference of two rounded running totals, so that a year's shares add up to the öre. The key is
 * the fee and the share's three numbers. It is remembered, since many contracts have the same key and division is slow.
 */
const partOf = memoized((key: string): Decimal => {
  const [full = '', from = '', until = '', whole = ''] = key.split(' ');
  const accrued = (days: string): Decimal => roundToOre(new Decimal(full).times(days).dividedBy(whole));
  return accrued(until).minus(accrued(from));
});

function priced(scope: RatedMonth, line: TariffLine, quantity: Value, price = scope.tariff.priceOf(line)): Charge {
  const full = quantity.amount.times(price);
  if (!line.per) return { scope, line, quantity, price, amount: roundToOre(full) };
  const { month, tariff, stint } = scope;
  const span = spanIn(stint, month);
  const share =
    line.per === 'year'
      ? shareOfYear(tariff.definition.yearlyFees ?? 'twelfths', month, span)
      : { from: 0, until: hoursIn(span) / 24, whole: hoursIn(spanOfMonth(month)) / 24 };
  const isWhole = share.until - share.from === share.whole;
  const amount = isWhole ? roundToOre(full) : partOf(`${full.toString()} ${share.from} ${share.until} ${share.whole}`);
  return { scope, line, quantity, price, share, amount };
}

function settlement(scope: RatedMonth, line: TariffLine, outcome: Value): Charge | undefined {
  const instalments = scope.ownYear.flatMap((month) => {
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

function checked(charge: Charge): Charge {
  const { scope, line, amount } = charge;
  withinLimit(amount, `the line ${line.name} of ${scope.tariff.definition.id} in ${scope.month}`);
  return charge;
}

/**
 * What a line comes to in a month, as if the year ended with it. Nothing if the line does not apply. Throws
 * `CalculationFailed` for an amount beyond the limit.
 */
export function chargeOf(scope: RatedMonth, line: TariffLine): Charge | undefined {
  if (line.when !== undefined && !holds(line.when, scope)) return undefined;
  const quantity = line.quantity === undefined ? valueOfAmount(ONE) : evaluate(line.quantity, scope);
  const charge = line.settles === undefined ? priced(scope, line, quantity) : settlement(scope, line, quantity);
  return charge && checked(charge);
}

export function bearsTax({ tariff, terms }: RatedMonth): boolean {
  return tariff.definition.direction === 'consumption' && terms.energyTax !== 'exempt';
}

function energyTax(scope: RatedMonth): Charge | undefined {
  const { rating, month, terms } = scope;
  const rate = rating.inputs.prices.taxIn(month);
  if (!rate || !bearsTax(scope) || terms.energyTax === 'exempt') return undefined;
  rating.use(rate.reference);
  const kwh = valueOfAmount(kilo(scope.determinants.wh));
  return checked(priced(scope, ENERGY_TAX, kwh, rate.perKwh[terms.energyTax]));
}

/** The month's own lines, then those of the year end if it `endsYear`, then the energy tax. Lines of 0.00 are left out. */
export function chargesIn(scope: RatedMonth, endsYear: boolean, waived: readonly string[] = []): Charge[] {
  const lines = scope.tariff.lines.filter(({ code }) => !waived.includes(code));
  const inOrder = [...lines.filter(({ yearEnd }) => !yearEnd), ...lines.filter(({ yearEnd }) => yearEnd && endsYear)];
  const charges = [...inOrder.map((line) => chargeOf(scope, line)), energyTax(scope)];
  return charges.filter((charge): charge is Charge => charge !== undefined && !charge.amount.isZero());
}
