/** A company's month in sums. All but `accrued` are sums of issued documents, credit notes with their minus. */
import { type Decimal, type Money, money, sum } from '#basics';
import type { Month } from '#calendar';
import type { Document } from '#invoicing/rules';
import { ENERGY_TAX_CODE, MANUAL_CODE, type TaxKind } from '#tariffs/rules';

export interface LineSum {
  readonly tariff: string;
  readonly code: string;
  readonly description: string;
  readonly unit: string;
  readonly quantity: string;
  readonly amount: Money;
}

/** The documents of one direction: the company's sales, or what it has self-billed for producers. */
export interface SideSums {
  readonly invoices: number;
  readonly creditNotes: number;
  /** Without the energy tax. */
  readonly lines: readonly LineSum[];
  readonly vatRates: Document['vatRates'];
  /** With the energy tax. */
  readonly net: Money;
  readonly vat: Money;
  readonly total: Money;
}

export interface TaxSum {
  /** Of delivery. */
  readonly month: Month;
  readonly kind: TaxKind;
  readonly kwh: string;
  readonly amount: Money;
}

export interface Accrued {
  readonly lines: readonly LineSum[];
  readonly amount: Money;
  readonly contracts: number;
  /** Contracts that lack hours this year, whose charges may yet change for that reason. */
  readonly incomplete: number;
}

export interface Report {
  readonly company: string;
  readonly name: string;
  readonly month: Month;
  /** Whether `month` is the documents' period, or when they were issued. */
  readonly by: 'period' | 'issued';
  readonly sales: SideSums;
  /** The sum of `sales.lines`. */
  readonly revenue: Money;
  readonly energyTax: readonly TaxSum[];
  readonly selfBilled: SideSums;
  /** The year-end lines, without VAT, that would be invoiced if the year ended with the month. */
  readonly accrued: Accrued;
}

/** Adds up the named fields of rows that share a key. The last row gives the other fields. */
class Tally<Row extends Record<Field, string>, Field extends string> {
  private readonly byKey = new Map<string, { row: Row; sums: Decimal[] }>();

  constructor(
    private readonly keyOf: (row: Row) => string,
    private readonly fields: Readonly<Record<Field, (total: Decimal) => string>>,
  ) {}

  add(row: Row): void {
    const before = this.byKey.get(this.keyOf(row))?.sums;
    const sums = this.names.map((name, index) => sum([row[name], before?.[index] ?? '0']));
    this.byKey.set(this.keyOf(row), { row, sums });
  }

  /** In the order of their keys. */
  get rows(): Row[] {
    return [...this.byKey]
      .sort(([a], [b]) => (a < b ? -1 : 1))
      .map(([, { row, sums }]) => ({
        ...row,
        ...Object.fromEntries(this.names.map((name, index) => [name, this.fields[name](sums[index] ?? sum([]))])),
      }));
  }

  private get names(): Field[] {
    return Object.keys(this.fields) as Field[];
  }
}

export function lineTally(): Tally<LineSum, 'quantity' | 'amount'> {
  return new Tally(({ tariff, code, unit }) => `${tariff} ${code} ${unit}`, { quantity: String, amount: money });
}

export function amountOf(rows: readonly { readonly amount: Money }[]): Money {
  return money(sum(rows.map(({ amount }) => amount)));
}

class SideTally {
  private readonly counts = { invoice: 0, 'credit-note': 0 };
  private readonly lines = lineTally();
  private readonly rates = new Tally<Document['vatRates'][number], 'base' | 'vat'>(
    ({ percent }) => percent.padStart(2, '0'),
    { base: money, vat: money },
  );

  add({ kind, tariff, lines, vatRates }: Document): void {
    this.counts[kind]++;
    for (const { code, description, unit, quantity, amount } of lines) {
      if (code === ENERGY_TAX_CODE) continue;
      const shared = code === MANUAL_CODE ? 'Manuella rader' : description;
      this.lines.add({ tariff, code, description: shared, unit, quantity, amount });
    }
    for (const rate of vatRates) this.rates.add(rate);
  }

  get sums(): SideSums {
    const vatRates = this.rates.rows.reverse();
    const [net, vat] = [sum(vatRates.map(({ base }) => base)), sum(vatRates.map((rate) => rate.vat))];
    return {
      invoices: this.counts.invoice,
      creditNotes: this.counts['credit-note'],
      lines: this.lines.rows,
      vatRates,
      net: money(net),
      vat: money(vat),
      total: money(net.plus(vat)),
    };
  }
}

/** Takes any number of documents, and keeps only their sums. */
export class DocumentTally {
  private readonly sales = new SideTally();
  private readonly selfBilled = new SideTally();
  private readonly tax = new Tally<TaxSum, 'kwh' | 'amount'>(({ month, kind }) => `${month} ${kind}`, {
    kwh: String,
    amount: money,
  });

  add(document: Document): void {
    (document.selfBilled ? this.selfBilled : this.sales).add(document);
    if (document.selfBilled) return;
    // The kWh are not the lines': exempt energy has no line, and must be declared all the same.
    for (const { month, kwh, taxKind: kind } of document.energy) {
      const lines = document.lines.filter((line) => line.code === ENERGY_TAX_CODE && line.month === month);
      if (kind) this.tax.add({ month, kind, kwh, amount: amountOf(lines) });
    }
  }

  get sums(): Pick<Report, 'sales' | 'revenue' | 'energyTax' | 'selfBilled'> {
    const sales = this.sales.sums;
    return { sales, revenue: amountOf(sales.lines), energyTax: this.tax.rows, selfBilled: this.selfBilled.sums };
  }
}
