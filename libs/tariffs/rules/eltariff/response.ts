/** An Eltariff response as real servers write it, which is looser than the schema. Fields that set no price are ignored. */
import { z } from 'zod';
import { Decimal, signedDecimal, text, ValidationError } from '#basics';
import { day, FIRST_YEAR, LAST_YEAR } from '#calendar';

const MAX_TARIFFS = 2000;
const MAX_COMPONENTS = 100;
const MAX_PERIODS = 50;
const MAX_DATES = 1000;

/** Why a tariff cannot be translated for certain. That leaves it out, and spares the response's other tariffs. */
export function unsupported(cause: string): ValidationError {
  return new ValidationError('unsupported', cause);
}

function optional<T>(schema: z.ZodType<T>): z.ZodType<T | undefined> {
  return z.preprocess((value) => (value === null || value === '' ? undefined : value), schema.optional());
}

function list<T>(schema: z.ZodType<T>, most: number): z.ZodType<T[]> {
  return optional(z.array(schema).max(most)).transform((items) => items ?? []);
}

const word = optional(z.string().trim().max(500));
/** It sets no price, so a tariff is not left out for its sake. */
const description = z
  .string()
  .transform((written) => written.slice(0, 2000))
  .catch('');
/** A server that counts in binary fractions writes 0.3 as 0.30000000000000004. */
const number = z.preprocess(
  (value) => (typeof value === 'number' ? new Decimal(value).toDecimalPlaces(10).toString() : value),
  signedDecimal,
);
/** Some write a date as its midnight. */
const date = z.preprocess(
  (value) => (typeof value === 'string' ? value.replace(/T00:00(:00(\.0+)?)?(Z|\+0[012]:00)?$/, '') : value),
  day,
);
/** Some write no limit as the year 1 or 9999. */
const limit = z.preprocess((value) => {
  const year = typeof value === 'string' && /^\d{4}-/.test(value) ? Number(value.slice(0, 4)) : FIRST_YEAR;
  return year < FIRST_YEAR || year > LAST_YEAR ? undefined : value;
}, optional(date));

const validPeriod = optional(z.object({ fromIncluding: limit, toExcluding: limit }));

const activePeriod = z.object({
  fromIncluding: z.string(),
  toExcluding: z.string(),
  calendarPatternReferences: optional(
    z.object({ include: list(z.string(), MAX_DATES), exclude: list(z.string(), MAX_DATES) }),
  ),
});

const recurringPeriod = z.object({ reference: word, frequency: word, activePeriods: list(activePeriod, MAX_PERIODS) });

const peakSettings = z.object({
  peakFunction: word,
  peakIdentificationPeriod: word,
  // In version 0.4.0 these two took its place.
  peakSelectionPeriod: word,
  peakResetPeriod: word,
  peakDuration: word,
  numberOfPeaksForAverageCalculation: optional(z.union([z.int(), z.string().regex(/^\d+$/).transform(Number)])),
});

export const componentSchema = z.object({
  name: word,
  description,
  type: word,
  reference: word,
  validPeriod,
  price: optional(z.object({ priceExVat: optional(number), currency: word })),
  unit: word,
  pricedPeriod: word,
  spotPriceSettings: optional(z.object({ multiplier: optional(number), currency: word })),
  peakIdentificationSettings: optional(peakSettings),
  recurringPeriods: list(recurringPeriod, MAX_PERIODS),
});

/** Before version 0.2 a fixed price was its own only component. */
const section = optional(
  z.looseObject({ description, costFunction: word, unit: word, components: list(z.looseObject({}), MAX_COMPONENTS) }),
);

export const eltariffSchema = z.looseObject({
  name: text(200),
  description,
  companyName: word,
  validPeriod,
  timeZone: word,
  direction: optional(
    z
      .string()
      .toLowerCase()
      .pipe(z.enum(['consumption', 'production'])),
  ),
  billingPeriod: word,
  fixedPrice: section,
  energyPrice: section,
  powerPrice: section,
});

export const patternSchema = z.object({ frequency: word, days: list(z.int(), 7), dates: list(date, MAX_DATES) });

/** Each tariff and pattern is checked only when it is used, so that a fault in one spares the rest. */
export const responseSchema = z.preprocess(
  (value) => {
    if (Array.isArray(value)) return { tariffs: value };
    return typeof value === 'object' && value && 'tariff' in value ? { ...value, tariffs: [value.tariff] } : value;
  },
  z.object({
    tariffs: z.array(z.unknown()).min(1, 'is empty').max(MAX_TARIFFS),
    calendarPatterns: list(z.looseObject({ reference: word, name: word }), MAX_DATES),
  }),
);

export type Eltariff = z.infer<typeof eltariffSchema>;
export type Component = z.infer<typeof componentSchema>;
export type RecurringPeriod = z.infer<typeof recurringPeriod>;
export type ActivePeriod = z.infer<typeof activePeriod>;
export type Patterns = z.infer<typeof responseSchema>['calendarPatterns'];
