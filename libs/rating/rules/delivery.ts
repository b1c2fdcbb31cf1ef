/** What an invoice says of the delivery that it bills. */
import { sumBy } from 'es-toolkit/math/sumBy';
import { z } from 'zod';
import { groupBy, kiloText, unique } from '#basics';
import { daysIn, endsYear, stintAt } from '#contracts/rules';
import { TAX_KINDS } from '#tariffs/rules';
import type { Bill } from './bill';
import type { RatedMonth } from './rating';
import { daysSchema, figure as kwh } from './totals';

export const deliverySchema = z.object({
  yearEnd: z.boolean(),
  tariff: z.string().describe('That of the last day.'),
  tariffTitle: z.string(),
  tariffVersions: z.array(z.string()).describe('The first month of each version that it was priced by.'),
  stints: z
    .array(daysSchema.extend({ tariff: z.string(), title: z.string(), kwh }))
    .optional()
    .describe('The days and the energy on each tariff, if the tariff changes within the period.'),
  delivery: daysSchema,
  energy: z
    .array(z.object({ month: z.string(), kwh, estimatedKwh: kwh, taxKind: z.enum(TAX_KINDS).optional() }))
    .describe("Each month's energy in the tariff's direction. Feed-in has no kind of tax."),
  estimatedKwh: kwh,
});

export type Delivery = z.infer<typeof deliverySchema>;

function kwhOf(months: readonly RatedMonth[], kind: 'wh' | 'estimatedWh' = 'wh'): string {
  return kiloText(sumBy(months, ({ determinants }) => determinants[kind]));
}

function stintsAmong(months: readonly RatedMonth[]): Delivery['stints'] {
  if (months[0]?.stint === months.at(-1)?.stint) return undefined;
  return [...groupBy(months, ({ stint }) => stint)].map(([stint, own]) => ({
    tariff: stint.tariff,
    title: own.at(-1)?.tariff.definition.title ?? '',
    from: daysIn(stint, own[0]?.month ?? '').from,
    through: daysIn(stint, own.at(-1)?.month ?? '').through,
    kwh: kwhOf(own),
  }));
}

export function deliveredIn({ rating: { contract }, months, period }: Bill): Delivery {
  return {
    yearEnd: endsYear(contract, period),
    tariff: stintAt(contract, period).tariff,
    tariffTitle: months.at(-1)?.tariff.definition.title ?? '',
    tariffVersions: unique(months.map(({ tariff }) => tariff.definition.from)),
    stints: stintsAmong(months),
    delivery: { from: daysIn(contract, months[0]?.month ?? period).from, through: daysIn(contract, period).through },
    energy: [...groupBy(months, ({ month }) => month)].map(([month, own]) => ({
      month,
      kwh: kwhOf(own),
      estimatedKwh: kwhOf(own, 'estimatedWh'),
      taxKind: own[0]?.tariff.definition.direction === 'consumption' ? own[0].terms.energyTax : undefined,
    })),
    estimatedKwh: kwhOf(months, 'estimatedWh'),
  };
}
