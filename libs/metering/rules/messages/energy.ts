import { Decimal } from '#basics';

const PLAIN = /^(\d{1,12})(?:\.(\d*))?$/;
const SCIENTIFIC = /^\d{1,12}(\.\d{1,30})?[eE][+-]?\d{1,3}$/;

/** Decimal text in kWh as whole Wh, rounded half up. NaN if it is not a number, or is negative. */
export function whOfText(kwh: string): number {
  const [, whole, fraction = ''] = PLAIN.exec(kwh) ?? [];
  if (whole === undefined) return SCIENTIFIC.test(kwh) ? new Decimal(kwh).times(1000).round().toNumber() : NaN;
  return Number(whole + fraction.slice(0, 3).padEnd(3, '0')) + (fraction.charAt(3) >= '5' ? 1 : 0);
}

/** Does the same for a number. One near half a Wh is rounded by its digits, since 1.0005 × 1000 is 1000.4999…. */
export function whOfNumber(kwh: number): number {
  const scaled = kwh * 1000;
  const wh = Math.round(scaled);
  if (kwh <= 0) return kwh === 0 ? 0 : NaN;
  return Math.abs(scaled - wh) < 0.49 ? wh : whOfText(String(kwh));
}

/** A product of decimal numbers, rounded half up. Near half a Wh, the error that binary fractions added is taken off first. */
export function wholeWh(wh: number): number {
  const rounded = Math.round(wh);
  return Math.abs(wh - rounded) < 0.49 ? rounded : Math.round(Number(wh.toPrecision(15)));
}

/** Wh that are still to be multiplied by a constant keep their decimals, but not the error of binary fractions. */
export function exactWh(wh: number): number {
  return Number.isInteger(wh) ? wh : Number(wh.toPrecision(15));
}
