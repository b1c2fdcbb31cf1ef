import { quoted, ValidationError } from '#basics';
import type { Sheet } from '../sheets/sheet';

type Mark = '.' | ',';

const PLAIN = /^(\d{1,40}([.,]\d*)?|[.,]\d+)(e[+-]?\d{1,3})?$/i;
const SPACED = /^\d{1,3}([ '’]\d{3})+([.,]\d*)?$/;
/** For each decimal mark, the numbers that have the other mark between their thousands. */
const GROUPED: Record<Mark, RegExp> = {
  '.': /^[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/,
  ',': /^[1-9]\d{0,2}(\.\d{3})+(,\d*)?$/,
};
export const NO_VALUE = /^(|null|none|nan|n\/?a|#n\/a|-|–|saknas|unavailable|unknown)$/i;
const other = (mark: Mark): Mark => (mark === '.' ? ',' : '.');

/** Reads a table's numbers. A lone point or comma is a decimal mark, unless the rest of the table casts doubt on it. */
export class NumberReader {
  private readonly given: Mark | undefined;
  /** The marks that some number has shown to be decimal. */
  private readonly proven = new Set<Mark>();
  /** The first number such as 1,234 with each mark. */
  private readonly doubtful = new Map<Mark, string>();
  private hasWhole = false;

  constructor(
    private readonly sheet: Pick<Sheet, 'usualMark'>,
    decimal: 'point' | 'comma' | undefined,
    /** No Nordic language has commas between thousands. */
    private readonly isNordic = false,
  ) {
    this.given = decimal && (decimal === 'point' ? '.' : ',');
  }

  /** Gives NaN for a cell without a value. */
  read(cell: string, row: number): number {
    const value = this.plain(cell, row) ?? (NO_VALUE.test(cell) ? NaN : this.formatted(cell, row));
    if (value === undefined || value === Infinity)
      throw new ValidationError('invalid', `must be a number that is not negative, not ${quoted(cell)}`);
    return value;
  }

  /** As `read`, for a number that may be negative. */
  readSigned(cell: string, row: number): number {
    const [, size] = /^[-−–]\s*([\d.,].*)$/s.exec(cell) ?? [];
    if (NO_VALUE.test(cell)) return NaN;
    const value = this.plain(size ?? cell, row) ?? this.formatted(size ?? cell, row);
    if (value === undefined || value === Infinity)
      throw new ValidationError('invalid', `must be a number such as -1500,50, not ${quoted(cell)}`);
    // A workbook's formula can leave a trace of binary rounding, as in 0.30000000000000004.
    return Number(value.toPrecision(15)) * (size ? -1 : 1) || 0;
  }

  /** Refuses a table whose numbers can be read two ways. Meter values often have three decimals, and other figures seldom. */
  finish(areOftenWhole = this.hasWhole): void {
    for (const [mark, example] of this.doubtful) {
      const isRivalled = this.proven.has(other(mark)) || this.doubtful.has(other(mark));
      const isUnusual =
        mark !== this.sheet.usualMark && (areOftenWhole || (this.sheet.usualMark === '.' && !this.isNordic));
      if (this.proven.has(mark) || !(isRivalled || isUnusual)) continue;
      const cause = `${example} may have decimals or thousands: give --decimal point or --decimal comma`;
      throw new ValidationError('ambiguous', cause, ['decimal']);
    }
  }

  private plain(cell: string, row: number): number | undefined {
    if (!PLAIN.test(cell)) return undefined;
    const mark = cell.includes(',') ? ',' : cell.includes('.') ? '.' : undefined;
    if (this.given && mark === other(this.given)) return undefined;
    if (!mark) this.hasWhole ||= cell !== '0';
    else if (!this.proven.has(mark)) {
      if (this.given || !GROUPED[other(mark)].test(cell)) this.proven.add(mark);
      else if (!this.doubtful.has(mark)) this.doubtful.set(mark, `row ${row}: ${quoted(cell)}`);
    }
    return Number(mark === ',' ? cell.replace(',', '.') : cell);
  }

  /** Reads a number that has a sign, or marks between its thousands. */
  private formatted(cell: string, row: number): number | undefined {
    const text = cell.normalize('NFKC').replace(/^\+|^-(?=0[.,]?0*$)/, '');
    if (SPACED.test(text)) return this.plain(text.replace(/[ '’]/g, ''), row);
    const marks: Mark[] = this.given ? [this.given] : PLAIN.test(text) ? [] : ['.', ','];
    const mark = marks.find((decimal) => GROUPED[decimal].test(text));
    if (mark) this.proven.add(mark);
    return this.plain(mark ? text.replaceAll(other(mark), '') : text, row);
  }
}
