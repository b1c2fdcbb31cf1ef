import { memoized, present, quoted, ValidationError } from '#basics';
import type { Row } from '#tables/rules';
import { Notes } from '../reader';
import type { TimedTable } from '../table/timed-table';
import { type Claim, claimIn, conflictOf, describesPrices, type Wanted, within } from './claims';

/** A price with its currency or unit before it or after it. */
const WITH_UNIT = /^(€|[A-Z]{3} )?\s*(.*?\d)\s*(\p{L}[\p{L}/ ]{1,12}|€.{0,8})?$/su;

/** The one column of a table that has the prices that are wanted. */
export class PriceColumn {
  readonly column: number;
  private readonly otherAreas = new Notes();
  private readonly describing: Record<'area' | 'unit', number[]> = { area: [], unit: [] };
  private readonly expectFit = memoized((text: string) => {
    const conflict = conflictOf(claimIn(text), this.wanted);
    if (conflict) throw conflict;
    return true;
  });

  constructor(
    { layout, subject }: TimedTable,
    private readonly wanted: Wanted,
    fileName: string,
  ) {
    const { names, titles, sample } = layout;
    for (const [column, name] of names.entries()) {
      const role = describesPrices(name);
      if (role) this.describing[role].push(column);
    }
    // A header with no cells below it, such as `BZN|SE3`, speaks of the whole table.
    const isBare = (column: number): boolean => sample.every(({ cells }) => cells[column] === undefined);
    const values = layout.values.every(isBare) ? layout.values : layout.values.filter((column) => !isBare(column));
    const wider = [...titles.map(({ cells }) => cells.join(' ')), ...names.filter((_, column) => isBare(column))].map(
      claimIn,
    );
    wider.push({ text: fileName, areas: claimIn(fileName).areas, hasVat: false });
    const unclaimed = (claim: Claim): Claim => (this.describing.area.length > 0 ? { ...claim, areas: [] } : claim);
    const judged = values.map((column) => {
      const own = claimIn(names[column] ?? '');
      const conflict = within(own, wider.map(unclaimed))
        .map((claim) => conflictOf(claim, wanted))
        .find(Boolean);
      return { column, own, conflict };
    });
    const fitting = judged.filter(({ conflict }) => !conflict);
    if (fitting.length === 0) throw new ValidationError(judged.flatMap(({ conflict }) => conflict?.problems ?? []));
    // A column that names the area or the unit goes before one that only does not contradict them.
    const preferring = (some: typeof fitting, says: (claim: Claim) => unknown): typeof fitting =>
      some.some(({ own }) => says(own)) ? some.filter(({ own }) => says(own)) : some;
    const plain = preferring(fitting, ({ text }) => text.toLowerCase() === subject.plainHeader);
    const [first, second] = preferring(
      preferring(plain, ({ areas }) => areas.length),
      ({ currency }) => currency,
    );
    if (second && subject.column !== '') {
      const both = `${quoted(first?.own.text)} and ${quoted(second.own.text)}`;
      throw new ValidationError('ambiguous', `the columns ${both} may both be the price: choose one with --column`, [
        'column',
      ]);
    }
    this.column = present(first, 'a column').column;
  }

  get meanings(): [column: number, meaning: string][] {
    const described = Object.entries(this.describing).flatMap(([role, columns]) =>
      columns.map((column): [number, string] => [column, role]),
    );
    return [...described, [this.column, `the price of ${this.wanted.area}, in ${this.wanted.unit}`]];
  }

  get leftOut(): string[] {
    return [...this.otherAreas].map((area) => `the rows for ${area}`);
  }

  /** The row's price without its unit. Undefined if the row is for another area. */
  writtenIn({ cells }: Row): string | undefined {
    for (const column of this.describing.area) {
      const area = cells[column] ?? '';
      if (
        area === '' ||
        area === this.wanted.area ||
        claimIn(/^[1-4]$/.test(area) ? `SE${area}` : area).areas.includes(this.wanted.area)
      )
        continue;
      this.otherAreas.add(quoted(area));
      return undefined;
    }
    // The bare code of the currency fits öre too.
    for (const column of this.describing.unit) if (cells[column] !== 'SEK') this.expectFit(cells[column] ?? '');
    const cell = cells[this.column] ?? '';
    const [, before = '', number = cell, after = ''] = cell.length > 60 ? [] : (WITH_UNIT.exec(cell) ?? []);
    const unit = `${before}${after}`;
    if (!unit || !claimIn(unit).currency) return cell;
    this.expectFit(unit);
    return number;
  }

  noneFound(): ValidationError {
    const others = [...this.otherAreas].join(', ');
    return others
      ? new ValidationError('inconsistent', `has prices for ${others}, but --area is ${this.wanted.area}`)
      : new ValidationError('missing', 'holds no prices');
  }
}
