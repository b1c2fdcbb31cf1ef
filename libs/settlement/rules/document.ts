/** Invoices and credit notes, as they are stored and as they are shown. */
import { z } from 'zod';
import { groupBy, memoized } from '#basics/collections';
import { Decimal, money, roundToOre, sum } from '#basics/money';
import { ERASED, type Party, partySchema } from '#contracts/rules/party';
import type { Pin } from '#event-store/rules/event';
import { CHANNELS } from '#metering/rules/reading';
import { TAX_KINDS } from '#tariffs/rules/price-list';

export const VAT_PERCENT = '25';

const amount = z.string().regex(/^-?\d+\.\d\d$/);
const number = z.string().regex(/^-?\d+(\.\d+)?$/);
const party = z.looseObject(partySchema.shape) as unknown as z.ZodType<Party>;

const lineSchema = z.object({
  code: z.string(),
  description: z.string(),
  month: z.string().describe('The month that it is billed for.'),
  quantity: number,
  unit: z.string(),
  unitPrice: number.describe('Times the quantity, it gives the amount.'),
  amount,
  vatPercent: number,
  listPrice: number.optional().describe("The tariff's price, where only a share of it is billed."),
  per: z.enum(['year', 'month']).optional().describe('What the list price is for.'),
  yearEnd: z.literal(true).optional(),
  taxKind: z.enum(TAX_KINDS).optional(),
  hours: z
    .array(z.object({ at: z.string(), channel: z.enum(CHANNELS), power: number }))
    .optional()
    .describe('The hours that decided the quantity, with their kW or kVAr.'),
});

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
  energy: z
    .array(z.object({ month: z.string(), kwh: number, estimatedKwh: number, taxKind: z.enum(TAX_KINDS).optional() }))
    .describe("Each month's energy in the tariff's direction. Feed-in has no kind of tax."),
  estimatedKwh: number,
  lines: z.array(lineSchema),
  net: amount,
  vatRates: z.array(z.object({ percent: number, base: amount, vat: amount })),
  vat: amount,
  total: amount,
  program: z.string().describe('The version of Elnota that issued it.'),
  calculation: z.int().describe('The version of the calculation.'),
});

export type Document = z.infer<typeof documentSchema>;
export type DocumentLine = z.infer<typeof lineSchema>;
export type Totals = Pick<Document, 'lines' | 'net' | 'vatRates' | 'vat' | 'total'>;

/** A document in the log. It pins the customer's details and does not hold them, so that they can be erased. */
export interface StoredDocument extends Omit<Document, 'seller' | 'buyer'> {
  readonly gridCompany: Party;
  readonly customerPin: Pin;
  /** Every input of the calculation. For a credit note, those of the calculation that called for it. */
  readonly pins: readonly Pin[];
  /** Names all the period's lines at the time, as an approval does. */
  readonly digest: string;
}

/** `details` are the customer's at the pinned revision, or null if they have been erased. */
export function shown(stored: StoredDocument, details: Party | null | undefined): Document {
  const { gridCompany, customerPin, pins, digest, ...document } = stored;
  const customer = details ?? ERASED;
  return {
    ...document,
    seller: stored.selfBilled ? customer : gridCompany,
    buyer: stored.selfBilled ? gridCompany : customer,
  };
}

const NO_TOTALS: Totals = { lines: [], net: '0.00', vatRates: [], vat: '0.00', total: '0.00' };

const fractionOf = memoized((percent: string): Decimal => new Decimal(percent).dividedBy(100));

/** VAT is rounded once for each rate. */
export function totalsOf(lines: DocumentLine[]): Totals {
  if (lines.length === 0) return NO_TOTALS;
  const rates = [...groupBy(lines, ({ vatPercent }) => vatPercent)].map(([percent, atRate]) => {
    const base = sum(atRate.map((line) => line.amount));
    return { percent, base, vat: roundToOre(base.times(fractionOf(percent))) };
  });
  const [net, vat] = [sum(rates.map(({ base }) => base)), sum(rates.map((rate) => rate.vat))];
  const vatRates = rates.map((rate) => ({ percent: rate.percent, base: money(rate.base), vat: money(rate.vat) }));
  return { lines, net: money(net), vatRates, vat: money(vat), total: money(net.plus(vat)) };
}

type Figures = Totals & Pick<Document, 'energy' | 'estimatedKwh'>;

function minus(figure: string): string {
  if (figure.startsWith('-')) return figure.slice(1);
  return new Decimal(figure).isZero() ? figure : `-${figure}`;
}

/** A document's figures with the sign turned. None is worked out again, so a credit note mirrors any invoice exactly. */
export function turned({ energy, estimatedKwh, lines, net, vatRates, vat, total }: Figures): Figures {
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
