/** What to do when several columns have the same channel. Those for the rates of a time-of-use meter make it up together. */
import { groupBy, present, quoted, unique, ValidationError } from '#basics';
import type { Unit } from '#tables/rules';
import type { SeriesKind } from '../series/sample-buffer';
import type { TimedTable } from './timed-table';
import { meaningOf, namesValues, rateIn } from './words';

export interface Series {
  readonly column: number;
  /** Set if the column's header names its point. */
  readonly point?: string;
  readonly kind: SeriesKind;
  readonly unit: Unit;
  /** The row's quality says that the value is missing, whatever stands in the cell. */
  readonly isMissing: boolean;
  /** 0 if the row does not say. */
  readonly minutes: number;
  /** Set if it is the sum of several columns. */
  readonly rates?: {
    /** `scale` turns a column's values into the series' unit. */
    readonly parts: readonly { readonly column: number; readonly scale: number }[];
    /** The table leaves a rate empty outside its hours. In any other table, an empty rate makes the sum unknown. */
    readonly areSparse: boolean;
  };
}

function summed(rates: readonly Series[], { layout: { sample } }: TimedTable): Series {
  const first = present(rates[0], 'a rate');
  const parts = rates.map(({ column, unit }) => ({ column, scale: unit.factor / first.unit.factor }));
  const isFull = sample.some(({ cells }) => parts.every(({ column }) => cells[column]));
  return { ...first, rates: { parts, areSparse: !isFull && first.kind.measure !== 'register' } };
}

/** One series for each point, channel and measure: its only column, its total, or the sum of its rates. */
export function oneOfEach(all: readonly Series[], table: TimedTable): Series[] {
  const { names } = table.layout;
  const rateOf = ({ column }: Series): string | undefined => rateIn(names[column] ?? '');
  const alike = groupBy(all, ({ point, kind }) => `${point} ${kind.channel} ${kind.measure}`);
  return [...alike.values()].map((columns) => {
    const first = present(columns[0], 'a column');
    const wholes = columns.filter((series) => rateOf(series) === undefined);
    if (columns.length === 1 || table.subject.column === '') return first;
    if (wholes.length === 1) return present(wholes[0], 'a total');
    if (wholes.length === 0 && unique(columns.map(rateOf)).length === columns.length) return summed(columns, table);
    const both = (wholes.length > 0 ? wholes : columns)
      .slice(0, 2)
      .map(({ column }) => quoted(names[column]))
      .join(' and ');
    const remedy = 'choose the one that has all of it with --column, or add them up in a new column if each has a part';
    throw new ValidationError('ambiguous', `the columns ${both} are both ${first.kind.channel}: ${remedy}`, ['column']);
  });
}

/** A warning if `--column` has picked one rate from among several. */
export function loneRateWarning({ layout: { names, values }, subject }: TimedTable): string | undefined {
  const own = names[values[0] ?? -1] ?? '';
  if (!subject.column || !rateIn(own)) return undefined;
  const other = names.find(
    (name) =>
      name !== own && namesValues(name) && rateIn(name) && meaningOf(name).direction === meaningOf(own).direction,
  );
  return other && `${quoted(own)} is only one rate, beside ${quoted(other)}: without --column they are summed`;
}
