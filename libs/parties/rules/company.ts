import { z } from 'zod';
import { decimal, passesLuhn, text } from '#basics';
import { addDays, bankDayFrom, type Day } from '#calendar';
import { EventType } from '#event-store/rules';
import { validationSchema } from '#metering/rules';
import { slug } from '#tariffs/rules';
import { type Party, partyDetailsSchema, partySchema } from './party';

const DEFAULT_DAYS_TO_PAY = 30;

export const companyDetailsSchema = partyDetailsSchema.omit({ delivery: true, collective: true }).extend({
  id: slug,
  daysToPay: z.int().optional(),
  dueOnBankDay: z.boolean().optional().describe('Moves a due date on to the next day on which banks are open.'),
  minimumCorrection: z.string().optional().describe('An invoice stands if new readings raise it by less, with VAT.'),
  backBillingMonths: z.int().optional().describe("A consumer's invoice is not raised once its period is older."),
  numberPrefix: z.string().optional(),
  reviewLimitPercent: z
    .string()
    .optional()
    .describe("An invoice that departs from its contract's history by more than this waits for approval."),
  reviewLimitReason: z.string().optional().describe('Why the limit was last set.'),
  holdIncomplete: z.boolean().optional().describe('Holds an invoice while a party lacks what an e-invoice needs.'),
  holdSpikes: z.boolean().optional().describe('A spike makes its hour suspect, and does not only raise a notice.'),
  validation: validationSchema.optional().describe('The checks that have other thresholds, or are switched off.'),
  accounts: z.record(slug, z.string()).optional().describe('BAS accounts by line code, where they are not the usual.'),
});

export type Company = Readonly<z.infer<typeof companyDetailsSchema>>;

const { shape } = partyDetailsSchema;

function count(most: number): z.ZodOptional<z.ZodNullable<z.ZodType<number>>> {
  const asNumber = (value: unknown): unknown =>
    typeof value === 'string' && /^\d+$/.test(value) ? Number(value) : value;
  return z.preprocess(asNumber, z.int().min(0).max(most)).nullish();
}

/** A company's details as a user gives them. A field that is left out stays as it was, and a null clears it. */
export const companySchema = partySchema.extend({
  id: slug,
  phone: shape.phone.nullable(),
  outagePhone: shape.outagePhone.nullable(),
  website: shape.website.nullable(),
  complaints: shape.complaints.nullable(),
  message: shape.message.nullable(),
  logo: z.string().nullish().describe('A PNG image as a data URL.'),
  daysToPay: count(365),
  dueOnBankDay: z.boolean().nullish(),
  minimumCorrection: decimal.nullish(),
  backBillingMonths: count(1200),
  // A prefix has no full stop, because only the numbers of self-billed documents may have one.
  numberPrefix: text(20)
    .regex(/^[A-Za-z0-9_-]*[A-Za-z_-]$/, 'must be letters, digits, - and _, and not end in a digit')
    .nullish(),
  reviewLimitPercent: decimal.nullish(),
  reviewLimitReason: text(500).nullish(),
  holdIncomplete: z.boolean().nullish(),
  holdSpikes: z.boolean().nullish(),
  validation: validationSchema.nullish(),
  accounts: z.record(slug, z.coerce.string().regex(/^\d{4}$/, 'must be a BAS account of four digits')).nullish(),
});

export type CompanyInput = z.infer<typeof companySchema>;

export const COMPANIES_STREAM = 'companies';

/** Holds all of a grid company's details, not only those that changed. */
export const CompanyDescribed = new EventType<Company>('CompanyDescribed');

export function partyOf(company: Company): Party {
  const { name, orgNumber, vatNumber, address, bankgiro, reference, endpoint, fTax, seat } = company;
  const { email, phone, outagePhone, website, complaints, message, logo } = company;
  // prettier-ignore
  return {
    name, orgNumber, vatNumber, address, bankgiro, reference, endpoint, fTax, seat,
    email, phone, outagePhone, website, complaints, message, logo,
  };
}

export function dueDayOf({ daysToPay = DEFAULT_DAYS_TO_PAY, dueOnBankDay }: Company, issuedOn: Day): Day {
  const day = addDays(issuedOn, daysToPay);
  return dueOnBankDay ? bankDayFrom(day) : day;
}

/** The fields that a legal invoice needs and the grid company has not given. */
export function companyLacks(company: Party): string[] {
  return (['address', 'orgNumber', 'vatNumber', 'bankgiro'] as const).filter((field) => !company[field]);
}

/** Warns of numbers that fail their check digit, since a mistyped one would send every payment astray. */
export function doubtsAbout(company: Company): string[] {
  return (['orgNumber', 'bankgiro'] as const).flatMap((field) => {
    const written = company[field];
    return written && !passesLuhn(written) ? `${company.id}: the ${field} ${written} fails its check digit.` : [];
  });
}
