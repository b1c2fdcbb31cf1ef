import { z } from 'zod';
import { messageOf, money, sum, ZERO } from '#basics';
import type { Month } from '#calendar';
import type { Contract } from '#contracts/rules';
import { chargeOf, lineOf, type RatedMonth, Rating, type RatingInputs, totalsSchema } from '#rating/rules';
import { owed, sek } from './what-if';

const accrualSchema = z.object({
  soFar: sek.describe('If the contract had ended with the last month that has readings.'),
  atYearEnd: sek.describe("On the year's last invoice, if no later hour adds anything."),
});

const accruedLineSchema = totalsSchema.shape.lines.element
  .pick({ code: true, description: true, quantity: true, unit: true, hours: true })
  .extend(accrualSchema.shape);

const contractForecastSchema = accrualSchema.extend({
  contract: z.string(),
  customer: z.string(),
  point: z.string(),
  tariff: z.string(),
  through: z.string().describe('The last month that has readings.'),
  billedIn: z.string().describe("The month of the year's last invoice."),
  lines: z.array(accruedLineSchema),
});

export const forecastSchema = accrualSchema.extend({
  year: z.int(),
  contracts: z.array(contractForecastSchema).describe('The highest first.'),
  leftOut: z
    .array(z.object({ contract: z.string(), reason: z.string() }))
    .describe('Contracts whose year end cannot be worked out, and which are in no total.'),
});

type Accrual = z.infer<typeof accrualSchema>;
type AccruedLine = z.infer<typeof accruedLineSchema>;
export type Forecast = z.infer<typeof forecastSchema>;
export type ContractForecast = Forecast['contracts' | 'leftOut'][number];

export function totalOf(accruals: readonly Accrual[]): Accrual {
  return {
    soFar: money(sum(accruals.map(({ soFar }) => soFar))),
    atYearEnd: money(sum(accruals.map(({ atYearEnd }) => atYearEnd))),
  };
}

function accruedLines(now: RatedMonth, end: RatedMonth, waived: readonly string[]): AccruedLine[] {
  return end.tariff.lines
    .filter(({ yearEnd, code }) => yearEnd && !waived.includes(code))
    .flatMap((line): AccruedLine[] => {
      const lineNow = now.tariff.lines.find(({ name }) => name === line.name);
      const charges = [lineNow && chargeOf(now, lineNow), chargeOf(end, line)];
      const shown = charges.find((charge) => charge && !charge.amount.isZero());
      if (!shown) return [];
      const { code, description, quantity, unit, hours } = lineOf(shown, true);
      const [soFar = '', atYearEnd = ''] = charges.map((charge) => money(charge ? owed(charge) : ZERO));
      return [{ code, description, quantity, unit, hours, soFar, atYearEnd }];
    });
}

/** The year-end lines that a stint's hours have run up, without VAT. */
export function accrued(
  inputs: RatingInputs,
  stint: Contract,
  [through, billedIn]: readonly [Month, Month],
  waived: readonly string[],
): ContractForecast {
  const { id: contract, customer, meteringPoint: point, tariff } = stint;
  const rating = new Rating(inputs);
  try {
    const lines = accruedLines(rating.scopeOf(through, stint), rating.scopeOf(billedIn, stint), waived);
    const reason = rating.unknowns.terms ?? rating.unknowns.listedPrices;
    return reason
      ? { contract, reason }
      : { contract, customer, point, tariff, through, billedIn, ...totalOf(lines), lines };
  } catch (error) {
    return { contract, reason: messageOf(error) };
  }
}
