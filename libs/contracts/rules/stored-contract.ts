/** This is apart from `contract.ts` so that the desk's browser bundle can use that file without zod. */
import { z } from 'zod';
import { TAX_KINDS } from '#tariffs/rules';

const kw = z.string().optional();

const changeSchema = z.object({
  from: z.string().describe('The first of a month.'),
  subscribedKw: kw,
  subscribedWinterKw: kw,
  energyTax: z.enum(TAX_KINDS).optional(),
  vatLiable: z.boolean().optional(),
  agreement: z.string().optional(),
});

/** All that decides a contract's amounts. Names and addresses live in the customer's own stream. */
export const storedContractSchema = z.object({
  id: z.string(),
  meteringPoint: z.string(),
  tariff: z.string(),
  customer: z.string(),
  business: z.boolean(),
  vatLiable: z.boolean(),
  from: z.string(),
  through: z.string().optional(),
  billFrom: z.string().optional().describe('Months before this day were billed by another system.'),
  billing: z.enum(['monthly', 'bimonthly']),
  subscribedKw: kw,
  subscribedWinterKw: kw,
  preliminaryKw: kw,
  preliminaryWinterKw: kw,
  energyTax: z.enum(TAX_KINDS),
  reactiveMetered: z.boolean(),
  cancelled: z.boolean(),
  changes: z.array(changeSchema).readonly().describe('Earliest first.'),
});
