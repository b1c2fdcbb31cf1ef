import { z } from 'zod';
import { Decimal, type Entry, parse, signedDecimal, ValidationError } from '#basics';
import { HOUR_MS, instant, MINUTE_MS } from '#calendar';
import { type Content, findTable } from '#tables';

/** Each unit in millionths of a krona per kWh. */
export const SPOT_UNITS = { 'SEK/kWh': 1_000_000, 'öre/kWh': 10_000, 'SEK/MWh': 1000 } as const;
export type SpotUnit = keyof typeof SPOT_UNITS;

/** This is far above the market's own ceiling, so a higher price must be in another unit than was given. */
const MAX_SEK_PER_KWH = 100;
/** Ten years of quarter hours. */
const MAX_SPOT_ROWS = 360_000;

export interface SpotPrice {
  readonly startMs: number;
  readonly minutes: 15 | 60;
  readonly microSek: number;
}

const spotRowSchema = z.object({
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
  throw new ValidationError('invalid', `${place}: end: must close a clock hour or a quarter of one`, ['end']);
}

/**
 * Reads rows of `start` and `price`. Rows without an `end` are hours until the first hour that has a quarter, and are
 * quarters from there on, since the market went over from one to the other. A lost quarter therefore stays missing.
 */
export function readSpotPrices(rows: readonly Entry[], unit: SpotUnit): SpotPrice[] {
  if (rows.length === 0 || rows.length > MAX_SPOT_ROWS)
    throw new ValidationError(
      rows.length === 0 ? 'missing' : 'limit-exceeded',
      `must hold from 1 to ${MAX_SPOT_ROWS} prices`,
    );
  const prices = new Map<number, { place: string; microSek: number; minutes?: SpotPrice['minutes'] }>();
  for (const { place, value } of rows) {
    const { start, end, price } = parse(spotRowSchema, value, place);
    const minutes = end === undefined ? undefined : minutesBetween(start, end, place);
    const microSek = new Decimal(price).times(SPOT_UNITS[unit]).round().toNumber();
    if (Math.abs(microSek) > MAX_SEK_PER_KWH * 1_000_000) {
      const cause = `${price} ${unit} is more than ${MAX_SEK_PER_KWH} SEK/kWh; is --unit right?`;
      throw new ValidationError('invalid', `${place}: price: ${cause}`, ['price']);
    }
    const twin = prices.get(start);
    if (twin && (twin.microSek !== microSek || (twin.minutes && minutes && twin.minutes !== minutes))) {
      const cause = `has another ${twin.microSek === microSek ? 'end' : 'price'} earlier in the file, in ${twin.place}`;
      throw new ValidationError('inconsistent', `${place}: start: ${cause}`, ['start']);
    }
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
  const { sheet, layout: header } = await findTable(content, (head) => {
    for (const { number, cells } of head) {
      const [start = -1, end = -1, price = -1] = ['start', 'end', 'price'].map((name) =>
        cells.findIndex((cell) => cell.toLowerCase() === name),
      );
      if (start >= 0 && price >= 0) return { number, start, end, price };
    }
    throw new ValidationError('missing', 'has no header with the columns start and price');
  });
  const entries: Entry[] = [];
  for await (const rows of sheet.rows()) {
    for (const { number, cells } of rows) {
      const written = cells[header.price]?.replace('−', '-').replace(/\s/g, '');
      // Where commas separate the columns, a comma in a number may stand between thousands, so it is left to be refused.
      const price = sheet.usualMark === '.' ? written : written?.replace(',', '.');
      if (number > header.number && price)
        entries.push({ place: `row ${number}`, value: { start: cells[header.start], end: cells[header.end], price } });
    }
    if (entries.length > MAX_SPOT_ROWS) break;
  }
  return entries;
}
