/** What to do when several columns have the same channel. Those for the rates of a time-of-use meter make it up together. */
import { groupBy, present, quoted, unique, ValidationError } from '#basics';
import type { Unit } from '#tables/rules';
import type { SeriesKind } from '../series/sample-buffer';
import type { TimedTable } from './timed-table';
import { meaningOf, namesTotalOf, namesValues, rateIn } from './words';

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
    readonly parts: readonly Part[];
    /** The table leaves a rate empty outside its hours. In any other table, an empty rate makes the sum unknown. */
    readonly areSparse: boolean;
  };
  /** Set if it is a total of energy. These are the rates beside it, none of which can be more than it. */
  readonly totalOf?: readonly Part[];
}

interface Part {
  readonly column: number;
  /** It turns the column's values into the series' unit. */
  readonly scale: number;
}

export const isBlank = (cell = ''): boolean => /^[-–]?$/.test(cell);

const partsOf = (rates: readonly Series[], whole: Series): Part[] =>
  rates.map(({ column, unit }) => ({ column, scale: unit.factor / whole.unit.factor }));

function summed(rates: readonly Series[], { layout: { sample } }: TimedTable): Series {
  const first = present(rates[0], 'a rate');
  const full = sample.filter(({ cells }) => rates.every(({ column }) => !isBlank(cells[column])));
  const areSparse = full.length < sample.length / 10 && first.kind.measure !== 'register';
  return { ...first, rates: { parts: partsOf(rates, first), areSparse } };
}

export function bothOfOneChannel(names: readonly (string | undefined)[], cause: string): ValidationError {
  const remedy = 'choose the one that has all of it with --column, or add them up in a new column if each has a part';
  return new ValidationError('ambiguous', `the columns ${names.map(quoted).join(' and ')} ${cause}: ${remedy}`, [
    'column',
  ]);
}

/** One series for each point, channel and measure: its only column, its total, or the sum of its rates. */
export function oneOfEach(all: readonly Series[], table: TimedTable): Series[] {
  const { names, sample } = table.layout;
  const nameOf = ({ column }: Series): string => names[column] ?? '';
  const rateOf = (series: Series): string | undefined => rateIn(nameOf(series));
  const alike = groupBy(all, ({ point, kind }) => `${point} ${kind.channel} ${kind.measure}`);
  return [...alike.values()].map((columns) => {
    const first = present(columns[0], 'a column');
    if (columns.length === 1 || table.subject.column === '') return first;
    const [rates, wholes] = [columns.filter(rateOf), columns.filter((series) => !rateOf(series))];
    const total = wholes.length === 1 ? wholes.find((one) => namesTotalOf(nameOf(one), rates.map(nameOf))) : undefined;
    const isUnused = total && rates.length > 1 && sample.every(({ cells }) => isBlank(cells[total.column]));
    if (total && !isUnused)
      return total.kind.measure === 'energy' ? { ...total, totalOf: partsOf(rates, total) } : total;
    if ((isUnused ?? wholes.length === 0) && unique(rates.map(rateOf)).length === rates.length)
      return summed(rates, table);
    throw bothOfOneChannel([...wholes, ...rates].slice(0, 2).map(nameOf), `are both ${first.kind.channel}`);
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
