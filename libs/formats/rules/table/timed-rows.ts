/** Tells a table's rows of values from its sums and footers, and reads their times. */
import { placed, quoted, ValidationError } from '#basics';
import { DAY_MS, HOUR_MS, MINUTE_MS } from '#calendar';
import { snapped } from '#metering/rules';
import { dateIn, detached, namesSum, readTime, type Row, splitRange, type Time } from '#tables/rules';
import { Notes } from '../reader';
import { isResolution, unfitResolution } from '../series/resolution';
import { isHeader, type TimeColumns, timeText } from './layout';
import type { TimedTable } from './timed-table';

export interface Interval {
  /** A local time is counted as if it were UTC, until its zone is known. */
  readonly atMs: number;
  readonly isLocal: boolean;
  /** 0 if the row has no end, or spans a change of the local clock. */
  readonly minutes: number;
}

export function stampsMayBeEnds(evidence: string): ValidationError {
  const cause = `${evidence} suggests that times are the ends of their intervals: give --stamp end, or start`;
  return new ValidationError('ambiguous', cause, ['stamp']);
}

/** Points and times repeat from row to row, and reading each anew makes a large import over a tenth slower. */
export function cached<Value>(read: (cell: string) => Value, limit: number): (cell: string) => Value {
  const known = new Map<string, Value>();
  return (cell) => {
    let value = known.get(cell);
    if (value !== undefined) return value;
    if (known.size >= limit) known.clear();
    const key = detached(cell);
    known.set(key, (value = read(key)));
    return value;
  };
}

export class TimedRows {
  readonly leftOut = new Notes();
  /** The text of the first few rows below the table. */
  readonly footers: string[] = [];
  hasLocalTimes = false;
  /** Whether every time so far is a second or a minute short of the grid, as 06:59 is. */
  fallsShort = true;
  private count = 0;
  /** The first row that has no time. It is an error if a row with one follows it. */
  private footer: Row | undefined;
  private readonly timeOf = cached((text) => readTime(text, this.table.order), 110_000);

  constructor(private readonly table: TimedTable) {}

  /** Hands each row of values to `take`, and names the row in any validation error. */
  async forEach(take: (row: Row, interval: Interval) => void): Promise<void> {
    const { sheet, layout, numbers } = this.table;
    for await (const rows of sheet.rows()) {
      for (const row of rows) {
        if (row.number <= layout.lastHeadRow) continue;
        const time = timeText(row.cells, layout.time);
        const isTimed = /^\d/.test(time) || dateIn(time) !== undefined;
        if (isTimed && this.footer) throw this.notTimed(this.footer);
        try {
          if (isTimed) take(row, this.intervalOf(row, time));
          else this.leaveOut(row, time);
        } catch (error) {
          throw placed(error, `row ${row.number}`);
        }
      }
    }
    if (this.footer && this.count === 0) throw this.notTimed(this.footer);
    numbers.finish();
  }

  /** Names the column in any validation error. */
  inColumn<T>(column: number, read: () => T): T {
    try {
      return read();
    } catch (error) {
      throw placed(error, quoted(this.table.layout.names[column]));
    }
  }

  timeIn(text: string, [column]: TimeColumns): Time {
    return this.inColumn(column, () => this.timeOf(text));
  }

  private notTimed({ number, cells }: Row): ValidationError {
    const { names, time } = this.table.layout;
    const cause = `${quoted(names[time[0]])} must be a date and time, not ${quoted(cells[time[0]] ?? '')}`;
    return new ValidationError('invalid', `row ${number}: ${cause}`);
  }

  private leaveOut(row: Row, time: string): void {
    const { layout, subject, order } = this.table;
    const { number, cells } = row;
    if (cells.join() === layout.header.cells.join()) return;
    if (isHeader(row, subject))
      throw new ValidationError('unsupported', 'starts another table: give each a file of its own');
    const hasNumbers = layout.values.some((column) => /\d/.test(cells[column] ?? ''));
    const isSum = cells.some(namesSum);
    // The last row of values must not pass for a footer if its time is broken.
    if (!isSum && hasNumbers && /\d/.test(time)) readTime(time, order);
    if (!isSum) this.footer ??= row;
    const text = cells.filter(Boolean).join(' ');
    if (!isSum && this.footers.length < 10) this.footers.push(text);
    this.leftOut.add(`row ${number}, ${isSum ? 'a sum' : 'which has no time'}: ${quoted(text)}`);
  }

  private intervalOf({ cells }: Row, time: string): Interval {
    const { layout, hasEnds, stamp, flags } = this.table;
    const { length } = layout.names;
    if (cells.length > length && cells.slice(length).some(Boolean)) {
      const cause = `has ${cells.length} cells under ${length} headers: a decimal comma needs quotes or semicolons`;
      throw new ValidationError('unreadable', cause);
    }
    const [startText, endText] = layout.end ? [time, timeText(cells, layout.end)] : hasEnds ? splitRange(time) : [time];
    const start = this.timeIn(startText, layout.time);
    if (start.closesDay && stamp === 'start' && !flags.given.stamp) throw stampsMayBeEnds(quoted(time));
    const atMs = snapped(start.ms);
    this.count++;
    this.hasLocalTimes ||= start.isLocal;
    this.fallsShort &&= atMs - start.ms === 1000 || atMs - start.ms === MINUTE_MS;
    return {
      atMs,
      isLocal: start.isLocal,
      minutes: endText === undefined ? 0 : this.lengthOf(start, startText, endText),
    };
  }

  /** Gives minutes, or 0 across a change of the local clock, where the neighbours tell. 00:59 is on the grid. */
  private lengthOf(start: Time, startText: string, endText: string): number {
    const { layout } = this.table;
    const dated = dateIn(endText) ? endText : `${dateIn(startText) ?? ''} ${endText}`;
    const end = this.timeIn(dated, layout.end ?? layout.time);
    const spanMs = snapped(end.ms) - snapped(start.ms) + (end.ms < start.ms - 2 * HOUR_MS ? DAY_MS : 0);
    const minutes = spanMs / MINUTE_MS;
    if (isResolution(minutes)) return minutes;
    if (start.isLocal && (isResolution(minutes - 60) || isResolution(minutes + 60))) return 0;
    if (minutes > 0) return minutes;
    throw unfitResolution(minutes);
  }
}
