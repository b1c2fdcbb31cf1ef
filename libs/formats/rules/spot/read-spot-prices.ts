/** Spot prices, from a table or from a JSON array of its rows. */
import { z } from 'zod';
import { Decimal, grouped, quoted, ValidationError } from '#basics';
import { DAY_MS, HOUR_MS, MINUTE_MS } from '#calendar';
import { type Content, isJson, jsonSheet, type Sheet } from '#tables/rules';
import { area, type SpotPrice } from '#tariffs/rules';
import { askingForAll, Flags } from '../flags';
import { readOptionsSchema } from '../options';
import { type Interpretation, Notes } from '../reader';
import { SHORTEST_DAY_MINUTES, unfitResolution } from '../series/resolution';
import { clockOf, putInOrder, type Timed, toInstants } from '../table/clock';
import type { Subject } from '../table/layout';
import { TimedRows } from '../table/timed-rows';
import { columnsRead, openTable, timesRead } from '../table/timed-table';
import { claimIn, conflictOf, namesPrices, SPOT_UNITS, type Wanted } from './claims';
import { PriceColumn } from './price-column';

/** This is far above the market's own ceiling, so a higher price must be in another unit than was given. */
const MAX_SEK_PER_KWH = 100;
/** No day's mean has been as high as this. */
const UNLIKELY_SEK_PER_KWH = 10;
/** Ten years of quarter hours. */
const MAX_PRICES = 360_000;
const QUARTER_MS = 15 * MINUTE_MS;

const PRICES: Subject = { name: 'prices', plainHeader: 'price', namesValues: namesPrices };

export const spotOptionsSchema = readOptionsSchema
  .pick({ timeZone: true, stamp: true, dateOrder: true, decimal: true, column: true, sheet: true, encoding: true })
  .extend({ area, unit: z.enum(Object.keys(SPOT_UNITS) as Wanted['unit'][]) });
export type SpotOptions = z.infer<typeof spotOptionsSchema>;

export interface SpotFile extends Interpretation {
  readonly prices: SpotPrice[];
}

const refusal = ({ place }: Timed, cause: string): ValidationError =>
  new ValidationError('invalid', `row ${place}: ${cause}`);

/**
 * Rows without an end are hours until the first hour that has a quarter, and are quarters from there on, since the market
 * went over from one to the other. A lost quarter therefore stays missing.
 */
function setLengths(series: readonly Timed[]): void {
  if (series.every(({ atMs, isLocal, minutes }) => isLocal && atMs % DAY_MS === 0 && !minutes))
    throw unfitResolution(SHORTEST_DAY_MINUTES);
  const firstQuarterMs = series.reduce(
    (first, { atMs }) => (atMs % HOUR_MS === 0 ? first : Math.min(first, atMs)),
    Infinity,
  );
  for (const price of series) {
    const hourEndMs = price.atMs + (price.kind.stamp === 'end' ? 0 : HOUR_MS);
    price.minutes ||= hourEndMs <= firstQuarterMs && price.atMs % HOUR_MS === 0 ? 60 : 15;
  }
}

/** A row ends where the next begins, if its stated end is later. One public service ends summer time's last row an hour late. */
function pricesOf(series: readonly Timed[]): SpotPrice[] {
  const startOf = ({ atMs, kind, minutes }: Timed): number => atMs - (kind.stamp === 'end' ? minutes * MINUTE_MS : 0);
  const inOrder = series.filter(({ value }) => !Number.isNaN(value)).sort((a, b) => startOf(a) - startOf(b));
  const starts = inOrder.map(startOf).sort((a, b) => a - b);
  let later = 0;
  return inOrder.flatMap((price, index): SpotPrice[] => {
    const [startMs, twin] = [startOf(price), inOrder[index - 1]];
    if (startMs % QUARTER_MS !== 0) throw refusal(price, 'must start on a quarter of an hour');
    if (twin && startOf(twin) === startMs) {
      if (twin.value === price.value && twin.minutes === price.minutes) return [];
      const other = twin.value === price.value ? 'end' : 'price';
      throw new ValidationError(
        'inconsistent',
        `row ${price.place}: its time has another ${other} earlier in the file, in row ${twin.place}`,
      );
    }
    while ((starts[later] ?? Infinity) <= startMs) later++;
    if (price.minutes >= SHORTEST_DAY_MINUTES) throw unfitResolution(price.minutes).at(`row ${price.place}`);
    const minutes = Math.min(price.minutes, ((starts[later] ?? Infinity) - startMs) / MINUTE_MS);
    if (minutes === 15 || (minutes === 60 && startMs % HOUR_MS === 0))
      return [{ startMs, minutes, microSek: price.value }];
    throw refusal(price, 'must last for a clock hour or a quarter of one');
  });
}

