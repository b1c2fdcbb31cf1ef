import { z } from 'zod';
import { decimal, passesLuhn, text } from '#basics';
import { EventType } from '#event-store/rules';
import { slug } from '#tariffs/rules';
import { type Party, partySchema, type updated } from './party';

export const DEFAULT_DAYS_TO_PAY = 30;

export const companySchema = partySchema.extend({
  id: slug,
  daysToPay: z
    .preprocess(
      (days) => (typeof days === 'string' && /^\d+$/.test(days) ? Number(days) : days),
      z.int().min(0).max(365),
    )
    .nullish(),
  // No full stop: that is what sets the series of self-billed documents apart.
  numberPrefix: text(20)
    .regex(/^[A-Za-z0-9_-]*[A-Za-z_-]$/, 'must be letters, digits, - and _, and not end in a digit')
    .nullish(),
  /** An invoice that departs from its contract's history by more than this waits for approval. */
  reviewLimitPercent: decimal.nullish(),
  /** Why the limit was last set. */
  reviewLimitReason: text(500).nullish(),
  /** Hold an invoice until both parties have all the details that an e-invoice needs. */
  holdIncomplete: z.boolean().nullish(),
  /** Ledger accounts by line code, where they are not the usual ones. */
  accounts: z.record(slug, z.coerce.string().regex(/^\d{4}$/, 'must be a BAS account of four digits')).nullish(),
});

export type CompanyInput = z.infer<typeof companySchema>;
export type Company = ReturnType<typeof updated<CompanyInput>>;

export const COMPANIES_STREAM = 'companies';

/** A grid company's details, in full. */
export const CompanyDescribed = new EventType<Company>('CompanyDescribed');

export function partyOf(company: Company): Party {
  const { name, orgNumber, vatNumber, address, bankgiro, reference, endpoint, fTax, seat } = company;
  return { name, orgNumber, vatNumber, address, bankgiro, reference, endpoint, fTax, seat };
}

/** What a legal invoice needs of the grid company, and it has not given. */
export function companyLacks(company: Party): string[] {
  return (['address', 'orgNumber', 'vatNumber', 'bankgiro'] as const).filter((field) => !company[field]);
}

/** What an e-invoice needs of the customer. A consumer is sent none, and needs only an address. */
export function customerLacks(customer: Party, business: boolean, sellsWithVat: boolean): string[] {
  const isReachable = customer.endpoint ?? (customer.address?.country === 'SE' && passesLuhn(customer.orgNumber ?? ''));
  return [
    customer.address ? [] : 'address',
    business && !isReachable ? 'endpoint or valid Swedish orgNumber' : [],
    business && !customer.reference ? 'reference' : [],
    sellsWithVat && !customer.vatNumber ? 'vatNumber' : [],
  ].flat();
}

/** A slip here would send every payment astray. */
export function doubtsAbout(company: Company): string[] {
  return (['orgNumber', 'bankgiro'] as const).flatMap((field) => {
    const written = company[field];
    return written && !passesLuhn(written) ? `${company.id}: the ${field} ${written} fails its check digit.` : [];
  });
}
