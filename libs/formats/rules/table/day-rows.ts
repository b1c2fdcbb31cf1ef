/** Unfolds a table with a row for each day and a column for each hour or quarter into one with a row for each value. */
import { quoted, ValidationError } from '#basics';
import { HOUR_MS } from '#calendar';
import {
  dateIn,
  instantsIn,
  normalized,
  readDate,
  type Row,
  timeRoleOf,
  unitIn,
  WALL_CLOCK,
  zoneIn,
} from '#tables/rules';
import type { Flags } from '../flags';
import type { Subject } from './layout';
import { roleOf } from './words';

const DAY_MINUTES = 24 * 60;
const CHANGE_MINUTE = 2 * 60;
const WORDS = /\b(h|he|hour|timm?e|tim|tunti|klo?|kvart|q)(?![a-z])\.?|[([]?\b[kmg]?(w|var)h?\b[)\]]?/g;
const TIME = /^(\d{1,3})(?:[:.](\d\d))?(?::00)?[ab*]?(?: ?[-–] ?(\d\d?(?:[:.]\d\d)?)(?::00)?[ab*]?)?$/;

interface Heading {
  /** Its hour, or its number among the day's intervals. */
  readonly count: number;
  readonly minute?: number;
  readonly isRange: boolean;
}

function headingOf(cell: string): Heading | undefined {
  const [, count, minute, end] = TIME.exec(normalized(cell).replace(WORDS, '').trim()) ?? [];
  return count === undefined
    ? undefined
    : { count: Number(count), minute: minute === undefined ? undefined : Number(minute), isRange: end !== undefined };
}

/** The columns of a day's intervals. */
interface Day {
  readonly first: number;
  /** The minute at which each column's interval starts. The autumn's doubled hour may have columns of its own, or be last. */
  readonly starts: readonly number[];
  readonly minutes: number;
  /** What the headers are. Stamps run from 00:00, and `--stamp` may yet say that they are ends. */
  readonly headedBy: 'stamps' | 'ends' | 'ranges';
}

function dayIn({ cells }: Row): Day | undefined {
  const all = cells.map(headingOf);
  const [first, last] = [all.findIndex(Boolean), all.findLastIndex(Boolean)];
  const headings = all.filter((heading) => heading !== undefined);
  const minutes = [60, 30, 15, 5].find((length) => [24, 25].includes((headings.length * length) / 60));
  if (!minutes || headings.length !== last - first + 1) return undefined;
  const times = headings.map(({ count, minute, isRange }) =>
    minute === undefined && !isRange ? count * minutes : count * 60 + (minute ?? 0),
  );
  // A day that starts with 01:00 or with number 1 is headed by its ends.
  const shift = times[0] === minutes && !headings[0]?.isRange ? minutes : 0;
  const starts = times.map((time, index) => (shift && index > 0 && time === 0 ? DAY_MINUTES : time) - shift);
  const distinct = [...new Set(starts)];
  if (distinct.length * minutes < DAY_MINUTES || distinct.some((start, index) => start !== index * minutes))
    return undefined;
  const isNumbered = shift > 0 && headings[0]?.minute === undefined;
  return {
    first,
    starts,
    minutes,
    headedBy: isNumbered || headings[0]?.isRange ? 'ranges' : shift ? 'ends' : 'stamps',
  };
}

const isFiller = (cell = ''): boolean => /^(0([.,]0*)?)?$/.test(cell);

const clockText = (minute: number): string =>
  [Math.floor(minute / 60), minute % 60].map((part) => String(part).padStart(2, '0')).join(':');

/** How many hours a zone's clocks give the day. They change after the 24th, so the order of its date is never in doubt. */
function hoursOfDay(date: string, zone = WALL_CLOCK): number {
  const days = readDate(date);
  return instantsIn(zone)((days.dmy || days.mdy || 0) + 2 * HOUR_MS).length + 23;
}

export class DayRows {
  /** The headers of the columns that are neither the day's values nor about them, such as a sum. */
  readonly dropped: string[];
  private readonly kept: number[];
  private readonly dateColumn: number;
  private readonly valueHeader: string;

  private constructor(
    private readonly header: Row,
    private readonly day: Day,
    head: readonly Row[],
    subject: Subject,
    private readonly flags: Flags,
  ) {
    const { cells, number } = header;
    const others = [...cells.keys()].filter((column) => column < day.first || column >= day.first + day.starts.length);
    const dated = others.filter((column) => head.some((row) => row.number > number && dateIn(row.cells[column] ?? '')));
    this.dateColumn = dated.find((column) => !roleOf(cells[column] ?? '')) ?? 0;
    this.kept = others.filter(
      (column) =>
        (column !== this.dateColumn && !subject.namesValues(cells[column] ?? '') && !timeRoleOf(cells[column] ?? '')) ||
        roleOf(cells[column] ?? ''),
    );
    this.dropped = others.flatMap((column) =>
      column === this.dateColumn || this.kept.includes(column) ? [] : (cells[column] ?? []),
    );
    const titles = head.filter((row) => row.number < number).flatMap((row) => row.cells);
    const named = [cells[this.dateColumn] ?? '', ...titles].find(
      (title) => subject.namesValues(title) && !roleOf(title),
    );
    this.valueHeader = [named ?? (subject.name === 'prices' ? 'price' : 'value'), unitIn(cells[day.first] ?? '')?.name]
      .filter(Boolean)
      .join(' ');
  }

