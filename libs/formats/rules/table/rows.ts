import { placed, quoted, ValidationError } from '#basics';
import { DAY_MS, HOUR_MS, MINUTE_MS } from '#calendar';
import { checkRegisteredAt, snapped } from '#metering/rules';
import {
  dateIn,
  type DateOrder,
  detached,
  namesSum,
  type NumberReader,
  readId,
  readTime,
  type Row,
  splitRange,
  type Time,
} from '#tables/rules';
import { Notes } from '../reader';
import { isResolution, unfitResolution } from '../series/resolution';
import type { SampleBuffer } from '../series/sample-buffer';
import { DESCRIBING, type Series, seriesOfRow, type TableContext } from './columns';
import { fromTitles, isHeader, type TimeColumns } from './layout';

export interface RowContext extends TableContext {
  readonly order: DateOrder;
  readonly numbers: NumberReader;
  readonly nowMs: number;
  /** The table gives both ends of each interval. */
  readonly hasEnds: boolean;
}

export function timeText(cells: readonly string[], [date, clock]: TimeColumns): string {
  const text = cells[date] ?? '';
  return clock === undefined || text === '' ? text : `${dateIn(text) ?? text} ${cells[clock] || '?'}`;
}

export function stampsMayBeEnds(evidence: string): ValidationError {
  const cause = `${evidence} suggests that times are the ends of their intervals: give --stamp end, or start`;
  return new ValidationError('ambiguous', cause, ['stamp']);
}

/** Points and times repeat from row to row, and reading each anew makes a large import over a tenth slower. */
function cached<Value>(read: (cell: string) => Value, limit: number): (cell: string) => Value {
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

/** Reads a table's rows into a buffer of samples. */
export class RowReader {
  readonly leftOut = new Notes();
  /** The first series that each column was read as, and any that differ from it. */
  readonly series = new Map<string, Series>();
  hasLocalTimes = false;
  emptyValues = 0;
  /** The first row that is not a reading. It is an error if a reading follows it. */
  private footer: Row | undefined;
  private readonly describing: number[];
  private readonly known = new Map<string, Series[]>();
  private readonly pointOf = cached(readId, 1_000_000);
  private readonly timeOf = cached((text) => readTime(text, this.table.order), 110_000);
  private readonly givenPoint: string | undefined;

  constructor(
    private readonly table: RowContext,
    private readonly samples: SampleBuffer,
  ) {
    const { layout, options } = table;
    this.describing = DESCRIBING.flatMap((role) => layout.roles[role] ?? []);
    const titled =
      layout.roles.point === undefined && options.point === undefined ? fromTitles(layout, 'point') : undefined;
    this.givenPoint = titled === undefined ? options.point : readId(titled);
  }

  read(row: Row): void {
    const { layout } = this.table;
    if (row.number <= layout.lastHeadRow) return;
    const time = timeText(row.cells, layout.time);
    const isReading = /^\d/.test(time) || dateIn(time) !== undefined;
    if (isReading && this.footer) throw this.notAReading(this.footer);
    try {
      if (isReading) this.readValues(row, time);
      else this.leaveOut(row, time);
    } catch (error) {
      throw placed(error, `row ${row.number}`);
    }
  }

  finish(): void {
    if (this.footer && this.samples.points === 0) throw this.notAReading(this.footer);
  }

  private notAReading({ number, cells }: Row): ValidationError {
    const { names, time } = this.table.layout;
    const cause = `${quoted(names[time[0]])} must be a date and time, not ${quoted(cells[time[0]] ?? '')}`;
    return new ValidationError('invalid', `row ${number}: ${cause}`);
  }

  private leaveOut(row: Row, time: string): void {
    const { layout, options } = this.table;
    const { number, cells } = row;
    if (cells.join() === layout.header.cells.join()) return;
    if (isHeader(row, options))
      throw new ValidationError('unsupported', 'starts another table: give each a file of its own');
    const hasNumbers = layout.values.some((column) => /\d/.test(cells[column] ?? ''));
    const isSum = cells.some(namesSum);
    // The last reading with a broken time must not pass for a footer.
    if (!isSum && hasNumbers && /\d/.test(time)) readTime(time, this.table.order);
    if (!isSum) this.footer ??= row;
    this.leftOut.add(
      `row ${number}, ${isSum ? 'a sum' : 'which has no time'}: ${quoted(cells.filter(Boolean).join(' '))}`,
    );
  }

  private readValues({ number: place, cells }: Row, time: string): void {
    const { layout, numbers, hasEnds, stamp } = this.table;
    const { names, roles } = layout;
    if (cells.length > names.length && cells.slice(names.length).some(Boolean)) {
      const cause = `has ${cells.length} cells under ${names.length} headers: a decimal comma needs quotes or semicolons`;
      throw new ValidationError('unreadable', cause);
    }
    const named = cells[roles.point ?? -1];
    const point = named ? this.pointOf(named) : this.givenPoint;
    if (point === undefined) throw new ValidationError('missing', 'names no metering point: give --point', ['point']);
    const [startText, endText] = layout.end ? [time, timeText(cells, layout.end)] : hasEnds ? splitRange(time) : [time];
    const start = this.timeIn(startText, layout.time);
    if (start.closesDay && stamp === 'start' && !this.table.options.stamp) throw stampsMayBeEnds(quoted(time));
    const length = endText === undefined ? 0 : this.lengthOf(start, startText, endText);
    const registeredAtMs = this.registeredAt(cells, roles.registeredAt);
    const [atMs, { isLocal }] = [snapped(start.ms), start];
    this.hasLocalTimes ||= isLocal;
    for (const { column, kind, isMissing, minutes: said } of this.seriesOf(cells)) {
      const value = isMissing ? NaN : this.inColumn(column, () => numbers.read(cells[column] ?? '', place));
      if (Number.isNaN(value)) this.emptyValues++;
      if (kind.measure === 'register' && hasEnds) continue; // It is not known at which end it was read.
      const minutes = length || said;
      if (minutes && !isResolution(minutes)) throw unfitResolution(minutes);
      this.samples.add(point, { kind, atMs, isLocal, minutes, value, registeredAtMs, place });
    }
  }

  /** Names the column in any validation error. */
  private inColumn<T>(column: number, read: () => T): T {
    try {
      return read();
    } catch (error) {
      throw placed(error, quoted(this.table.layout.names[column]));
    }
  }

  private timeIn(text: string, [column]: TimeColumns): Time {
    return this.inColumn(column, () => this.timeOf(text));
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
    throw unfitResolution(minutes);
  }

  /** A time of registration only ranks values, so one without an offset is taken as normal time. */
  private registeredAt(cells: readonly string[], column = -1): number {
    if (!cells[column]) return 0;
    const { ms, isLocal } = this.timeIn(cells[column], [column]);
    checkRegisteredAt(ms, this.table.nowMs);
    return isLocal ? ms - HOUR_MS : ms;
  }

  private seriesOf(cells: readonly string[]): Series[] {
    let key = '';
    for (const column of this.describing) key += `${cells[column] ?? ''}\n`;
    let all = this.known.get(key);
    if (all) return all;
    if (this.known.size >= 200_000) this.known.clear();
    this.known.set(key, (all = seriesOfRow(cells, this.table)));
    for (const series of all) this.series.set(`${series.column} ${series.kind.channel} ${series.unit.name}`, series);
    return all;
  }
}
