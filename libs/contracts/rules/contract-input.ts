/** A contract as users write it. */
import { z } from 'zod';
import { decimal, id, quoted, text } from '#basics';
import { day } from '#calendar';
import { partySchema } from '#parties/rules';
import { TAX_KINDS } from '#tariffs/rules';
import type { Contract } from './contract';

const MAX_CHANGES = 1200;

function optional<T>(schema: z.ZodType<T>): z.ZodType<T | undefined> {
  return schema.nullish().transform((value) => value ?? undefined);
}

const firstOfMonth = day.refine((written) => written.endsWith('-01'), {
  error: ({ input }) => `must be the first of a month, not ${quoted(input)}`,
});

const kw = optional(decimal.refine((written) => Number(written) <= 2_000_000, 'must be at most 2 000 000 kW'));

const changeSchema = z.strictObject({
  from: firstOfMonth,
  subscribedKw: kw,
  subscribedWinterKw: kw,
  energyTax: optional(z.enum(TAX_KINDS)),
  vatLiable: optional(z.boolean()),
  agreement: optional(text(500)),
});

export const contractSchema = z.strictObject({
  id,
  meteringPoint: id,
  tariff: text(170),
  customer: partySchema.extend({ id, business: z.boolean(), vatLiable: optional(z.boolean()) }),
  from: day,
  through: optional(day),
  billFrom: optional(firstOfMonth),
  billing: optional(z.enum(['monthly', 'bimonthly'])),
  subscribedKw: kw,
  subscribedWinterKw: kw,
  preliminaryKw: kw,
  preliminaryWinterKw: kw,
  energyTax: optional(z.enum(TAX_KINDS)),
  reactiveMetered: optional(z.boolean()),
  cancelled: optional(z.boolean()),
  changes: optional(z.array(changeSchema).max(MAX_CHANGES)),
});

export type ContractInput = z.infer<typeof contractSchema>;

export function contractOf({ customer, ...input }: ContractInput): Contract {
  return {
    id: input.id,
    meteringPoint: input.meteringPoint,
    tariff: input.tariff,
    customer: customer.id,
    business: customer.business,
    vatLiable: customer.vatLiable ?? customer.business,
    from: input.from,
    through: input.through,
    billFrom: input.billFrom,
    billing: input.billing ?? 'monthly',
    subscribedKw: input.subscribedKw,
    subscribedWinterKw: input.subscribedWinterKw,
    preliminaryKw: input.preliminaryKw,
    preliminaryWinterKw: input.preliminaryWinterKw,
    energyTax: input.energyTax ?? 'standard',
    reactiveMetered: input.reactiveMetered ?? true,
    cancelled: input.cancelled ?? false,
    changes: (input.changes ?? []).toSorted((a, b) => a.from.localeCompare(b.from)),
  };
}
