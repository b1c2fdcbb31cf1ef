/** One response may hold the tariffs of several grid companies, under the same names. */
import { z } from 'zod';
import { groupBy, NotFound, quoted } from '#basics';

const ownerSchema = z
  .object({
    companyName: z.string().catch(''),
    companyOrgNo: z.union([z.string(), z.number().transform(String)]).catch(''),
  })
  .catch({ companyName: '', companyOrgNo: '' });

/** The ten digits, without the 16 that some put before them. */
const digitsOf = (orgNumber: string): string => orgNumber.replace(/\D/g, '').slice(-10);

/** The tariffs of the company with this number. Without a number it is all of them, and `remedy` is set if they are of several. */
export function tariffsOfCompany(
  all: readonly unknown[],
  orgNumber?: string,
): { tariffs: readonly unknown[]; remedy?: string } {
  const byNumber = groupBy(all, (written) => digitsOf(ownerSchema.parse(written).companyOrgNo));
  const owners = [...byNumber].flatMap(([digits, [first]]) =>
    digits ? `${digits.slice(0, 6)}-${digits.slice(6)} for ${quoted(ownerSchema.parse(first).companyName)}` : [],
  );
  const listed = owners.slice(0, 20).join(', ');
  if (orgNumber === undefined)
    return {
      tariffs: all,
      remedy:
        owners.length > 1
          ? `the response holds ${owners.length} companies, so import each with --org-number: ${listed}`
          : undefined,
    };
  const tariffs = digitsOf(orgNumber) && byNumber.get(digitsOf(orgNumber));
  if (!tariffs)
    throw new NotFound(
      `no tariff has the organisation number ${quoted(orgNumber)}; the response has ${listed || 'none'}`,
      ['orgNumber'],
    );
  return { tariffs };
}
