import { ValidationError } from '#basics';
import { HOUR_MS, MINUTE_MS } from '#calendar';
import { checkRegisteredAt } from '#metering/rules';
import { readId, type Row, splitUnit } from '#tables/rules';
import { isResolution, unfitResolution } from '../series/resolution';
import type { SampleBuffer } from '../series/sample-buffer';
import type { Columns } from './columns';
import { fromTitles } from './layout';
import { bothOfOneChannel, isBlank, type Series } from './rates';
import { cached, type Interval, type TimedRows } from './timed-rows';
import type { TimedTable } from './timed-table';

/** Reads a table's rows of readings into a buffer of samples. */
export class RowReader {
  emptyValues = 0;
  /** Whether it has passed over a register in a row with two times, since it may have been read at either. */
  skippedRegisters = false;
  private readonly pointOf = cached(readId, 1_000_000);
  private givenPoint: string | undefined;

  constructor(
    private readonly table: TimedTable,
    private readonly rows: TimedRows,
    private readonly columns: Columns,
    private readonly samples: SampleBuffer,
    private readonly nowMs: number,
  ) {}

  read({ number: place, cells }: Row, { atMs, isLocal, minutes: length }: Interval): void {
    const { layout, hasEnds, flags } = this.table;
    const named = cells[layout.roles.point ?? -1];
    const point = named ? this.pointOf(named) : this.columns.namePoints ? undefined : this.pointOfTable();
    const registeredAtMs = this.registeredAt(cells, layout.roles.registeredAt);
    for (const series of this.columns.seriesOf(cells)) {
      const { kind, isMissing } = series;
      const value = isMissing ? NaN : this.valueOf(series, cells, place);
      if (Number.isNaN(value)) this.emptyValues++;
      const edge = kind.measure === 'register' && hasEnds ? flags.use('stamp') : 'start';
      const minutes = length || series.minutes;
      if (minutes && !isResolution(minutes)) throw unfitResolution(minutes);
      if (!edge) this.skippedRegisters = true;
      else {
        const at = edge === 'end' ? atMs + minutes * MINUTE_MS : atMs;
        this.samples.add(point ?? series.point ?? this.pointOfTable(), {
          kind,
          atMs: at,
          isLocal,
          minutes,
          value,
          registeredAtMs,
          place,
        });
      }
    }
  }

  private pointOfTable(): string {
    if (this.givenPoint !== undefined) return this.givenPoint;
    const { layout, flags } = this.table;
    const titled = layout.roles.point === undefined ? fromTitles(layout, 'point') : undefined;
    this.givenPoint = flags.use('point') ?? (titled && readId(titled));
    if (this.givenPoint) return this.givenPoint;
    throw new ValidationError('missing', 'names no metering point: give --point', ['point']);
  }

  private numberIn(cells: readonly string[], column: number, place: number): number {
    return this.rows.inColumn(column, () => this.table.numbers.read(splitUnit(cells[column] ?? '')[0], place));
  }

  private valueOf({ column, rates, totalOf }: Series, cells: readonly string[], place: number): number {
    if (!rates) {
      const value = this.numberIn(cells, column, place);
      // A total may have been rounded more coarsely than its rates.
      const larger = totalOf?.find((part) => this.numberIn(cells, part.column, place) * part.scale > value + 0.5);
      if (!larger) return value;
      const both = [column, larger.column].map((each) => this.table.layout.names[each]);
      throw bothOfOneChannel(both, 'cannot be a total and one of its rates, since the first is less');
    }
    const filled = rates.areSparse ? rates.parts.filter((part) => !isBlank(cells[part.column])) : rates.parts;
    return filled.reduce(
      (total, part) => total + this.numberIn(cells, part.column, place) * part.scale,
      filled.length > 0 ? 0 : NaN,
    );
  }

  /** A time of registration only ranks values, so one without an offset is taken as normal time. */
  private registeredAt(cells: readonly string[], column = -1): number {
    if (!cells[column]) return 0;
    const { ms, isLocal } = this.rows.timeIn(cells[column], [column]);
    checkRegisteredAt(ms, this.nowMs);
    return isLocal ? ms - HOUR_MS : ms;
  }
}
