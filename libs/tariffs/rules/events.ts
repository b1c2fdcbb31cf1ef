import { z } from 'zod';
import type { Month } from '#calendar';
import { type EventReference, EventType } from '#event-store/rules';
import type { TariffDefinition } from './language';

/** Tariffs, the energy tax and price base amounts share one stream: they change seldom, and a new store gets them all in one append. */
export const PRICES_STREAM = 'prices';

/** Whether it came with the program. `tariffs update` replaces only what did. */
export type Origin = 'shipped' | 'operator';

export const TariffPublished = new EventType<{ origin: Origin; tariff: TariffDefinition }>('TariffPublished');

export const taxRateSchema = z.object({
  from: z.string().describe('The first month.'),
  standard: z.string().describe('Öre per kWh.'),
  northernDeduction: z.string().describe('How many öre less the northern rate is.'),
});
export type TaxRate = z.infer<typeof taxRateSchema>;

export const EnergyTaxSet = new EventType<{ origin: Origin; rate: TaxRate }>('EnergyTaxSet');

export const baseAmountSchema = z.object({ year: z.int(), amount: z.string().describe('In SEK.') });
export type BaseAmount = z.infer<typeof baseAmountSchema>;

/** A year's price base amount (prisbasbelopp), which gives the least compensation for an outage. */
export const BaseAmountSet = new EventType<BaseAmount>('BaseAmountSet');

export function spotStream(area: string, month: Month): string {
  return `spot-${area}-${month}`;
}

/** All that is known of an area's month. It replaces the event before it. */
export interface SpotMonth {
  readonly area: string;
  readonly month: Month;
  /** For each quarter of an hour, in millionths of a krona per kWh. */
  readonly microSek: readonly (number | null)[];
}

/** The price of one hour or quarter, in millionths of a krona per kWh. */
export interface SpotPrice {
  readonly startMs: number;
  readonly minutes: 15 | 60;
  readonly microSek: number;
}

export interface ReferencedSpotMonth extends SpotMonth {
  readonly reference: EventReference;
}

export const SpotPricesImported = new EventType<SpotMonth>('SpotPricesImported');
