/** The lines and totals of a bill, in the form that a document gives them. */
import { z } from 'zod';
import { groupBy, money, roundToOre, sum } from '#basics';
import { CHANNELS } from '#metering/rules';
import { PER, TAX_KINDS } from '#tariffs/rules';

const amount = z.string().regex(/^-?\d+\.\d\d$/);
export const figure = z.string().regex(/^-?\d+(\.\d+)?$/);

export const daysSchema = z.object({ from: z.iso.date(), through: z.iso.date() });

const lineSchema = z.object({
  code: z.string(),
  description: z.string(),
  month: z.string().describe('The month that it is billed for.'),
  tariff: z.string().optional(),
  ...daysSchema.partial().shape,
  quantity: figure,
  unit: z.string(),
  unitPrice: figure.describe('Times the quantity, it gives the amount.'),
  amount,
  vatPercent: figure,
  listPrice: figure.optional().describe("The tariff's price, where only a share of it is billed."),
  per: z.enum(PER).optional().describe('What the list price is for.'),
  share: z.string().optional().describe('How much of that time is billed, as in `1/12`, `31/365` or `18/31 × 1/12`.'),
  yearEnd: z.literal(true).optional(),
  oneOff: z.literal(true).optional().describe("It is billed once, for the contract's first or last day."),
  spotMean: figure.optional().describe("The month's mean spot price that its quantity goes by, in SEK per kWh."),
  taxKind: z.enum(TAX_KINDS).optional(),
  outage: z
    .object({ from: z.string(), until: z.string(), annualCost: amount, minimum: amount.describe('Of each step.') })
    .optional()
    .describe('What a compensation for an outage was worked out from.'),
  hours: z
    .array(z.object({ at: z.string(), channel: z.enum(CHANNELS), power: figure }))
    .optional()
    .describe('The hours that decided the quantity, with their kW or kVAr.'),
});

export const totalsSchema = z.object({
  lines: z.array(lineSchema),
  net: amount,
  vatRates: z.array(z.object({ percent: figure, base: amount, vat: amount })),
  vat: amount,
  total: amount,
});

export type DocumentLine = z.infer<typeof lineSchema>;
export type Totals = z.infer<typeof totalsSchema>;

const NO_TOTALS: Totals = { lines: [], net: '0.00', vatRates: [], vat: '0.00', total: '0.00' };

/** VAT is rounded once for each rate. */
export function totalsOf(lines: DocumentLine[]): Totals {
  if (lines.length === 0) return NO_TOTALS;
  const rates = [...groupBy(lines, ({ vatPercent }) => vatPercent)].map(([percent, atRate]) => {
    const base = sum(atRate.map((line) => line.amount));
    return { percent, base, vat: roundToOre(base.times(`${percent}e-2`)) };
  });
  const [net, vat] = [sum(rates.map(({ base }) => base)), sum(rates.map((rate) => rate.vat))];
  const vatRates = rates.map((rate) => ({ percent: rate.percent, base: money(rate.base), vat: money(rate.vat) }));
  return { lines, net: money(net), vatRates, vat: money(vat), total: money(net.plus(vat)) };
}
