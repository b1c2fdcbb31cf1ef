/** A company's month or year in sums. All but `stands` and `accrued` are sums of issued documents, in which credit notes are negative. */
import { z } from 'zod';
import { Decimal, type Money, money, sum, ZERO } from '#basics';
import type { Document, LedgerEvent } from '#invoicing/rules';
import { totalsSchema } from '#rating/rules';
import { ENERGY_TAX_CODE, MANUAL_CODE, OUTAGE_CODE, ownValue, TAX_KINDS } from '#tariffs/rules';
import { Tally } from './tally';
import { TariffTally } from './tariff-tally';

const amount = totalsSchema.shape.total;

const lineSumSchema = totalsSchema.shape.lines.element
  .pick({ code: true, description: true, unit: true, quantity: true, amount: true })
  .extend({ tariff: z.string() });

const sideSumsSchema = totalsSchema.extend({
  invoices: z.int(),
  creditNotes: z.int(),
  lines: z.array(lineSumSchema).describe('Without the energy tax, which `net` includes.'),
});

const taxSchema = z.array(z.object({ month: z.string(), kind: z.enum(TAX_KINDS), kwh: z.string(), amount }));

export const reportSchema = z.object({
  company: z.string(),
  name: z.string(),
  month: z.string().describe('Or the year, in a report of one.'),
  by: z.enum(['period', 'issued']).describe("Whether `month` is the documents' period, or when they were issued."),
  sales: sideSumsSchema,
  revenue: amount.describe('The sum of `sales.lines`.'),
  energyTax: taxSchema.describe('By month of delivery.'),
  tariffs: z.array(
    z.object({
      tariff: z.string(),
      customers: z.int().describe('Those with more invoices than credit notes on it.'),
      kwh: z.string().describe('Drawn, or on a production tariff fed in.'),
      revenue: amount,
    }),
  ),
  stands: z
    .object({
      count: z.int(),
      difference: amount.describe('What they would have added, VAT included.'),
      energyTax: taxSchema.describe('It is due all the same, and is not part of the `energyTax` above.'),
    })
    .describe('The corrections that were not issued, less those that have been issued or judged anew since.'),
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

export function lineTally(): Tally<LineSum, 'quantity' | 'amount'> {
  return new Tally(({ tariff, code, unit }) => `${tariff} ${code} ${unit}`, { quantity: String, amount: money });
}

export function amountOf(rows: readonly { readonly amount: Money }[]): Money {
  return money(sum(rows.map(({ amount }) => amount)));
}

const SHARED_DESCRIPTIONS = { [MANUAL_CODE]: 'Manuella rader', [OUTAGE_CODE]: 'Avbrottsersättning' };

function taxTally(): Tally<Report['energyTax'][number], 'kwh' | 'amount'> {
  return new Tally(({ month, kind }) => `${month} ${kind}`, { kwh: String, amount: money });
}

class SideTally {
  private readonly counts = { invoice: 0, 'credit-note': 0 };
  private readonly lines = lineTally();
  private readonly rates = new Tally<Document['vatRates'][number], 'base' | 'vat'>(
    ({ percent }) => percent.padStart(2, '0'),
    { base: money, vat: money },
  );

  add({ kind, lines, vatRates }: Document): void {
    this.counts[kind]++;
    for (const { tariff, code, description, unit, quantity, amount } of lines) {
      if (code === ENERGY_TAX_CODE) continue;
      const shared = ownValue(SHARED_DESCRIPTIONS, code) ?? description;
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
  private readonly tax = taxTally();
  private readonly tariffs = new TariffTally();

  add(document: Document): void {
    (document.selfBilled ? this.selfBilled : this.sales).add(document);
    this.tariffs.add(document);
    if (document.selfBilled) return;
    // The kWh are not taken from the lines, since exempt energy has no line and must be declared all the same.
    for (const { month, kwh, taxKind: kind } of document.energy) {
      const lines = document.lines.filter((line) => line.code === ENERGY_TAX_CODE && line.month === month);
      if (kind) this.tax.add({ month, kind, kwh, amount: amountOf(lines) });
    }
  }

  get sums(): Pick<Report, 'sales' | 'revenue' | 'energyTax' | 'tariffs' | 'selfBilled'> {
    const sales = this.sales.sums;
    const tariffs = this.tariffs.rows.map((row) => ({
      ...row,
      revenue: amountOf(sales.lines.filter(({ tariff }) => tariff === row.tariff)),
    }));
    return {
      sales,
      revenue: amountOf(sales.lines),
      energyTax: this.tax.rows,
      tariffs,
      selfBilled: this.selfBilled.sums,
    };
  }
}

/** A stand that has ended is deducted, so that each counts for as long as it applies. */
export class StandTally {
  private count = 0;
  private difference = ZERO;
  private readonly tax = taxTally();

  add({ type, data }: LedgerEvent): void {
    if (type !== 'InvoiceStands' && type !== 'StandEnded' && type !== 'StandWithdrawn') return;
    const sign = type === 'InvoiceStands' ? 1 : -1;
    const signed = (figure: string): string => new Decimal(figure).times(sign).toString();
    this.count += sign;
    this.difference = sum([this.difference, signed(data.difference.owed)]);
    for (const row of data.difference.energyTax)
      this.tax.add({ ...row, kwh: signed(row.kwh), amount: signed(row.amount) });
  }

  get sums(): Report['stands'] {
    const energyTax = this.tax.rows.filter(({ kwh, amount: tax }) => kwh !== '0' || tax !== '0.00');
    return { count: this.count, difference: money(this.difference), energyTax };
  }
}
