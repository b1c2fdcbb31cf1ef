import { sumBy } from 'es-toolkit/math/sumBy';
import { Decimal, kiloText, type Money, money, ONE, roundToOre } from '#basics';
import { daysOf, hourText, type Month, spanOfYear, yearOf } from '#calendar';
import { daysIn } from '#contracts/rules';
import { ENERGY_TAX_CODE, MANUAL_CODE, priceText, usesOf } from '#tariffs/rules';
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
  const isWritten = price.eq(priceText(price));
  if (isWritten && ((!share && !instalments && quantity === exact.amount) || gives(price))) return price;
  if (quantity.eq(ONE)) return amount;
  const quotient = amount.dividedBy(quantity);
  for (let decimals = 2; ; decimals++) {
    const candidate = quotient.toDecimalPlaces(decimals);
    if (gives(candidate)) return candidate;
  }
}

/** The part of the year that a settlement is for, if that is not all of it and its instalments were alike. */
function settledShare({ instalments = [], price, scope }: Charge): string | undefined {
  const shares = instalments.flatMap(({ billed }) => billed.share ?? []);
  const isAlike = instalments.every(
    ({ billed }, _, [first]) => billed.price.eq(price) && first?.billed.quantity.amount.eq(billed.quantity.amount),
  );
  const [days, year] = [sumBy(shares, ({ from, until }) => until - from), daysOf(spanOfYear(yearOf(scope.month)))];
  if (!isAlike || days === 0 || days === year) return undefined;
  if (scope.tariff.definition.yearlyFees === 'days') return `${days}/${year}`;
  const parts = shares.flatMap(({ from, until, whole }) =>
    until - from < whole / 12 ? `${until - from}/${whole / 12}` : [],
  );
  const whole = shares.length - parts.length;
  return parts.length === 0 ? `${whole}/12` : `(${[whole || [], parts].flat().join(' + ')})/12`;
}

function shareText(charge: Charge): string | undefined {
  const { share, line, scope } = charge;
  if (!share) return settledShare(charge);
  const [days, month] = [share.until - share.from, share.whole / 12];
  if (line.per === 'day') return String(days);
  if (line.per !== 'year' || scope.tariff.definition.yearlyFees === 'days') return `${days}/${share.whole}`;
  return days === month ? '1/12' : `${days}/${month} × 1/12`;
}

function spotMeanOf({ scope, line }: Charge): string | undefined {
  const { definition, measures, spotAreas } = scope.tariff;
  if (spotAreas.length === 0) return undefined;
  const { names } = usesOf(definition, [line.quantity]);
  const [name, other] = measures.flatMap(([own, { take }]) => (take === 'spot-mean' && names.has(own) ? own : []));
  return name === undefined || other ? undefined : scope.valueOf(name).amount.toDecimalPlaces(6).toString();
}

/** A line names its tariff and days only if the contract has several stints. Otherwise they follow from its document. */
export function lineOf(charge: Charge, vatLiable: boolean): DocumentLine {
  const { scope, line, price, amount } = charge;
  const { hours } = charge.quantity;
  const countsDays = line.quantity === undefined && ['day', 'week', 'season'].includes(line.per ?? '');
  const exact = countsDays ? new Decimal(scope.days()) : charge.quantity.amount;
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
    unit: countsDays ? 'dygn' : ((shownQuantity.isZero() ? undefined : line.unit) ?? (line.per ? 'mån' : 'st')),
    unitPrice: unitPrice.toString(),
    amount: money(amount),
    vatPercent: line.compensation && !vatLiable ? '0' : VAT_PERCENT,
    listPrice: isShare ? priceText(price) : undefined,
    per: isShare ? (line.per ?? (charge.instalments && 'year')) : undefined,
    share: isShare ? shareText(charge) : undefined,
    yearEnd: line.yearEnd || undefined,
    oneOff: line.on === 'first-day' || line.on === 'last-day' || undefined,
    spotMean: spotMeanOf(charge),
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
