/** Invoices and credit notes, as they are stored and as they are shown. */
import { z } from 'zod';
import { Decimal } from '#basics';
import type { EventReference } from '#event-store/rules';
import { ERASED, type Party, partyDetailsSchema } from '#parties/rules';
import { energySchema, type Side, type Totals, totalsSchema } from '#rating/rules';

const party: z.ZodType<Party> = partyDetailsSchema.loose();

export const documentSchema = z.object({
  number: z.string(),
  kind: z.enum(['invoice', 'credit-note']),
  selfBilled: z.boolean(),
  yearEnd: z.boolean(),
  replaces: z.string().nullable(),
  credits: z.string().nullable(),
  reason: z.string().nullable().describe('Why a correction was made.'),
  reasonSv: z.string().nullable().describe('The same in Swedish.'),
  issuedOn: z.iso.date(),
  dueOn: z.iso.date(),
  currency: z.literal('SEK'),
  company: z.string(),
  seller: party,
  buyer: party,
  contract: z.string(),
  customer: z.string(),
  meteringPoint: z.string(),
  tariff: z.string(),
  tariffTitle: z.string(),
  tariffVersions: z.array(z.string()).describe('The first month of each version that it was priced by.'),
  period: z.string(),
  delivery: z.object({ from: z.iso.date(), through: z.iso.date() }),
  ...energySchema.shape,
  ...totalsSchema.shape,
  program: z.string().describe('The version of Elnota that issued it.'),
  calculation: z.int().describe('The version of the calculation.'),
});

export type Document = z.infer<typeof documentSchema>;

/** A document in the log. It only refers to the customer's details, so that they can be erased. */
export interface StoredDocument extends Omit<Document, 'seller' | 'buyer'> {
  readonly gridCompany: Party;
  readonly customerPin: EventReference;
  /** Every input of the calculation. A credit note has those of the calculation that called for it. */
  readonly pins: readonly EventReference[];
  /** The digest of all of the period's lines at the time, which is what an approval is given for. */
  readonly digest: string;
}

/** `details` are the customer's at the referenced revision, or null if they have been erased. */
export function documentFrom(stored: StoredDocument, details: Party | null | undefined): Document {
  const { gridCompany, customerPin, pins, digest, ...document } = stored;
  const customer = details ?? ERASED;
  return {
    ...document,
    seller: stored.selfBilled ? customer : gridCompany,
    buyer: stored.selfBilled ? gridCompany : customer,
  };
}

export function sideOf({ selfBilled }: Pick<StoredDocument, 'selfBilled'>): Side {
  return selfBilled ? 'compensation' : 'fees';
}

type Signed = Totals & Pick<Document, 'energy' | 'estimatedKwh'>;

function minus(amount: string): string {
  if (amount.startsWith('-')) return amount.slice(1);
  return new Decimal(amount).isZero() ? amount : `-${amount}`;
}

/** A document's amounts with the sign turned. None is worked out again, so a credit note mirrors any invoice exactly. */
export function negatedAmounts({ energy, estimatedKwh, lines, net, vatRates, vat, total }: Signed): Signed {
  return {
    energy: energy.map((month) => ({ ...month, kwh: minus(month.kwh), estimatedKwh: minus(month.estimatedKwh) })),
    estimatedKwh: minus(estimatedKwh),
    lines: lines.map((line) => ({ ...line, quantity: minus(line.quantity), amount: minus(line.amount) })),
    net: minus(net),
    vatRates: vatRates.map((rate) => ({ ...rate, base: minus(rate.base), vat: minus(rate.vat) })),
    vat: minus(vat),
    total: minus(total),
  };
}