  /** Undefined if the table is not of this kind. */
  static among(head: readonly Row[], subject: Subject, flags: Flags): DayRows | undefined {
    for (const row of head) {
      if (row.cells.some((cell) => /^\d/.test(cell) && dateIn(cell)) && row.cells.length >= 24) return undefined;
      const day = dayIn(row);
      if (day) return new DayRows(row, day, head, subject, flags);
    }
    return undefined;
  }

  get description(): string {
    return `a row for each day and a column for each ${this.day.minutes} minutes`;
  }

  unfold(row: Row): Row[] {
    const { number, cells } = row;
    const { first, starts, minutes, headedBy } = this.day;
    if (number < this.header.number) return [row];
    const [date = '', kept] = [cells[this.dateColumn], this.kept.map((column) => cells[column] ?? '')];
    if (cells.join() === this.header.cells.join())
      return [
        {
          number,
          cells: [
            timeRoleOf(date) === 'time' ? date : 'date',
            headedBy === 'ends' ? 'end' : 'time',
            this.valueHeader,
            ...kept,
          ],
        },
      ];
    const isLast = first + starts.length === this.header.cells.length;
    const values = cells.slice(first, isLast ? undefined : first + starts.length);
    if (!dateIn(date)) return [{ number, cells: [date, '', values.find(Boolean) ?? '', ...kept] }];
    if (!isLast && cells.slice(this.header.cells.length).some(Boolean)) throw this.overfull(row);
    return this.startsOn(row, values).flatMap((start, index, all) => {
      const value = values[index] ?? '';
      if (all.indexOf(start) < index && (!value || (isFiller(value) && hoursOfDay(date) !== 25))) return [];
      const [stamps, ends] = [clockText(start), clockText(start + minutes)];
      return { number, cells: [date, { stamps, ends, ranges: `${stamps}-${ends}` }[headedBy], value, ...kept] };
    });
  }

  private overfull({ number }: Row): ValidationError {
    return new ValidationError('unreadable', `row ${number}: has more values than its day has intervals`);
  }

  /** On the days when clocks change, some tables put the day's values in one run, so that the later ones move a column. */
  private startsOn(row: Row, values: readonly string[]): readonly number[] {
    const { starts, minutes } = this.day;
    const date = row.cells[this.dateColumn] ?? '';
    const hours = hoursOfDay(date);
    // Past the day's last hour, a 0 only fills the place. On a spring day it may be a value, if the skipped hour is a 0 too.
    const mayBeValues = ((hours === 23 && isFiller(values[CHANGE_MINUTE / minutes]) ? 24 : hours) * 60) / minutes;
    const filled = values.findLastIndex((value, index) => (index < mayBeValues ? value : !isFiller(value))) + 1;
    const usual = [...new Set(starts)].slice(0, DAY_MINUTES / minutes);
    const hasOwnColumns = new Set(starts).size < starts.length;
    const isChange = (start: number): boolean => start >= CHANGE_MINUTE && start < CHANGE_MINUTE + 60;
    if (hasOwnColumns || filled <= usual.length) {
      if (filled > starts.length) throw this.overfull(row);
      const isRun = !hasOwnColumns && hours === 23 && filled * minutes === 23 * 60 && values[CHANGE_MINUTE / minutes];
      if (!isRun || !this.isOnWallClock(row, date)) return hasOwnColumns ? starts : usual;
      return usual.filter((start) => !isChange(start));
    }
    if (hours !== 25 || filled * minutes !== 25 * 60) throw this.overfull(row);
    return [...usual.filter((start) => start < CHANGE_MINUTE + 60), ...usual.filter((start) => start >= CHANGE_MINUTE)];
  }

  /** Only a wall clock needs a twenty-fifth hour. Without one, a spring day of 23 may just as well lack its last. */
  private isOnWallClock({ number }: Row, date: string): boolean {
    if (this.day.starts.length * this.day.minutes > DAY_MINUTES) return true;
    const zone = this.flags.given.timeZone ?? zoneIn(this.header.cells[this.dateColumn] ?? '');
    if (zone !== undefined) return hoursOfDay(date, zone) === 23;
    const cause = `${quoted(date)} has 23 hours, either since clocks were put forward or since its last is missing or 0`;
    throw new ValidationError(
      'ambiguous',
      `row ${number}: ${cause}: give --time-zone ${WALL_CLOCK} or --time-zone normal`,
      ['timeZone'],
    );
  }
}
