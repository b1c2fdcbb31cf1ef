/** A contract as users write it. */
import { z } from 'zod';
import { decimal, id, quoted, text } from '#basics';
import { day } from '#calendar';
import { customerSchema, recipientInput } from '#parties/rules';
import { parametersSchema, TAX_KINDS } from '#tariffs/rules';
import type { Contract } from './contract';
import { storedContractSchema } from './stored-contract';

const MAX_CHANGES = 1200;

/** A null means the same as a field that is left out. */
function optional<T, Default = undefined>(schema: z.ZodType<T>, byDefault?: Default): z.ZodType<T | Default> {
  return schema.nullish().transform((value) => value ?? (byDefault as Default));
}

const notTheFirst = (written: unknown): string => `must be the first of a month, not ${quoted(written)}`;
const firstOfMonth = day.refine((written) => written.endsWith('-01'), { error: ({ input }) => notTheFirst(input) });

const kw = optional(decimal.refine((written) => Number(written) <= 2_000_000, 'must be at most 2 000 000 kW'));

const changeSchema = z
  .strictObject({
    from: day,
    tariff: optional(text(170)),
    subscribedKw: kw,
    subscribedWinterKw: kw,
    preliminaryKw: kw,
    preliminaryWinterKw: kw,
    parameters: optional(parametersSchema),
    energyTax: optional(z.enum(TAX_KINDS)),
    vatLiable: optional(z.boolean()),
    agreement: optional(text(500)),
  })
  .superRefine((change, context) => {
    const refuse = (field: string, message: string): void =>
      context.addIssue({ code: 'custom', path: [field], message });
    const given = (...fields: (keyof typeof change)[]): string[] => fields.filter((one) => change[one] !== undefined);
    if (change.tariff === undefined)
      for (const field of given('preliminaryKw', 'preliminaryWinterKw')) refuse(field, 'goes only with a new tariff');
    if (change.from.endsWith('-01')) return;
    if (change.tariff === undefined) refuse('from', notTheFirst(change.from));
    else
      for (const field of given('energyTax', 'vatLiable'))
        refuse(field, `changes only on the first of a month, not on ${change.from}`);
  });

export const contractInputSchema = z.strictObject({
  id,
  meteringPoint: id,
  tariff: text(170),
  customer: customerSchema.extend({ id, business: z.boolean(), vatLiable: optional(z.boolean()) }),
  ...recipientInput.shape,
  from: day,
  through: optional(day),
  billFrom: optional(firstOfMonth),
  billing: optional(storedContractSchema.shape.billing, 'monthly' as const),
  subscribedKw: kw,
  subscribedWinterKw: kw,
  preliminaryKw: kw,
  preliminaryWinterKw: kw,
  parameters: optional(parametersSchema),
  expectedAnnualKwh: optional(decimal),
  energyTax: optional(z.enum(TAX_KINDS), 'standard' as const),
  reactiveMetered: optional(z.boolean(), true),
  cancelled: optional(z.boolean(), false),
  changes: optional(z.array(changeSchema).max(MAX_CHANGES)),
});

export type ContractInput = z.infer<typeof contractInputSchema>;

/** The contract as it is stored, without personal details. */
export function contractOf(input: ContractInput): Contract {
  const { id, meteringPoint, tariff, customer, reference, invoiceAddress, changes = [], ...terms } = input;
  const { business, vatLiable = business } = customer;
  const inOrder = changes.toSorted((a, b) => a.from.localeCompare(b.from));
  return { id, meteringPoint, tariff, customer: customer.id, business, vatLiable, ...terms, changes: inOrder };
}
