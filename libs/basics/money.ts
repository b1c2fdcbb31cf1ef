import { Decimal as Library } from 'decimal.js';

/**
 * Sums and products of amounts are exact at this precision; only a division can be cut short. The exponent limits are
 * the library's widest, so that no number is ever written as `4e+59`.
 */
export const Decimal = Library.clone({
  precision: 50,
  rounding: Library.ROUND_HALF_UP,
  toExpNeg: -9e15,
  toExpPos: 9e15,
});
export type Decimal = Library;

/** SEK with exactly two decimals, as in `"-12.50"`. */
export type Money = string;

export const ZERO = new Decimal(0);
export const ONE = new Decimal(1);

/**
 * The one place where money is rounded: to öre, half away from zero.
 * It is first rounded to 25 decimals, since a quotient that is cut short and multiplied back falls just below a half öre.
 */
export function roundToOre(amount: Decimal): Decimal {
  const decimals = amount.decimalPlaces();
  return decimals <= 2 ? amount : (decimals > 25 ? amount.toDecimalPlaces(25) : amount).toDecimalPlaces(2);
}

export function money(amount: Decimal): Money {
  // `toFixed(2)` gives the same, but takes the time to round once more.
  const text = roundToOre(amount).toFixed();
  const point = text.indexOf('.');
  return point < 0 ? `${text}.00` : text.padEnd(point + 3, '0');
}

export function negated(amount: Money): Money {
  return money(new Decimal(amount).neg());
}

const Wide = Decimal.clone({ precision: 1000 });

/** The sum is exact to 1000 digits, so that an absurdly large invoice and its credit note cancel without losing others. */
export function sum(values: readonly (Decimal | string)[]): Decimal {
  let total: Decimal | undefined;
  for (const value of values) total = total?.plus(value) ?? new Wide(value);
  return total ? new Decimal(total) : ZERO;
}

/** Whole Wh as kWh, which is also an hour's mean power in kW. */
export function kilo(wh: number): Decimal {
  return new Decimal(kiloText(wh));
}

/** As `kilo`, but as text. A double has more digits than any count of Wh, so the quotient prints exactly. */
export function kiloText(wh: number): string {
  return String(wh / 1000);
}

/** A number with spaces between thousands, as in `1 448.1`. */
export function grouped(value: Decimal | string | number): string {
  return String(value).replace(/^-?\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ' '));
}
