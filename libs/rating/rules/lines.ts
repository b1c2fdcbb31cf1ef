import { type Decimal, kiloText, type Money, money, ONE, roundToOre } from '#basics';
import { hourText, type Month } from '#calendar';
import { daysIn } from '#contracts/rules';
import { ENERGY_TAX_CODE, MANUAL_CODE } from '#tariffs/rules';
import type { Charge } from './charges';
import type { DocumentLine } from './totals';

const VAT_PERCENT = '25';

/** A line that a person has added to a period. */
export interface ManualLine {
  readonly description: string;
  readonly amount: Money;
  readonly vatPercent: string;
}

/** The tariff's price where that gives the amount. Where a share of it is billed, the shortest price that does. */
function unitPriceOf(quantity: Decimal, { price, amount, share, instalments, quantity: exact }: Charge): Decimal {
  const gives = (candidate: Decimal): boolean => roundToOre(quantity.times(candidate)).eq(amount);
  if ((!share && !instalments && quantity === exact.amount) || gives(price)) return price;
  if (quantity.eq(ONE)) return amount;
  const quotient = amount.dividedBy(quantity);
  for (let decimals = 2; ; decimals++) {
    const candidate = quotient.toDecimalPlaces(decimals);
    if (gives(candidate)) return candidate;
  }
}

function shareText({ share, line, scope }: Charge): string | undefined {
  if (!share) return undefined;
  const [days, month] = [share.until - share.from, share.whole / 12];
  if (line.per === 'month' || scope.tariff.definition.yearlyFees === 'days') return `${days}/${share.whole}`;
  return days === month ? '1/12' : `${days}/${month} × 1/12`;
}

/** A line names its tariff and days only if the contract has several stints. Otherwise they follow from its document. */
export function lineOf(charge: Charge, vatLiable: boolean): DocumentLine {
  const { scope, line, price, amount } = charge;
  const { amount: exact, hours } = charge.quantity;
  const shownQuantity = exact.decimalPlaces() > 6 ? exact.toDecimalPlaces(6) : exact;
  // A settlement can come to something on a quantity of 0, if the instalments differed over the year.
  const quantity = shownQuantity.isZero() ? ONE : shownQuantity;
  const unitPrice = unitPriceOf(quantity, charge);
  const isShare = unitPrice !== price;
  const stint = scope.stint === scope.rating.contract ? undefined : scope.stint;
  const days = stint && daysIn(stint, scope.month);
  return {
    code: line.code,
    description: line.description,
    month: scope.month,
    tariff: stint?.tariff,
    from: days?.from,
    through: days?.through,
    quantity: quantity.toString(),
    unit: (shownQuantity.isZero() ? undefined : line.unit) ?? (line.per ? 'mån' : 'st'),
    unitPrice: unitPrice.toString(),
    amount: money(amount),
    vatPercent: line.compensation && !vatLiable ? '0' : VAT_PERCENT,
    listPrice: isShare ? price.toString() : undefined,
    per: isShare ? (line.per ?? (charge.instalments && 'year')) : undefined,
    share: isShare ? shareText(charge) : undefined,
    yearEnd: line.yearEnd || undefined,
    taxKind: line.code === ENERGY_TAX_CODE ? scope.terms.energyTax : undefined,
    hours:
      hours.length > 0
        ? hours.map(({ hour, channel, watts }) => ({ at: hourText(hour), channel, power: kiloText(watts) }))
        : undefined,
  };
}

export function manualLineOf({ description, amount, vatPercent }: ManualLine, month: Month): DocumentLine {
  const [quantity, unitPrice] = amount.startsWith('-') ? ['-1', amount.slice(1)] : ['1', amount];
  return { code: MANUAL_CODE, description, month, quantity, unit: 'st', unitPrice, amount, vatPercent };
}
