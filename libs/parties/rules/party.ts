/** A customer or a grid company, as an invoice names it. */
import { z } from 'zod';
import { text } from '#basics';

function like(form: RegExp, example: string): z.ZodString {
  return text(60).regex(form, `must be written like ${example}`);
}

const address = z.object({
  street: text(200),
  postalCode: like(/^[A-Za-z0-9 -]{2,12}$/, '532 30'),
  city: text(100),
  country: text(60)
    .toUpperCase()
    .regex(/^[A-Z]{2}$/, 'must be two letters, such as SE'),
});

export const postalAddressSchema = z.object({ careOf: text(200).optional(), ...address.shape });

const phone = text(40).regex(/^\+?[\d ()/–-]{5,}$/, 'must be written like 0511-123 45');

export const partyDetailsSchema = z.object({
  name: text(200),
  orgNumber: like(/^[A-Za-z0-9][A-Za-z0-9 +.-]{4,19}$/, '556000-0001').optional(),
  vatNumber: like(/^[A-Za-z]{2}[A-Za-z0-9 .+*-]{2,18}$/, 'SE556000000101').optional(),
  address: postalAddressSchema.optional(),
  bankgiro: like(/^\d{3,4}[- ]?\d{4}$/, '5050-1055')
    .optional()
    .describe('Where the party is paid: a grid company by its customers, and a producer for its compensation.'),
  reference: text(100).optional().describe('What the party wants its invoices marked with.'),
  endpoint: like(/^\d{4}:\S{1,50}$/, '0088:7300000000004')
    .optional()
    .describe('Its Peppol address, if that is not its organisation number.'),
  fTax: z.boolean().optional().describe('Whether it is approved for F-tax.'),
  seat: text(100).optional().describe("Where a limited company's board has its seat."),
  email: text(254)
    .regex(/^[^\s@,;<>]+@[^\s@,;<>]+\.[^\s@,;<>]+$/, 'must be one address, written like namn@exempel.se')
    .optional(),
  delivery: z.enum(['peppol', 'email', 'post']).optional().describe('How a customer wants its documents.'),
  collective: z.boolean().optional().describe('Whether a customer pays by statement.'),
  phone: phone.optional(),
  outagePhone: phone.optional().describe("A grid company's number for reporting an outage."),
  website: text(200).optional(),
  complaints: text(300).optional().describe("Where a grid company's customers can complain."),
  message: text(300).optional().describe("A grid company's message on every document."),
  logo: z.string().optional().describe("The id of a grid company's logo."),
});

export type Party = Readonly<z.infer<typeof partyDetailsSchema>>;

/** A spreadsheet gives a field that has only digits as a number. */
export function orNumber(field: z.ZodString): z.ZodType<string> {
  return z.preprocess((value) => (Number.isSafeInteger(value) ? String(value) : value), field);
}

/** An address as a user gives it. */
export const addressSchema = z.strictObject({
  ...address.shape,
  postalCode: orNumber(address.shape.postalCode),
  country: address.shape.country.nullish().transform((country) => country ?? 'SE'),
});

export const postalAddressInput = addressSchema.extend({
  careOf: text(200)
    .nullable()
    .transform((careOf) => careOf?.replace(/^c\/o +/i, ''))
    .optional(),
});

const { shape } = partyDetailsSchema;

/** A party's details as a user gives them. A field that is left out stays as it was, and a null clears it. */
export const partySchema = z.strictObject({
  name: shape.name,
  orgNumber: orNumber(shape.orgNumber.unwrap()).nullish(),
  vatNumber: orNumber(shape.vatNumber.unwrap()).nullish(),
  address: postalAddressInput.nullish(),
  bankgiro: orNumber(shape.bankgiro.unwrap()).nullish(),
  reference: orNumber(shape.reference.unwrap()).nullish(),
  endpoint: orNumber(shape.endpoint.unwrap()).nullish(),
  fTax: shape.fTax.nullable(),
  seat: shape.seat.nullable(),
  email: shape.email.nullable(),
});

type WithoutNulls<T> = { readonly [Key in keyof T]: Exclude<T[Key], null> };

/** The fields of `before`, changed as `update` says. They are sorted by name, so that equal details give equal JSON. */
export function updated<T extends object>(before: Partial<WithoutNulls<T>> | undefined, update: T): WithoutNulls<T> {
  const given = Object.entries(update).filter(([, value]) => value !== undefined);
  const fields = Object.entries<unknown>({ ...before, ...Object.fromEntries(given) }).filter(
    ([, value]) => value !== null,
  );
  return Object.fromEntries(fields.sort(([a], [b]) => (a < b ? -1 : 1))) as WithoutNulls<T>;
}
