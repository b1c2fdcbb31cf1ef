/** A customer or a grid company, as an invoice names it. */
import { z } from 'zod';
import { text } from '#basics';

function shaped(form: RegExp, example: string): z.ZodType<string> {
  return z.preprocess(
    (value) => (Number.isSafeInteger(value) ? String(value) : value),
    text(60).regex(form, `must be written like ${example}`),
  );
}

const address = z.strictObject({
  street: text(200),
  postalCode: shaped(/^[A-Za-z0-9 -]{2,12}$/, '532 30'),
  city: text(100),
  country: text(60)
    .toUpperCase()
    .regex(/^[A-Z]{2}$/, 'must be two letters, such as SE')
    .nullish()
    .transform((country) => country ?? 'SE'),
});

/** A field that is left out stays as it was, and a null clears it. */
export const partySchema = z.strictObject({
  name: text(200),
  orgNumber: shaped(/^[A-Za-z0-9][A-Za-z0-9 +.-]{4,19}$/, '556000-0001').nullish(),
  vatNumber: shaped(/^[A-Za-z]{2}[A-Za-z0-9 .+*-]{2,18}$/, 'SE556000000101').nullish(),
  address: address.nullish(),
  /** Where the party is paid: a grid company by its customers, and a producer for its compensation. */
  bankgiro: shaped(/^\d{3,4}[- ]?\d{4}$/, '5050-1055').nullish(),
  /** What the party wants its invoices marked with. */
  reference: z.preprocess((value) => (Number.isSafeInteger(value) ? String(value) : value), text(100)).nullish(),
  /** Its Peppol address, if that is not its organisation number. */
  endpoint: shaped(/^\d{4}:\S{1,50}$/, '0088:7300000000004').nullish(),
  /** Whether it is approved for F-tax. */
  fTax: z.boolean().nullish(),
  /** Where a limited company's board has its seat. */
  seat: text(100).nullish(),
});

type Cleared<T> = { readonly [Key in keyof T]: Exclude<T[Key], null> };

export type Party = Cleared<z.infer<typeof partySchema>>;

/** The fields of `before`, changed as `update` says, in one order so that equal details give equal text. */
export function updated<T extends object>(before: Partial<Cleared<T>> | undefined, update: T): Cleared<T> {
  const given = Object.entries(update).filter(([, value]) => value !== undefined);
  const fields = Object.entries<unknown>({ ...before, ...Object.fromEntries(given) }).filter(
    ([, value]) => value !== null,
  );
  return Object.fromEntries(fields.sort(([a], [b]) => (a < b ? -1 : 1))) as Cleared<T>;
}

/** Stands in for a customer whose name and address have been erased. */
export const ERASED: Party = { name: '(raderad)' };
