import { quoted, ValidationError } from '#basics';
import type { Sheet } from './row';

type Mark = '.' | ',';

const SIMPLE = /^(\d{1,40}([.,]\d*)?|[.,]\d+)(e[+-]?\d{1,3})?$/i;
const SPACED = /^\d{1,3}([ '’]\d{3})+([.,]\d*)?$/;
/** Whole numbers with the other mark between their thousands. */
const GROUPED: Record<Mark, RegExp> = {
  '.': /^[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/,
  ',': /^[1-9]\d{0,2}(\.\d{3})+(,\d*)?$/,
};
export const NOTHING = /^(|null|none|nan|n\/?a|#n\/a|-|–|saknas)$/i;
const other = (mark: Mark): Mark => (mark === '.' ? ',' : '.');

/** Reads a table's numbers. A lone point or comma is a decimal mark, unless the rest of the table casts doubt on it. */
export class Numbers {
  private readonly said: Mark | undefined;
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
    this.said = decimal && (decimal === 'point' ? '.' : ',');
  }

  /** NaN for a cell that says nothing. */
  read(cell: string, row: number): number {
    const value = this.simple(cell, row) ?? (NOTHING.test(cell) ? NaN : this.dressed(cell, row));
    if (value === undefined || value === Infinity)
      throw new ValidationError('TODO', `must be a number that is not negative, not ${quoted(cell)}`);
    return value;
  }

  /** Refuses a table whose numbers can be read two ways. */
  finish(): void {
    for (const [mark, example] of this.doubtful) {
      const isRivalled = this.proven.has(other(mark)) || this.doubtful.has(other(mark));
      const isUnusual =
        mark !== this.sheet.usualMark && (this.hasWhole || (this.sheet.usualMark === '.' && !this.isNordic));
      if (!this.proven.has(mark) && (isRivalled || isUnusual)) {
        throw new ValidationError(
          'TODO',
          `${example} may have decimals or thousands: give --decimal point or --decimal comma`,
        );
      }
    }
  }

  private simple(cell: string, row: number): number | undefined {
    if (!SIMPLE.test(cell)) return undefined;
    const mark = cell.includes(',') ? ',' : cell.includes('.') ? '.' : undefined;
    if (this.said && mark === other(this.said)) return undefined;
    if (!mark) this.hasWhole ||= cell !== '0';
    else if (!this.proven.has(mark)) {
      if (this.said || !GROUPED[other(mark)].test(cell)) this.proven.add(mark);
      else if (!this.doubtful.has(mark)) this.doubtful.set(mark, `row ${row}: ${quoted(cell)}`);
    }
    return Number(mark === ',' ? cell.replace(',', '.') : cell);
  }

  private dressed(cell: string, row: number): number | undefined {
    const text = cell.normalize('NFKC').replace(/^\+|^-(?=0[.,]?0*$)/, '');
    if (SPACED.test(text)) return this.simple(text.replace(/[ '’]/g, ''), row);
    const marks: Mark[] = this.said ? [this.said] : SIMPLE.test(text) ? [] : ['.', ','];
    const mark = marks.find((decimal) => GROUPED[decimal].test(text));
    if (mark) this.proven.add(mark);
    return this.simple(mark ? text.replaceAll(other(mark), '') : text, row);
  }
}
