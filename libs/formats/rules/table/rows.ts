import { placed, present, quoted, ValidationError } from '#basics';
import { DAY_MS, HOUR_MS, MINUTE_MS } from '#calendar';
import { checkRegisteredAt } from '#metering/rules';
import {
  dateIn,
  type DateOrder,
  namesSum,
  type Numbers,
  readId,
  readTime,
  remembered,
  type Row,
  splitRange,
  type Time,
} from '#tables/rules';
import { Notes } from '../format';
import { isResolution, unfitResolution } from '../series/resolution';
import type { SampleBuffer } from '../series/sample-buffer';
import { DESCRIBING, type Series, seriesOfRow, type Setting } from './kinds';
import { fromTitles, isHeader, type TimeColumns } from './layout';

export interface RowSetting extends Setting {
  readonly order: DateOrder;
  readonly numbers: Numbers;
  readonly nowMs: number;
  /** The table gives both ends of each interval. */
  readonly hasEnds: boolean;
}

export function timeText(cells: readonly string[], [date, clock]: TimeColumns): string {
  const text = cells[date] ?? '';
  return clock === undefined || text === '' ? text : `${dateIn(text) ?? text} ${cells[clock] || '?'}`;
}

/** Puts the values of a table's rows on a shelf. */
export class RowReader {
  readonly leftOut = new Notes();
  /** The first series that each column was read as, and any that differ from it. */
  readonly series = new Map<string, Series>();
  hasLocalTimes = false;
  emptyValues = 0;
  /** A row that is no reading, which is in order only if no reading follows it. */
  private closing: Row | undefined;
  private readonly describing: number[];
  private readonly known = new Map<string, Series[]>();
  private readonly pointOf = remembered(readId, 1_000_000);
  private readonly timeOf = remembered((text) => readTime(text, this.setting.order), 110_000);
  private readonly givenPoint: string | undefined;

  constructor(
    private readonly setting: RowSetting,
    private readonly shelf: SampleBuffer,
  ) {
    const { layout, options } = setting;
    this.describing = DESCRIBING.flatMap((role) => layout.roles[role] ?? []);
    const titled =
      layout.roles.point === undefined && options.point === undefined ? fromTitles(layout, 'point') : undefined;
    this.givenPoint = titled === undefined ? options.point : readId(titled);
  }

  read(row: Row): void {
    const { layout } = this.setting;
    if (row.number <= layout.lastHeadRow) return;
    const time = timeText(row.cells, layout.time);
    const isReading = /^\d/.test(time) || dateIn(time) !== undefined;
    if (isReading && this.closing) throw this.notAReading(this.closing);
    try {
      if (isReading) this.readValues(row, time);
      else this.passOver(row, time);
    } catch (error) {
      throw placed(error, `row ${row.number}`);
    }
  }

  finish(): void {
    if (this.closing && this.shelf.points === 0) throw this.notAReading(this.closing);
  }

  private notAReading({ number, cells }: Row): ValidationError {
    const { names, time } = this.setting.layout;
    return new ValidationError(
      'TODO',
      `row ${number}: ${quoted(names[time[0]])} must be a date and time, not ${quoted(cells[time[0]] ?? '')}`,
    );
  }

  private passOver(row: Row, time: string): void {
    const { layout, options } = this.setting;
    const { number, cells } = row;
    if (cells.join() === layout.header.cells.join()) return;
    if (isHeader(row, options)) throw new ValidationError('TODO', 'starts another table: give each a file of its own');
    const hasNumbers = layout.values.some((column) => /\d/.test(cells[column] ?? ''));
    const isSum = cells.some(namesSum);
    // The last reading with a broken time must not pass for a footer.
    if (!isSum && hasNumbers && /\d/.test(time)) readTime(time, this.setting.order);
    if (!isSum) this.closing ??= row;
    this.leftOut.add(
      `row ${number}, ${isSum ? 'a sum' : 'which has no time'}: ${quoted(cells.filter(Boolean).join(' '))}`,
    );
  }

