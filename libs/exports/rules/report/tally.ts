import { type Decimal, sum, ZERO } from '#basics';

type Format = (total: Decimal) => string;

/** Adds up the named fields of rows that share a key. The last row gives the other fields. */
export class Tally<Row extends Record<Field, string>, Field extends string> {
  private readonly byKey = new Map<string, { row: Row; sums: Decimal[] }>();
  private readonly fields: [Field, Format][];

  constructor(
    private readonly keyOf: (row: Row) => string,
    formats: Readonly<Record<Field, Format>>,
  ) {
    this.fields = Object.entries(formats) as [Field, Format][];
  }

  add(row: Row): void {
    const key = this.keyOf(row);
    const before = this.byKey.get(key)?.sums;
    this.byKey.set(key, { row, sums: this.fields.map(([name], index) => sum([row[name], before?.[index] ?? ZERO])) });
  }

  /** In the order of their keys. */
  get rows(): Row[] {
    const sorted = [...this.byKey].sort(([a], [b]) => (a < b ? -1 : 1));
    return sorted.map(([, { row, sums }]) => ({
      ...row,
      ...Object.fromEntries(this.fields.map(([name, format], index) => [name, format(sums[index] ?? ZERO)])),
    }));
  }
}
