/** A company's month in sums. All but `accrued` are sums of issued documents, in which credit notes are negative. */
import { z } from 'zod';
import { type Decimal, type Money, money, sum, ZERO } from '#basics';
import type { Document } from '#invoicing/rules';
import { totalsSchema } from '#rating/rules';
import { ENERGY_TAX_CODE, MANUAL_CODE, TAX_KINDS } from '#tariffs/rules';

const amount = totalsSchema.shape.total;

const lineSumSchema = totalsSchema.shape.lines.element
  .pick({ code: true, description: true, unit: true, quantity: true, amount: true })
  .extend({ tariff: z.string() });

const sideSumsSchema = totalsSchema.extend({
  invoices: z.int(),
  creditNotes: z.int(),
  lines: z.array(lineSumSchema).describe('Without the energy tax, which `net` includes.'),
});

export const reportSchema = z.object({
  company: z.string(),
  name: z.string(),
  month: z.string(),
  by: z.enum(['period', 'issued']).describe("Whether `month` is the documents' period, or when they were issued."),
  sales: sideSumsSchema,
  revenue: amount.describe('The sum of `sales.lines`.'),
  energyTax: z
    .array(z.object({ month: z.string(), kind: z.enum(TAX_KINDS), kwh: z.string(), amount }))
    .describe('By month of delivery.'),
  selfBilled: sideSumsSchema.describe('What the company has self-billed for producers.'),
  accrued: z
    .object({
      lines: z.array(lineSumSchema),
      amount,
      contracts: z.int(),
      incomplete: z.int().describe('Contracts that lack hours this year, whose charges may change for that reason.'),
    })
    .describe('The year-end lines, without VAT, that would be invoiced if the year ended with the month.'),
});

export type LineSum = z.infer<typeof lineSumSchema>;
export type SideSums = z.infer<typeof sideSumsSchema>;
export type Report = z.infer<typeof reportSchema>;

type Format = (total: Decimal) => string;

/** Adds up the named fields of rows that share a key. The last row gives the other fields. */
class Tally<Row extends Record<Field, string>, Field extends string> {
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
  private readonly tax = new Tally<Report['energyTax'][number], 'kwh' | 'amount'>(
    ({ month, kind }) => `${month} ${kind}`,
    {
      kwh: String,
      amount: money,
    },
  );

  add(document: Document): void {
    (document.selfBilled ? this.selfBilled : this.sales).add(document);
    if (document.selfBilled) return;
    // The kWh are not taken from the lines, since exempt energy has no line and must be declared all the same.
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
