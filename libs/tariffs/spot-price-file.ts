import { z } from 'zod';
import { Decimal, type Entry, parse, signedDecimal, ValidationError } from '#basics';
import { HOUR_MS, instant, MINUTE_MS } from '#calendar';
import { type Content, findTable } from '#tables';

/** What one of each is in millionths of a krona per kWh. */
export const SPOT_UNITS = { 'SEK/kWh': 1_000_000, 'öre/kWh': 10_000, 'SEK/MWh': 1000 } as const;
export type SpotUnit = keyof typeof SPOT_UNITS;

/** Far above the market's own ceiling. A price past it is in another unit than was said. */
const MAX_SEK_PER_KWH = 100;
/** Ten years of quarters. */
export const MAX_SPOT_ROWS = 360_000;

export interface SpotPrice {
  readonly startMs: number;
  readonly minutes: 15 | 60;
  readonly microSek: number;
}

export const spotRowSchema = z.object({
  start: instant.refine((ms) => ms % (15 * MINUTE_MS) === 0, 'must be on a quarter of an hour'),
  end: instant.optional(),
  // A spreadsheet writes 0.00004 as 4E-05, and 0.3 as 0.30000000000000004.
  price: z.preprocess(
    (value) =>
      /^-?\d{1,20}(\.\d{1,30})?(e[+-]?\d\d?)?$/i.test(String(value)) ? new Decimal(String(value)).toFixed(10) : value,
    signedDecimal,
  ),
});

function minutesBetween(startMs: number, endMs: number, place: string): SpotPrice['minutes'] {
  if (endMs === startMs + 15 * MINUTE_MS) return 15;
  if (endMs === startMs + HOUR_MS && startMs % HOUR_MS === 0) return 60;
  throw new ValidationError('TODO', `${place}: end: must close a clock hour or a quarter of one`);
}

/**
 * Rows of `start` and `price`. Without an `end` they are hours until the hour of the first row that is not on the hour,
 * and quarters from there on, as the market went over from one to the other. So a lost quarter stays missing.
 */
export function readSpotPrices(rows: readonly Entry[], unit: SpotUnit): SpotPrice[] {
  if (rows.length === 0 || rows.length > MAX_SPOT_ROWS)
    throw new ValidationError('TODO', `must hold from 1 to ${MAX_SPOT_ROWS} prices`);
  const prices = new Map<number, { place: string; microSek: number; minutes?: SpotPrice['minutes'] }>();
  for (const { place, value } of rows) {
    const { start, end, price } = parse(spotRowSchema, value, place);
    const minutes = end === undefined ? undefined : minutesBetween(start, end, place);
    const microSek = new Decimal(price).times(SPOT_UNITS[unit]).round().toNumber();
    if (Math.abs(microSek) > MAX_SEK_PER_KWH * 1_000_000) {
      throw new ValidationError(
        'TODO',
        `${place}: price: ${price} ${unit} is more than ${MAX_SEK_PER_KWH} SEK/kWh; is --unit right?`,
      );
    }
    const twin = prices.get(start);
    if (twin && twin.microSek !== microSek)
      throw new ValidationError('TODO', `${place}: start: has another price earlier in the file, in ${twin.place}`);
    if (twin?.minutes && minutes && twin.minutes !== minutes)
      throw new ValidationError('TODO', `${place}: start: has another end earlier in the file, in ${twin.place}`);
    if (!twin?.minutes) prices.set(start, { place, microSek, minutes });
  }
  const inOrder = [...prices].sort(([a], [b]) => a - b);
  const [firstQuarterMs = Infinity] = inOrder.find(([startMs]) => startMs % HOUR_MS !== 0) ?? [];
  return inOrder.map(([startMs, { microSek, minutes }]) => ({
    startMs,
    minutes: minutes ?? (startMs + HOUR_MS <= firstQuarterMs ? 60 : 15),
    microSek,
  }));
}

/** The rows of a table with the columns `start` and `price`. One without a price is left out, so it stays missing. */
export async function spotRows(content: Content): Promise<Entry[]> {
  const { sheet, header } = await findTable(content, (head) => {
    for (const { number, cells } of head) {
      const [start = -1, end = -1, price = -1] = ['start', 'end', 'price'].map((name) =>
        cells.findIndex((cell) => cell.toLowerCase() === name),
      );
      if (start >= 0 && price >= 0) return { number, start, end, price };
    }
    throw new ValidationError('TODO', 'has no header with the columns start and price');
  });
  const entries: Entry[] = [];
  for await (const rows of sheet.rows()) {
    for (const { number, cells } of rows) {
      const written = cells[header.price]?.replace('−', '-').replace(/\s/g, '');
      // Where commas part the columns, one inside a number may stand between thousands, and is refused.
      const price = sheet.usualMark === '.' ? written : written?.replace(',', '.');
      if (number > header.number && price)
        entries.push({ place: `row ${number}`, value: { start: cells[header.start], end: cells[header.end], price } });
    }
    if (entries.length > MAX_SPOT_ROWS) break;
  }
  return entries;
}
