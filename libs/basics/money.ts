import { Decimal as Library } from 'decimal.js';

/** Sums and products of amounts are exact at this precision; only a division can be cut short. */
export const Decimal = Library.clone({ precision: 50, rounding: Library.ROUND_HALF_UP, toExpNeg: -50, toExpPos: 50 });
export type Decimal = Library;

/** SEK with exactly two decimals, as in `"-12.50"`. */
export type Money = string;

export const ZERO = new Decimal(0);
export const ONE = new Decimal(1);

/**
 * The one place where money is rounded: to öre, half away from zero.
 * A third cut short and multiplied back lands a hair under a true half öre, so that hair is taken off first.
 */
export function roundToOre(amount: Decimal): Decimal {
  const decimals = amount.decimalPlaces();
  return decimals <= 2 ? amount : (decimals > 25 ? amount.toDecimalPlaces(25) : amount).toDecimalPlaces(2);
}

export function money(amount: Decimal): Money {
  return roundToOre(amount).toFixed(2);
}

export function negated(amount: Money): Money {
  return money(new Decimal(amount).neg());
}

export function sum(values: readonly (Decimal | string)[]): Decimal {
  return values.reduce<Decimal>((total, value) => total.plus(value), ZERO);
}

/** Whole Wh as kWh, which is also an hour's mean power in kW. */
export function kilo(wh: number): Decimal {
  return new Decimal(`${wh}e-3`);
}

/** A number with spaces between thousands, as in `1 448.1`. */
export function grouped(value: Decimal | string | number): string {
  return String(value).replace(/^-?\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ' '));
}
