/** Reads a record's cells as the values that a JSON file would have held. */
import { Decimal, quoted, ValidationError } from '#basics';
import { dayAt, HOUR_MS, instantText } from '#calendar';
import { readId } from '../cells/ids';
import type { NumberReader } from '../cells/numbers';
import { dateIn, type DateOrder, readTime } from '../cells/times';
import { compact } from '../cells/words';
import { instantsIn, WALL_CLOCK } from '../cells/zones';

export type CellType =
  'id' | 'ids' | 'text' | 'month' | 'day' | 'instant' | 'number' | 'amount' | 'percent' | 'flag' | 'word';

export interface CellContext {
  readonly order: DateOrder;
  readonly numbers: NumberReader;
  readonly timeZone?: string;
  /** The values that words in other languages stand for. */
  readonly words?: ReadonlyMap<string, string>;
}

function readDay(cell: string, order: DateOrder): string {
  const date = dateIn(cell) ?? '';
  try {
    if (/^([T ]0?0:00(:00)?)?$/.test(cell.slice(date.length))) return dayAt(readTime(date, order).ms);
  } catch (error) {
    if (!(error instanceof ValidationError)) throw error;
  }
  throw new ValidationError('invalid', `must be a day such as 2025-01-31, not ${quoted(cell)}`);
}

/** A spreadsheet makes a month into its first day. */
function readMonth(cell: string, order: DateOrder): string {
  const [, year, month] = /^(\d{4})[-/.]?(\d\d)$/.exec(cell) ?? [];
  if (month) return `${year}-${month}`;
  const day = dateIn(cell) && readDay(cell, order);
  if (day?.endsWith('-01')) return day.slice(0, 7);
  throw new ValidationError('invalid', `must be a month such as 2025-01, not ${quoted(cell)}`);
}

/** A workbook holds 25 % as 0.25. No rate that is read lies between 0 and 1 percent. */
function readPercent(cell: string): string {
  const written = cell.replace(/\s*%$/, '').replace(',', '.');
  return /^0\.\d+$/.test(cell.replace(',', '.')) ? new Decimal(written).times(100).toString() : written;
}

/** Without an offset or a zone, a time is taken only in winter, when the wall clock shows normal time. */
function readInstant(cell: string, { order, timeZone }: CellContext): string {
  const { ms, isLocal } = readTime(cell, order);
  if (!isLocal) return instantText(ms);
  const [instant, second] = instantsIn(timeZone ?? WALL_CLOCK)(ms);
  if (timeZone === undefined && (instant !== ms - HOUR_MS || second !== undefined)) {
    const remedy = `give --time-zone ${WALL_CLOCK} or --time-zone normal`;
    throw new ValidationError('ambiguous', `${quoted(cell)} may be on summer time or on normal time: ${remedy}`);
  }
  if (instant !== undefined && second === undefined) return instantText(instant);
  const cause = `clocks in ${timeZone} ${instant === undefined ? 'skip' : 'show twice'} ${quoted(cell)}`;
  throw new ValidationError('ambiguous', `${cause}: write it with its offset`);
}

function readFlag(cell: string): boolean {
  const word = compact(cell).replace(/^([01])0$/, '$1');
  if (/^(true|yes|y|ja|j|sant|x|1|false|no|n|nej|falskt|0)$/.test(word)) return !/^[fn0]/.test(word);
  throw new ValidationError('invalid', `must be yes or no, not ${quoted(cell)}`);
}

export const CELL_READERS: Record<CellType, (cell: string, context: CellContext, row: number) => unknown> = {
  id: readId,
  ids: (cell) => cell.split(/[,;|\r\n]+|(?<=\d{18}) +/).flatMap((one) => (one.trim() ? readId(one.trim()) : [])),
  text: (cell) =>
    cell
      .normalize('NFC')
      .replaceAll('\u00a0', ' ')
      .replace(/,? *[\r\n]+ */g, ', '),
  month: (cell, { order }) => readMonth(cell, order),
  amount(cell, { numbers }, row) {
    const written = cell.replace(/\s*(kr|sek)$/i, '');
    const value = numbers.readSigned(written, row);
    if (Number.isNaN(value)) throw new ValidationError('invalid', `must be an amount, not ${quoted(cell)}`);
    if (/^\D*[1-9]\d{0,2}[.,]\d{3}$/.test(written) && Math.abs(value) < 1000)
      throw new ValidationError(
        'ambiguous',
        `${quoted(cell)} has three decimals, which kronor do not: write it without a mark between its thousands`,
      );
    return value;
  },
  percent: readPercent,
  day: (cell, { order }) => readDay(cell, order),
  instant: readInstant,
  flag: readFlag,
  word: (cell, { words }) => words?.get(compact(cell)) ?? cell.toLowerCase(),
  number(cell, { numbers }, row) {
    // A failed lookup must not pass for a field that is left out, which would get its default.
    if (/^(#?n\/?a|nan|unavailable|unknown)$/i.test(cell))
      throw new ValidationError('invalid', `must be a number or empty, not ${quoted(cell)}`);
    // A fuse is often written with its three phases, as in 3x25 A.
    const value = numbers.read(cell.replace(/^3 ?[x×] ?(?=\d)|(?<=\d) ?(kW|kWh|kVArh|A)$/gi, ''), row);
    return Number.isNaN(value) ? undefined : value;
  },
};
