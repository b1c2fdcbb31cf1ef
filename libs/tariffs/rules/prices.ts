/** A tariff's prices: one number, or a table by month. */
import { z } from 'zod';
import { check, Decimal, quoted, signedDecimal } from '#basics';
import { type Month, monthNumber } from '#calendar';

const MONTH_OF_YEAR = /^([1-9]|1[0-2])$/;
const MONTH = /^\d{4}-(0[1-9]|1[0-2])$/;
export const MAX_MONTHS = 600;

/** How a number is written in a tariff, if it was written as a price sheet has it. */
export function asPlainNumber(written: string): string | undefined {
  const [, digits, unit] = /^(-?\d[\d ]*(?:[.,]\d+)?) *(%|öre|kr|$)/i.exec(written.replace(/\s/g, ' ')) ?? [];
  if (digits === undefined) return undefined;
  const number = new Decimal(digits.replace(/ /g, '').replace(',', '.'));
  const plain = number.dividedBy(/%|öre/i.test(unit ?? '') ? 100 : 1).toString();
  return plain === written ? undefined : plain;
}

function faultOfNumber(written: unknown): string | undefined {
  const result = check(signedDecimal, written);
  if ('data' in result) return undefined;
  const plain = typeof written === 'string' && asPlainNumber(written);
  return plain ? `must be a plain number, in SEK: write ${plain} for ${quoted(written)}` : result.problems[0]?.message;
}

function faultOfPrice({ input }: { input?: unknown }): string | undefined {
  if (Array.isArray(input)) return 'must name each month, as in { 1: 90, 2: 80 }';
  if (typeof input !== 'object' || input === null) return faultOfNumber(input);
  const entries = Object.entries(input);
  for (const [key, written] of entries) {
    const fault =
      MONTH_OF_YEAR.test(key) || MONTH.test(key) ? faultOfNumber(written) : 'must be a month, as in 3 or 2025-03';
    if (fault) return `${quoted(key)}: ${fault}`;
  }
  return 'must go either by the months of every year, 1 to 12, or by months such as 2025-03';
}

// The last step lets the JSON Schema of a stored tariff say that a number has become a string.
const number = signedDecimal.pipe(z.string());

const tableBy = (key: RegExp): z.ZodType<Record<string, string>> =>
  z
    .record(z.string().regex(key), number)
    .refine((table) => Object.keys(table).length <= MAX_MONTHS, `holds more than ${MAX_MONTHS} months`);

export const priceSchema = z.union(
  [
    number,
    tableBy(MONTH_OF_YEAR).describe('A price for each month of the year, 1 to 12.'),
    tableBy(MONTH).describe('A price for each month, such as 2025-03. A month without one is held.'),
  ],
  { error: faultOfPrice },
);

export type Price = z.infer<typeof priceSchema>;

/** Whether the price is set month by month. An empty table is one whose first month is yet to come. */
export function isSetMonthly(price: Price): price is Record<Month, string> {
  return typeof price !== 'string' && Object.keys(price).every((key) => MONTH.test(key));
}

/** Undefined if its table lacks the month. */
export function priceIn(price: Price, month: Month): string | undefined {
  return typeof price === 'string' ? price : (price[month] ?? price[monthNumber(month)]);
}

const FACTOR = String.raw`\d{1,6}(?:\.\d{1,6})?`;
const MULTIPLE = new RegExp(String.raw`^(?:(${FACTOR}) \* )?([a-z0-9-]+)(?: / (?!0+(?:\.0+)?$)(${FACTOR}))?$`);

/** The price of a line. */
export const multipleSchema = z
  .string({ error: 'must name an entry under prices: put the number there' })
  .regex(MULTIPLE, 'must name a price, as in "subscription", "2 * subscription" or "subscription / 5"');

/** Reads `2 * subscription` and `high-load / 5`. */
export function multipleOf(written: string): Record<'name' | 'times' | 'divisor', string> {
  const [, times = '1', name = written, divisor = '1'] = MULTIPLE.exec(written) ?? [];
  return { name, times, divisor };
}

/** A third of a price has endless decimals, and is written with six. */
export function priceText(price: Decimal): string {
  return (price.decimalPlaces() > 24 ? price.toDecimalPlaces(6) : price).toString();
}
