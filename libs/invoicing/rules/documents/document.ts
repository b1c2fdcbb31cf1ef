/** Invoices and credit notes, as they are stored and as they are shown. */
import { z } from 'zod';
import { Decimal, money, sum } from '#basics';
import { daysOf, earliest, firstDayOf, lastDayOf, latest, type Span, spanOfDays, spanOfMonth } from '#calendar';
import type { EventReference } from '#event-store/rules';
import type { PointAddress } from '#metering/rules';
import {
  ERASED,
  type Party,
  partyDetailsSchema,
  postalAddressSchema,
  type Recipient,
  recipientSchema,
} from '#parties/rules';
import { deliverySchema, type DocumentLine, type Side, type Totals, totalsSchema } from '#rating/rules';
import { particularsSchema } from './particulars';
import { paymentReferenceOf } from './payment-reference';

export const partyOnDocument: z.ZodType<Party> = partyDetailsSchema.loose();

const { total: amount, lines } = totalsSchema.shape;

const publishedLineSchema = lines.element.extend({
  days: z
    .int()
    .optional()
    .describe('Set for a fee for time alone that goes by these days. Show them in place of `1 mån`.'),
  amountWithVat: amount.optional().describe("On a consumer's document. These add up to the total."),
});

export const documentSchema = z.object({
  number: z.string(),
  kind: z.enum(['invoice', 'credit-note']),
  selfBilled: z.boolean(),
  replaces: z.string().nullable(),
  credits: z.string().nullable(),
  reason: z.string().nullable().describe('Why a correction was made.'),
  reasonSv: z.string().nullable().describe('The same in Swedish.'),
  issuedOn: z.iso.date(),
  dueOn: z.iso.date(),
  currency: z.literal('SEK'),
  company: z.string(),
  paymentReference: z.string().describe('The OCR reference.'),
  collective: z.literal(true).optional().describe('It is paid by a statement, and not on its own.'),
  consumer: z.literal(true).optional().describe('The customer is not a business.'),
  seller: partyOnDocument,
  buyer: partyOnDocument,
  ...recipientSchema.shape,
  contract: z.string(),
  customer: z.string(),
  meteringPoint: z.string(),
  facilityAddress: postalAddressSchema.optional(),
  ...particularsSchema.shape,
  period: z.string(),
  ...deliverySchema.shape,
  ...totalsSchema.shape,
  lines: z.array(publishedLineSchema.required({ tariff: true, from: true, through: true })),
  billedBefore: amount
    .optional()
    .describe("The total of the invoice that it replaces, if that was the same customer's."),
  difference: amount.optional().describe('The total less `billedBefore`.'),
  program: z.string().describe('The version of Elnota that issued it.'),
  calculation: z.int().describe('The version of the calculation.'),
});

export type Document = z.infer<typeof documentSchema>;

export type ShownLine = Document['lines'][number];

type Personal = 'seller' | 'buyer' | keyof Recipient | 'facilityAddress';

/** A document as any release has published it, so without the fields that are always there today but were not then. */
export const publishedDocumentSchema = documentSchema
  .partial({ paymentReference: true })
  .extend({ lines: z.array(publishedLineSchema) });
export type PublishedDocument = z.infer<typeof publishedDocumentSchema>;

/** A document in the log. It only refers to personal details, so that they can be erased. */
export interface StoredDocument extends Omit<PublishedDocument, Personal | 'paymentReference'> {
  readonly gridCompany: Party;
  readonly customerPin: EventReference;
  readonly recipientPin?: EventReference;
  readonly addressPin?: EventReference;
  /** Every input of the calculation. A credit note has those of the calculation that called for it. */
  readonly pins: readonly EventReference[];
  /** The digest of all of the period's lines at the time, which is what an approval is given for. */
  readonly digest: string;
}

/** The details that a document refers to. One that has been erased is absent. */
export interface PersonalDetails {
  readonly customer?: Party | null;
  readonly recipient?: Recipient;
  readonly facilityAddress?: PointAddress;
}

