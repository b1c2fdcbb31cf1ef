/** Finds a table's header among its first rows, and says what each column is. */
import { quoted, ValidationError } from '#basics';
import {
  compact,
  dateIn,
  isTimeOfDay,
  isUnitsRow,
  normalized,
  NO_VALUE,
  type Row,
  splitUnit,
  timeRoleOf,
  unitIn,
} from '#tables/rules';
import { edgeIn, type Role, roleOf } from './words';

/** What a table of times is looked for as. */
export interface Subject {
  readonly name: 'readings' | 'prices';
  /** The plainest header of its values. */
  readonly plainHeader: string;
  readonly namesValues: (header: string) => boolean;
  /** The one column to read. An empty name stands for the first that fits. */
  readonly column?: string;
}

/** The column of a date, and that of its time of day if it has one of its own. */
export type TimeColumns = readonly [date: number, clock?: number];

export function timeText(cells: readonly string[], [date, clock]: TimeColumns): string {
  const text = cells[date] ?? '';
  return clock === undefined || text === '' ? text : `${dateIn(text) ?? text} ${cells[clock] || '?'}`;
}

export interface Layout {
  readonly header: Row;
  /** The headers, each with the unit from the row below if there is such a row. */
  readonly names: readonly string[];
  readonly titles: readonly Row[];
  /** The number of the last row before the data. */
  readonly lastHeadRow: number;
  /** The first row of data, and some more with it. */
  readonly first: Row;
  readonly sample: readonly Row[];
  readonly time: TimeColumns;
  /** Which end of the interval `time` is, if the header says. */
  readonly stamp?: 'start' | 'end';
  /** The columns of the interval's end, if the table has both a start and an end. */
  readonly end?: TimeColumns;
  readonly roles: Partial<Record<Role, number>>;
  readonly values: readonly number[];
}

const indexesOf = <T>(items: readonly T[], test: (item: T, index: number) => unknown): number[] =>
  items.flatMap((item, index) => (test(item, index) ? index : []));
const listed = ({ cells }: Row): string => cells.filter(Boolean).slice(0, 12).map(quoted).join(', ');

function valueColumns(names: readonly string[], { column, namesValues }: Subject): number[] {
  if (column) return indexesOf(names, (name) => normalized(name) === normalized(column));
  return indexesOf(names, (name) => namesValues(name) && !roleOf(name) && !timeRoleOf(name));
}

export function isHeader({ cells }: Row, subject: Subject): boolean {
  const values = valueColumns(cells, subject);
  return (
    !cells.some(dateIn) && values.length > 0 && cells.some((cell, index) => timeRoleOf(cell) ?? (index === 0 && !cell))
  );
}

function timeColumns(names: readonly string[], { cells }: Row): Pick<Layout, 'time' | 'stamp' | 'end'> | undefined {
  const isDated = (index: number): boolean => dateIn(cells[index] ?? '') !== undefined;
  const named = (role: string): number[] =>
    indexesOf(names, (name, index) => (timeRoleOf(name) ?? (hasClock(index) && edgeIn(name))) === role);
  const hasClock = (index: number): boolean =>
    (dateIn(cells[index] ?? '')?.length ?? Infinity) < (cells[index]?.length ?? 0);
  const columnsOf = (own: number[]): TimeColumns | undefined => {
    const clock = own.find((index) => isTimeOfDay(cells[index] ?? ''));
    const whole = own.find(hasClock);
    if (clock === undefined || (whole !== undefined && !/\b00:00(:00)?$/.test(cells[whole] ?? ''))) {
      const date = whole ?? own.find(isDated);
      return date === undefined ? undefined : [date];
    }
    const date = [...own, ...named('time'), ...named('start')].find(isDated);
    return date === undefined ? undefined : [date, clock];
  };
  const [start, end] = [columnsOf(named('start')), columnsOf(named('end'))];
  if (start) return { time: start, stamp: 'start', end };
  if (end) return { time: end, stamp: 'end' };
  const unnamed = indexesOf(names, (name, index) => isDated(index) && !roleOf(name));
  const time = columnsOf(named('time')) ?? (unnamed.length === 1 ? columnsOf(unnamed) : undefined);
  // A column that is named as a time but holds none is taken anyway, so that its first row gives a precise error.
  const [fallback] = [...named('start'), ...named('time'), ...named('end')];
  return time ? { time } : fallback === undefined ? undefined : { time: [fallback] };
}

