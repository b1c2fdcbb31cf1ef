/** This is apart from `contract.ts` so that the desk's browser bundle can use that file without zod. */
import { z } from 'zod';
import { TAX_KINDS } from '#tariffs/rules';

const kw = z.string().optional();
const parameters = z.record(z.string(), z.string()).optional().describe('Those that its tariff declares, by name.');

const changeSchema = z.object({
  from: z.string().describe('The first of a month, or any day for a change of tariff.'),
  tariff: z.string().optional(),
  subscribedKw: kw,
  subscribedWinterKw: kw,
  preliminaryKw: kw,
  preliminaryWinterKw: kw,
  parameters,
  energyTax: z.enum(TAX_KINDS).optional(),
  vatLiable: z.boolean().optional(),
  agreement: z.string().optional(),
});

/** All that decides a contract's amounts. Names and addresses live in the customer's own stream. */
export const storedContractSchema = z.object({
  id: z.string(),
  meteringPoint: z.string(),
  tariff: z.string().describe('The one that it began on. `changes` has any later ones.'),
  customer: z.string(),
  business: z.boolean(),
  vatLiable: z.boolean(),
  from: z.string(),
  through: z.string().optional(),
  billFrom: z.string().optional().describe('Months before this day were billed by another system.'),
  billing: z.enum(['monthly', 'bimonthly', 'quarterly']),
  subscribedKw: kw,
  subscribedWinterKw: kw,
  preliminaryKw: kw,
  preliminaryWinterKw: kw,
  parameters,
  expectedAnnualKwh: z.string().optional().describe('What invoices state until a year has been metered.'),
  energyTax: z.enum(TAX_KINDS),
  reactiveMetered: z.boolean(),
  cancelled: z.boolean(),
  changes: z.array(changeSchema).readonly().describe('Earliest first.'),
});
