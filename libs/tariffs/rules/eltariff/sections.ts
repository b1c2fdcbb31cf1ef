/** Fees, written out in the tariff language. */
import { addDays, type Day, firstDayOf, lastDayOf, monthNumber, monthOf, type Window } from '#calendar';
import type { Direction, LineRule, Measure } from '../language';
import { NEVER } from './energy-prices';
import { type Days, type Fee, feesDuring, isFree, type UnnamedMeasure } from './fee';
import { unsupported } from './response';
import { isFirst, monthsOf } from './validity';
import { type Hours, union } from './windows';

/** Lower case, accents dropped, and every other run of signs a hyphen. */
export function slugOf(name: string): string {
  const plain = name.normalize('NFKD').replace(/\p{M}/gu, '').toLowerCase();
  return plain.replace(/[^a-z0-9]+/g, '-').replace(/^-|-$/g, '');
}

/** Adds an entry under a name that is free, unless an equal one may be shared. */
function named<T>(entries: Record<string, T>, stem: string, value: T, joint: string, shared: boolean): string {
  const equal = shared && Object.keys(entries).find((name) => JSON.stringify(entries[name]) === JSON.stringify(value));
  if (equal) return equal;
  let name = stem;
  for (let count = 2; Object.hasOwn(entries, name); count++) name = `${stem}${joint}${count}`;
  entries[name] = value;
  return name;
}

/** The days of a season's first and last months that are not its own. */
function daysBeside({ from, until }: Days): Day[] {
  const days: Day[] = [];
  for (let day = firstDayOf(monthOf(from)); day < from; day = addDays(day, 1)) days.push(day);
  for (let day = until; !isFirst(until) && day <= lastDayOf(monthOf(until)); day = addDays(day, 1)) days.push(day);
  return days;
}

/** The sections of one version. */
export class Sections {
  readonly windows: Record<string, Window> = {};
  readonly measures: Record<string, Measure> = {};
  readonly prices: Record<string, string> = {};
  readonly lines: Record<string, LineRule> = {};

  constructor(fees: readonly Fee[], version: Days, direction: Direction) {
    const holding = feesDuring(fees, version);
    for (const fee of holding) {
      const isAlone = holding.every((other) => other === fee || other.code !== fee.code || isFree(other));
      const stem = isAlone ? fee.code : slugOf(`${fee.code} ${fee.reference ?? ''}`.slice(0, 60));
      const compensation = direction === 'production' && fee.price.startsWith('-');
      const name = named(this.prices, stem, compensation ? fee.price.slice(1) : fee.price, '-', false);
      const description = fee.name.replace(/[\s\p{Cc}]+/gu, ' ').slice(0, 200);
      this.lines[name] = {
        description: description.trim() || fee.code,
        clause: `${fee.place}${fee.reference === undefined ? '' : `, reference ${fee.reference}`}`,
        code: name === fee.code ? undefined : fee.code,
        quantity: this.quantityOf(fee, name),
        unit: fee.unit,
        per: fee.per,
        when: fee.isSeason ? `inMonths(${monthsOf(fee).map(monthNumber).join(', ')})` : undefined,
        compensation: compensation || undefined,
      };
    }
    const isTransfer = ({ code }: Fee): boolean => code === 'transfer';
    if (fees.some(isTransfer) && !holding.some(isTransfer)) {
      this.prices.transfer = '0';
      this.lines.transfer = { description: 'transfer', clause: 'No energy price is known.', when: NEVER };
    }
  }

  private quantityOf(fee: Fee, line: string): string | undefined {
    const beside = daysBeside(fee);
    if (!fee.measure && beside.length > 0)
      throw unsupported(`${fee.place}: a fixed fee can change only on the first of a month`);
    const outside =
      beside.length > 0 ? this.windowNames([{ clock: 'normal', on: beside }], `${line}-not-valid`) : undefined;
    const own = fee.measure && this.measureName(fee.measure, line, outside);
    const free = fee.free && `${fee.free.share} * ${this.measureName(fee.free.measure, line, outside)}`;
    return own && free ? `excess(${own}, ${free})` : own;
  }

  private windowNames(hours: Hours, stem: string): string[] {
    return (hours === 'always' ? [{ clock: 'normal' }] : hours).map((window) =>
      named(this.windows, stem, window, '-', true),
    );
  }

  private measureName(
    { of, hours, how, weighted }: UnnamedMeasure,
    line: string,
    outside: string[] | undefined,
  ): string {
    // The first window that holds an hour decides its weight, so the full weight comes first.
    const weights = weighted && [
      ...this.windowNames(hours, line).map((name) => [name, '1'] as const),
      ...this.windowNames(weighted.hours, `${line}-reduced`).map((name) => [name, weighted.weight] as const),
    ];
    const isFirstOfName = ([name]: readonly string[], at: number): boolean =>
      weights?.findIndex(([other]) => other === name) === at;
    const all = union([hours, weighted?.hours ?? []]);
    const measure = {
      ...how,
      of,
      within: all === 'always' ? undefined : this.windowNames(all, line),
      outside,
      ...(weights && { weights: Object.fromEntries(weights.filter(isFirstOfName)) }),
    };
    const symbol = of === 'reactiveImport' ? 'Q' : { energy: 'E', peak: 'P', 'spot-value': 'V' }[how.take];
    return named(this.measures, symbol, measure, '', true);
  }
}