/** VAT is rounded once for each rate, so the rate's largest line takes the öre by which the lines' own VAT misses that. */
function amountsWithVat({ lines: all, vatRates }: StoredDocument): Map<DocumentLine, string> {
  const withVat = new Map<DocumentLine, string>();
  for (const { percent, base, vat } of vatRates) {
    const [largest, ...others] = all
      .filter(({ vatPercent }) => vatPercent === percent)
      .sort((a, b) => new Decimal(b.amount).abs().comparedTo(new Decimal(a.amount).abs()));
    for (const line of others) withVat.set(line, money(new Decimal(line.amount).times(`${100 + Number(percent)}e-2`)));
    if (largest)
      withVat.set(largest, money(sum([base, vat]).minus(sum(others.flatMap((line) => withVat.get(line) ?? [])))));
  }
  return withVat;
}

/** The days of a fee for time alone, unless it is for a whole month and all months cost the same. */
function daysBilled({ unit, quantity, per, share, month }: DocumentLine, span: Span): number | undefined {
  const isPlainMonth = daysOf(span) === daysOf(spanOfMonth(month)) && (share ?? '1/12') === '1/12';
  return unit === 'mån' && per && /^-?1$/.test(quantity) && !isPlainMonth ? daysOf(span) : undefined;
}

function shownLines(stored: StoredDocument): ShownLine[] {
  const { tariff, delivery, consumer, selfBilled } = stored;
  const withVat = consumer && !selfBilled ? amountsWithVat(stored) : undefined;
  return stored.lines.map((line) => {
    const {
      from = latest(firstDayOf(line.month), delivery.from),
      through = earliest(lastDayOf(line.month), delivery.through),
    } = line;
    const days = daysBilled(line, spanOfDays(from, through));
    return { ...line, tariff: line.tariff ?? tariff, from, through, days, amountWithVat: withVat?.get(line) };
  });
}

/** An erased customer's documents lose the facility's address too, though the point may keep it for its next customer. */
export function documentFrom(stored: StoredDocument, personal: PersonalDetails): Document {
  const { gridCompany, customerPin, recipientPin, addressPin, pins, digest, ...document } = stored;
  const customer = personal.customer ?? ERASED;
  return {
    ...document,
    lines: shownLines(stored),
    paymentReference: paymentReferenceOf(stored.number),
    seller: stored.selfBilled ? customer : gridCompany,
    buyer: stored.selfBilled ? gridCompany : customer,
    reference: personal.recipient?.reference,
    invoiceAddress: personal.recipient?.invoiceAddress,
    facilityAddress: personal.customer ? personal.facilityAddress : undefined,
  };
}

/** What a document adds to the customer's debt, VAT included. */
export function owedBy({ selfBilled, total }: Pick<StoredDocument, 'selfBilled' | 'total'>): string {
  return selfBilled ? minus(total) : total;
}

export function sideOf({ selfBilled }: Pick<StoredDocument, 'selfBilled'>): Side {
  return selfBilled ? 'compensation' : 'fees';
}

type Signed = Totals & Pick<Document, 'stints' | 'energy' | 'estimatedKwh'>;

function minus(amount: string): string {
  if (amount.startsWith('-')) return amount.slice(1);
  return new Decimal(amount).isZero() ? amount : `-${amount}`;
}

/** A document's amounts with the sign turned. None is worked out again, so a credit note mirrors any invoice exactly. */
export function negatedAmounts({ stints, energy, estimatedKwh, lines, net, vatRates, vat, total }: Signed): Signed {
  return {
    stints: stints?.map((stint) => ({ ...stint, kwh: minus(stint.kwh) })),
    energy: energy.map((month) => ({ ...month, kwh: minus(month.kwh), estimatedKwh: minus(month.estimatedKwh) })),
    estimatedKwh: minus(estimatedKwh),
    lines: lines.map((line) => ({ ...line, quantity: minus(line.quantity), amount: minus(line.amount) })),
    net: minus(net),
    vatRates: vatRates.map((rate) => ({ ...rate, base: minus(rate.base), vat: minus(rate.vat) })),
    vat: minus(vat),
    total: minus(total),
  };
}