function rolesOf(names: readonly string[], { cells }: Row): Layout['roles'] {
  const roles: Layout['roles'] = {};
  for (const [index, name] of names.entries()) {
    const role = roleOf(name);
    // A column such as "Anläggning" may hold a name or an address instead of an id.
    const isName =
      /^(anlaggning|facility|kayttopaikka)$/.test(compact(name)) && !/^(\S*\d\S*|[\d\s]+)$/.test(cells[index] ?? '');
    const isId = /(id|nr|nummer|number|tunnus|gsrn|ean)$/.test(compact(name));
    if (role && !isName && (roles[role] === undefined || isId)) roles[role] = index;
  }
  return roles;
}

/** Drops the columns that are named like readings but have no unit and hold a date or a word, unless all do. */
function holdingValues(columns: number[], names: readonly string[], { cells }: Row): number[] {
  const holding = columns.filter((index) => {
    const [name = '', cell = ''] = [names[index], cells[index]];
    const isText = dateIn(cell) !== undefined || (/^\p{L}{2}/u.test(cell) && !NO_VALUE.test(cell));
    return !isText || unitIn(name) !== undefined || /active/.test(compact(name));
  });
  return holding.length > 0 ? holding : columns;
}

/** The index of the header: the last likely one above the first row of data, or else just the row above that. */
function findHeader(head: readonly Row[], subject: Subject): number {
  const isData = ({ cells }: Row): boolean =>
    cells.some(dateIn) && cells.some((cell) => /^-?[\d., ]+$/.test(splitUnit(cell)[0]));
  const headers = indexesOf(head, (row) => isHeader(row, subject));
  const firstData = head.findIndex((row, index) => index > (headers[0] ?? 0) && isData(row));
  const [before, above] = [head[firstData - 1], firstData - 2];
  if (headers.length === 0)
    return before && isUnitsRow(before.cells) && above >= 0 ? above : Math.max(0, firstData - 1);
  const isFollowed = (index: number): boolean =>
    head.slice(index + 1, index + 3).some(({ cells }) => cells.some(dateIn));
  const named = headers.filter((index) => head[index]?.cells.some(timeRoleOf));
  return (
    (named.length > 0 ? named : headers).findLast((index) => index < firstData) ??
    headers.find(isFollowed) ??
    headers[0] ??
    0
  );
}

export function layoutOf(head: readonly Row[], subject: Subject): Layout {
  const at = findHeader(head, subject);
  const [header, below] = head.slice(at);
  if (!header) throw new ValidationError('missing', 'is empty');
  if (header.cells.some((cell) => cell.includes('\0')))
    throw new ValidationError('unsupported', 'is not text, nor an xlsx workbook');
  const refusal = (cause: string): Error => new ValidationError('missing', `row ${header.number}: ${cause}`);
  if (header.cells.some(dateIn)) throw refusal(`needs a header above it, such as start,${subject.plainHeader}`);
  const units = below && isUnitsRow(below.cells) ? below : undefined;
  const names = header.cells.map((name, index) => {
    const unit = units?.cells[index] ?? '';
    return compact(unit) && compact(name) !== compact(unit) ? `${name} ${unit}`.trim() : name;
  });
  const sample = head.slice(at + (units ? 2 : 1));
  const [first] = sample;
  const times = timeColumns(names, first ?? header);
  if (!times)
    throw refusal(
      `is not ${subject.name} in a format that Elnota knows: no column of times is among ${listed(header)}`,
    );
  const values = valueColumns(subject.column ? header.cells : names, subject);
  if (values.length === 0)
    throw refusal(`no column of ${subject.name} is among ${listed(header)}: name it with --column`);
  if (!first) throw refusal('has no rows below its header');
  const rows = { header, titles: head.slice(0, at), lastHeadRow: (units ?? header).number, first, sample };
  return { ...rows, names, ...times, roles: rolesOf(names, first), values: holdingValues(values, names, first) };
}

/** What a title row such as `Enhet;MWh` or `Mätpunkt: 7359…` says. */
export function fromTitles({ titles }: Layout, role: Role): string | undefined {
  const said = titles.flatMap(({ cells }) => {
    const parts = cells.join(':').replace(/^#/, '').split(':');
    const words = parts.map((part) => part.trim()).filter(Boolean);
    return words.filter((_, index) => index % 2 === 1 && roleOf(words[index - 1] ?? '') === role);
  });
  return said.find((value) => role !== 'point' || /^\S*\d\S*$/.test(value));
}
