/** What an invoice tells the customer besides what it bills. None of it changes an amount. */
import { z } from 'zod';
import { kiloText } from '#basics';
import { addMonths, type Day, hoursIn, latest, type Month, monthOf } from '#calendar';
import { type Contract, spanIn } from '#contracts/rules';
import type { EventReference } from '#event-store/rules';
import { type MeterInUse, meterInUseSchema } from '#metering/rules';
import type { Bill } from '#rating/rules';
import { priceChangeSchema, priceChangesFrom } from './price-changes';

const HOURS_OF_YEAR = 365 * 24;

export const particularsSchema = z.object({
  gridArea: z.string().optional(),
  meters: z.array(meterInUseSchema).optional(),
  expectedAnnualKwh: z.string().optional(),
  earlierEnergy: z
    .array(z.object({ month: z.string(), kwh: z.string(), estimatedKwh: z.string() }))
    .optional()
    .describe('Those of the twelve months before the period that another system billed.'),
  priceChanges: z.array(priceChangeSchema).optional().describe('Published prices that are yet to come.'),
});
export type Particulars = z.infer<typeof particularsSchema>;

/** What is known of a contract's facility in a period. */
export interface Facility {
  readonly gridArea?: string;
  readonly addressPin?: EventReference;
  readonly meters: MeterInUse[];
  /** The sum of those of the eleven months before the period that have all their hours. */
  readonly metered: { readonly hours: number; readonly wh: number };
  readonly takenOver: readonly { readonly month: Month; readonly wh: number; readonly estimated_wh: number }[];
}

/** The last twelve months' energy. Until those are known it is the contract's figure, or else what is known scaled up. */
function expectedAnnualKwh(contract: Contract, { period, months }: Bill, { metered }: Facility): string {
  const hours = metered.hours + hoursIn(spanIn(contract, period));
  const wh = months.reduce(
    (all, { month, determinants }) => all + (month === period ? determinants.wh : 0),
    metered.wh,
  );
  if (hours < HOURS_OF_YEAR && contract.expectedAnnualKwh !== undefined) return contract.expectedAnnualKwh;
  return String(Math.round((wh / 1000) * Math.max(1, HOURS_OF_YEAR / hours)));
}

const unlessEmpty = <T>(items: T[]): T[] | undefined => (items.length > 0 ? items : undefined);

export function particularsOf(bill: Bill, facility: Facility, issuedOn: Day): Particulars {
  const { contract, inputs } = bill.rating;
  const earlier = facility.takenOver.map(({ month, wh, estimated_wh }) => {
    return { month, kwh: kiloText(wh), estimatedKwh: kiloText(estimated_wh) };
  });
  const first = latest(addMonths(bill.period, 1), monthOf(issuedOn));
  return {
    gridArea: facility.gridArea,
    meters: unlessEmpty(facility.meters),
    expectedAnnualKwh: expectedAnnualKwh(contract, bill, facility),
    earlierEnergy: unlessEmpty(earlier),
    priceChanges: unlessEmpty(priceChangesFrom(first, contract, inputs.prices)),
  };
}
