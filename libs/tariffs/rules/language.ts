/** The tariff language: what a tariff file may say. */
import { z } from 'zod';
import { decimal, signedDecimal, text } from '#basics';
import { day, month, windowSchema } from '#calendar';
import { CHANNELS } from '#metering/rules';
import { multipleSchema, priceSchema } from './prices';

/** The parameters that every contract can state. A formula may name these, `business` and those that its tariff declares. */
export const PARAMETERS = ['subscribedKw', 'subscribedWinterKw', 'preliminaryKw', 'preliminaryWinterKw'] as const;
export type Parameter = (typeof PARAMETERS)[number];

export function isParameter(name: string): name is Parameter {
  return (PARAMETERS as readonly string[]).includes(name);
}

export const ENERGY_TAX_CODE = 'energy-tax';
export const MANUAL_CODE = 'manual';
export const OUTAGE_CODE = 'outage-compensation';

/** The lengths of time that a price can be for. */
export const PER = ['year', 'month', 'week', 'day', 'season'] as const;

const MAX_ENTRIES = 200;

export const slug = z
  .string()
  .max(80)
  .regex(/^[a-z0-9]+(-[a-z0-9]+)*$/, 'must be lower-case letters and digits, joined by hyphens');
const symbol = z.string().regex(/^[A-Za-z][A-Za-z0-9]{0,39}$/, 'must be a letter and then letters or digits');
const formula = z
  .union([z.string().max(500), z.number()], { error: 'must be a formula or a number' })
  .transform(String)
  .pipe(z.string());
const weight = decimal.pipe(z.string().regex(/^\d(\.\d{1,3})?$/, 'must be below 10, with at most three decimals'));
const prose = z.string().trim().min(1).max(2000);
const channel = z.enum(CHANNELS);
const windows = z.union([slug, z.array(slug).min(1).max(50)]);

export const area = z.string().regex(/^[A-Z][A-Z0-9]{1,9}$/, 'must be a bidding area such as SE3');

function section<Value extends z.ZodType>(
  key: z.ZodType<string, string>,
  value: Value,
): z.ZodRecord<z.ZodType<string, string>, Value> {
  return z
    .record(key, value)
    .refine((entries) => Object.keys(entries).length <= MAX_ENTRIES, `holds more than ${MAX_ENTRIES} entries`);
}

/** What a contract states of the parameters that its tariff declares. */
export const parametersSchema = section(symbol, decimal.pipe(z.string()));

const parameter = z.strictObject({
  description: text(200).describe("What a correction's reason calls it."),
  unit: text(20).optional(),
  default: decimal.pipe(z.string()).optional().describe('Without one, every contract must state the parameter.'),
});

const inWindows = {
  within: windows.optional().describe('Only the hours in this window, or in any of these.'),
  outside: windows.optional().describe('Only the hours in none of these windows.'),
};
const selecting = { of: channel, ...inWindows };

const measure = z.discriminatedUnion(
  'take',
  [
    z.strictObject({ take: z.literal('energy'), ...selecting }),
    z.strictObject({
      take: z.literal('peak'),
      ...selecting,
      top: z.int().min(1).max(31).optional().describe('The mean of this many highest.'),
      onePerDay: z.boolean().optional().describe('The highest are taken from different billing days.'),
      minutes: z.literal([15, 60]).optional().describe('Power is the mean over this long. 60 by default.'),
      weights: section(slug, weight)
        .optional()
        .describe('Hours in these windows count at a weight. The first window that holds an hour decides.'),
    }),
    z.strictObject({
      take: z.literal('hours'),
      ...selecting,
      above: formula,
      unless: z.literal('production-contract').optional().describe('Leaves out the days on which the point has one.'),
    }),
    z.strictObject({ take: z.literal('runs'), ...selecting, above: formula }),
    z.strictObject({
      take: z.literal('spot-value'),
      ...selecting,
      area,
      minutes: z.literal([15, 60]).optional().describe("With 60, each hour has the mean of its quarters' prices."),
    }),
    z.strictObject({ take: z.literal('spot-mean'), ...inWindows, area }),
  ],
  { error: 'must be energy, peak, hours, runs, spot-value or spot-mean' },
);

const NOT_A_DAY = 'must be first-day, last-day or a day that every year has, such as 12-31';

const line = z.strictObject({
  description: text(200).describe('What the invoice calls it.'),
  clause: prose.optional().describe('Where the price sheet says so.'),
  reading: prose.optional().describe('Where the sheet can be read two ways: the reading chosen, and why.'),
  code: slug.optional().describe("The line's code, if not its name. Lines may share a code."),
  quantity: formula.optional().describe('1 by default.'),
  unit: text(20).optional(),
  price: multipleSchema.optional().describe("The price, if not the one with the line's name."),
  per: z.enum(PER).optional().describe('The price is for that long, and is shared out by the days covered.'),
  season: windowSchema.shape.months.describe('With `per: season`: its months. The line applies only in those.'),
  on: z
    .union(
      [
        z.enum(['first-day', 'last-day']),
        z
          .string()
          .regex(/^\d\d-\d\d$/, NOT_A_DAY)
          .refine((date) => day.safeParse(`2025-${date}`).success, NOT_A_DAY),
      ],
      NOT_A_DAY,
    )
    .optional()
    .describe("Billed once, for the contract's first or last day, or for a day of each year such as 12-31."),
  when: formula.optional().describe('The line applies only in months where this holds.'),
  yearEnd: z.boolean().optional().describe("Billed once, on the contract's last invoice of the year."),
  settles: slug
    .optional()
    .describe("At year end, works this line's instalments out again on `quantity`, and bills the difference."),
  compensation: z.boolean().optional().describe('Paid to the producer, on a self-billed invoice.'),
  needsApproval: z.boolean().optional(),
});