  private readValues({ number: place, cells }: Row, time: string): void {
    const { layout, numbers, hasEnds, stamp } = this.setting;
    const { names, roles } = layout;
    if (cells.length > names.length && cells.slice(names.length).some(Boolean)) {
      throw new ValidationError(
        'TODO',
        `has ${cells.length} cells under ${names.length} headers: a decimal comma needs quotes or semicolons`,
      );
    }
    const named = cells[roles.point ?? -1];
    const point = named ? this.pointOf(named) : this.givenPoint;
    if (point === undefined) throw new ValidationError('TODO', 'names no metering point: give --point');
    const [startText, endText] = !hasEnds
      ? [time]
      : layout.end
        ? [time, timeText(cells, layout.end)]
        : splitRange(time);
    const start = this.timeIn(startText, layout.time);
    if (start.closesDay && stamp === 'start' && !this.setting.options.stamp) {
      throw new ValidationError(
        'TODO',
        `${quoted(time)} suggests that times are the ends of their intervals: give --stamp end, or start`,
      );
    }
    const length = endText === undefined ? 0 : this.lengthOf(start, startText, endText);
    const registeredAtMs = this.registeredAt(cells[roles.registeredAt ?? -1]);
    const { ms: atMs, isLocal } = start;
    this.hasLocalTimes ||= isLocal;
    for (const { column, kind, isMissing, minutes: said } of this.seriesOf(cells)) {
      const value = isMissing ? NaN : this.under(column, () => numbers.read(cells[column] ?? '', place));
      if (Number.isNaN(value)) this.emptyValues++;
      if (kind.measure === 'register' && hasEnds) continue; // Which end it was read at would be a guess.
      const minutes = length || said;
      if (minutes && !isResolution(minutes)) throw unfitResolution(minutes);
      this.shelf.add(point, { kind, atMs, isLocal, minutes, value, registeredAtMs, place });
    }
  }

  private under<T>(column: number, read: () => T): T {
    try {
      return read();
    } catch (error) {
      throw placed(error, quoted(this.setting.layout.names[column]));
    }
  }

  private timeIn(text: string, [column]: TimeColumns): Time {
    return this.under(column, () => this.timeOf(text));
  }

  /** 0 across a change of a local clock, where the neighbours tell better. An end such as 00:59 is rounded up. */
  private lengthOf(start: Time, startText: string, endText: string): number {
    const { layout } = this.setting;
    const dated = dateIn(endText) ? endText : `${dateIn(startText) ?? ''} ${endText}`;
    const end = this.timeIn(dated, layout.end ?? layout.time);
    const spanMs = end.ms - start.ms + (end.ms < start.ms - 2 * HOUR_MS ? DAY_MS : 0);
    const minutes = Math.ceil(spanMs / MINUTE_MS) + (spanMs % (5 * MINUTE_MS) === 4 * MINUTE_MS ? 1 : 0);
    if (isResolution(minutes)) return minutes;
    if (start.isLocal && (isResolution(minutes - 60) || isResolution(minutes + 60))) return 0;
    throw unfitResolution(minutes);
  }

  /** It only ranks values, so without an offset it is taken as normal time. */
  private registeredAt(cell: string | undefined): number {
    if (!cell) return 0;
    const { ms, isLocal } = this.timeIn(cell, [present(this.setting.layout.roles.registeredAt, 'the column')]);
    checkRegisteredAt(ms, this.setting.nowMs);
    return isLocal ? ms - HOUR_MS : ms;
  }

  private seriesOf(cells: readonly string[]): Series[] {
    let key = '';
    for (const column of this.describing) key += `${cells[column] ?? ''}\n`;
    let all = this.known.get(key);
    if (all) return all;
    if (this.known.size >= 200_000) this.known.clear();
    this.known.set(key, (all = seriesOfRow(cells, this.setting)));
    for (const series of all) this.series.set(`${series.column} ${series.kind.channel} ${series.unit.name}`, series);
    return all;
  }
}