function* doubtsAbout(prices: readonly SpotPrice[], footers: readonly string[], wanted: Wanted): Generator<string> {
  const mean = prices.reduce((sum, { microSek }) => sum + microSek, 0) / prices.length / 1_000_000;
  if (mean > UNLIKELY_SEK_PER_KWH)
    yield `the mean price is ${mean.toFixed(2)} SEK/kWh: is --unit ${wanted.unit} right?`;
  // A footer may speak of anything, such as a rate of exchange, so it refuses nothing.
  for (const footer of footers) {
    const conflict = conflictOf(claimIn(footer), wanted);
    if (conflict) yield `the footer ${conflict.message}`;
  }
}

async function readOnce(source: Content | Sheet, wanted: Wanted, flags: Flags, fileName: string): Promise<SpotFile> {
  const table = await openTable(source, PRICES, flags);
  const [rows, warnings, series] = [new TimedRows(table), new Notes(), [] as Timed[]];
  const prices = new PriceColumn(table, wanted, fileName);
  const kind = { stamp: table.stamp };
  await rows.forEach((row, interval) => {
    const written = prices.writtenIn(row);
    if (written === undefined) return;
    const price = rows.inColumn(prices.column, () => table.numbers.readSigned(written, row.number));
    const value = new Decimal(price).times(SPOT_UNITS[wanted.unit]).round().toNumber();
    if (Math.abs(value) > MAX_SEK_PER_KWH * 1_000_000)
      throw new ValidationError(
        'invalid',
        `${quoted(written)} ${wanted.unit} is more than ${MAX_SEK_PER_KWH} SEK/kWh; is --unit right?`,
      );
    if (series.push({ ...interval, kind, value, place: row.number }) > MAX_PRICES)
      throw new ValidationError('limit-exceeded', `has more than ${grouped(MAX_PRICES)} prices: split the file`);
  });
  if (series.every(({ value }) => Number.isNaN(value))) throw prices.noneFound();
  if (rows.hasLocalTimes) putInOrder(series, table);
  setLengths(series);
  const clock = rows.hasLocalTimes ? clockOf(table, () => [series], warnings) : undefined;
  if (clock) toInstants(series, clock.zone, rows.leftOut);
  const { columns, leftOut } = columnsRead(table, [...timesRead(table), ...prices.meanings]);
  const read = pricesOf(series);
  return {
    prices: read,
    format: table.sheet.format,
    columns,
    clock: clock?.text ?? 'the offset of each time',
    leftOut: [...leftOut, ...prices.leftOut, ...rows.leftOut],
    warnings: [...warnings, ...doubtsAbout(read, rows.footers, wanted), ...flags.warnings],
  };
}

/** A row without a price is left out, so that its time stays missing. The file's name counts if nothing in it names an area. */
export async function readSpotPrices(
  content: Content,
  { area, unit, ...given }: SpotOptions,
  fileName = '',
): Promise<SpotFile> {
  const source = (await isJson(content)) ? await jsonSheet(content) : content;
  return askingForAll(given, (options) => readOnce(source, { area, unit }, new Flags(options), fileName));
}