const condition = z.strictObject({ that: formula, otherwise: text(300) });

const notice = z.strictObject({
  when: formula,
  text: text(300).describe('A name in braces, such as {P}, is filled in.'),
  at: z
    .enum(['hour', 'month-end', 'year-end'])
    .optional()
    .describe('How soon it can be judged. As soon as the hour is in, by default.'),
  oncePer: z.enum(['month', 'year']).optional(),
  costs: z.array(slug).max(20).optional().describe('The lines that say what it will cost.'),
});

const contracts = z.strictObject({
  requires: z.array(condition).max(20).optional().describe("Conditions on a contract's parameters."),
  bimonthly: z.boolean().optional().describe('A contract may ask for six invoices a year.'),
  quarterly: z.boolean().optional().describe('A contract may ask for four invoices a year.'),
  needsConsumptionContract: z.boolean().optional(),
  newSubscription: z
    .enum(['any-month', 'once-a-year', 'january'])
    .optional()
    .describe('When subscribedKw may change without an agreement.'),
  registerChangesBy: z
    .string()
    .regex(/^\d\d-\d\d$/, 'must be a date such as 11-30')
    .optional()
    .describe('A change registered after this day of the year before gives a notice.'),
});

export const tariffSchema = z.strictObject({
  company: slug,
  companyName: text(200),
  title: text(200),
  sheet: prose.optional().describe('The price sheet that this was written from.'),
  from: month.describe('The first month. A version holds until one with a later first month.'),
  through: month.optional().describe('The last month. Later months are held until another version is published.'),
  direction: z.enum(['consumption', 'production']),
  connection: z.enum(['low-voltage', 'high-voltage']).optional(),
  yearlyFees: z
    .enum(['twelfths', 'days'])
    .optional()
    .describe('How a yearly fee is shared out. By twelfths by default.'),
  parameters: section(symbol, parameter).optional().describe('Quantities that only a contract knows.'),
  windows: section(slug, windowSchema.extend({ reading: prose.optional() })).optional(),
  measures: section(symbol, measure)
    .optional()
    .describe("The billing determinants that are taken from each month's hours."),
  values: section(symbol, formula).optional().describe('Names for formulas.'),
  lastYear: section(symbol, z.strictObject({ of: formula, atFirst: z.enum(PARAMETERS) }))
    .optional()
    .describe("Values of the year before, fixed by this year's first invoice."),
  prices: section(slug, priceSchema).describe('SEK without VAT.'),
  lines: section(slug, line),
  contracts: contracts.optional(),
  offered: text(200).optional().describe('Who may have it, where readings cannot tell, as in "only to flats".'),
  suits: z
    .array(condition)
    .max(20)
    .optional()
    .describe("What a point's every month must meet for the tariff to be offered to it."),
  notices: section(slug, notice).optional(),
});

const amount = signedDecimal.pipe(z.string());
const kw = decimal.refine((written) => Number(written) <= 2_000_000, 'must be at most 2 000 000');
const terms = z.record(z.string(), z.unknown());

const example = z.strictObject({
  period: month.describe('The month of the invoice.'),
  contract: terms
    .optional()
    .describe("Fields as in a file of contracts. It is a business's, and starts with the period."),
  otherContract: z
    .partialRecord(z.enum(PARAMETERS), decimal)
    .optional()
    .describe("The parameters of the point's contract in the other direction."),
  hours: z
    .partialRecord(
      channel,
      section(
        z
          .string()
          .regex(/^(every|\d{4}-\d\d-\d\dT([01]\d|2[0-3]))$/, 'must be every, or an hour such as 2025-01-06T10'),
        kw,
      ),
    )
    .optional()
    .describe('The kW or kVAr of `every` hour, which is 0 by default, and of single hours in normal time.'),
  measures: section(month, section(symbol, amount))
    .optional()
    .describe('By month, the measures that the example states. The others are taken from its hours.'),
  lines: section(slug, amount).optional().describe('What these codes must come to, without VAT.'),
  net: amount.optional().describe('What all lines must come to, less compensation and without energy tax.'),
  held: z.enum(['missing-price', 'missing-terms']).optional().describe('Why the invoice must be held.'),
});

const writtenSchema = tariffSchema
  .partial()
  .extend({ examples: section(slug, example).optional().describe('Worked examples, which `tariffs test` checks.') });

/** What stands at the top is shared. Each entry of `tariffs` adds to its sections and overrides the rest. */
export const fileSchema = writtenSchema.extend({ tariffs: section(slug, writtenSchema) });

/** One version of a tariff, as it is stored. */
export const tariffDefinitionSchema = tariffSchema.extend({ id: z.string() });

export type TariffDefinition = z.infer<typeof tariffDefinitionSchema>;
export type Measure = z.infer<typeof measure>;
export type Example = z.infer<typeof example>;
export type LineRule = z.infer<typeof line>;
export type NoticeRule = z.infer<typeof notice>;
export type Direction = TariffDefinition['direction'];

/** A section's own entry. Names come from files, so `constructor` must find nothing. */
export function ownValue<T>(entries: Readonly<Record<string, T>> | undefined, name: string): T | undefined {
  return entries && Object.hasOwn(entries, name) ? entries[name] : undefined;
}

export function companyOf(tariffId: string): string {
  return tariffId.slice(0, tariffId.indexOf('/'));
}
