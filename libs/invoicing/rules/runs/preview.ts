import { z } from 'zod';
import { breathe, type Money, money, sum, unique, ZERO } from '#basics';
import { type Amounts, amountsOf, type Bill, type Side } from '#rating/rules';
import { ofPeriodSchema } from '../ledger/ledger-events';
import { type LedgerState, owedOn } from '../ledger/ledger-state';
import { historyOf } from './holds';

const comparedSchema = z.object({
  amount: z.string(),
  standing: z.string().nullable().describe('The same amount on the invoices that stand for the period.'),
  previous: z.string().nullable().describe('The same amount in the period before.'),
  lastYear: z.string().nullable().describe('The same amount a year earlier.'),
});
export type Compared = z.infer<typeof comparedSchema>;

export const previewSchema = ofPeriodSchema
  .extend({
    customer: z.string(),
    reason: z.string().nullable().describe('Why it would be corrected.'),
    wouldBeHeld: z.boolean(),
    ...comparedSchema.shape,
    change: z.string().describe('From the invoices that stand, or else from the period before.'),
    lines: z
      .array(comparedSchema.extend({ code: z.string() }))
      .optional()
      .describe('The amounts by code, without VAT. Compensation has a minus.'),
  })
  .describe('What a run would issue for a period. The amount is what the customer would owe, VAT included.');
export type Preview = z.infer<typeof previewSchema>;

export const previewSummarySchema = z.object({
  owed: z.string().describe("What would be added to the customers' debts, with VAT."),
  corrected: z.int().describe('How many periods would be corrected.'),
});

/** Sums up the previews that would be issued, and gives so many of them, with the largest change first. */
export async function summaryOf(
  previews: Iterable<Preview>,
  count: number,
): Promise<z.infer<typeof previewSummarySchema> & { largest: Preview[] }> {
  let [owed, corrected, kept] = [ZERO, 0, [] as { preview: Preview; size: number }[]];
  const largest = (): typeof kept => kept.sort((a, b) => b.size - a.size).slice(0, count);
  for (const preview of previews) {
    if (preview.wouldBeHeld) continue;
    owed = owed.plus(preview.amount).minus(preview.standing ?? 0);
    if (preview.standing !== null) corrected++;
    if (kept.push({ preview, size: Math.abs(Number(preview.change)) }) > 2 * count) kept = largest();
    await breathe();
  }
  return { owed: money(owed), corrected, largest: largest().map(({ preview }) => preview) };
}

type Invoices = Partial<Record<Side, { readonly amounts: Amounts; readonly total: Money }>>;

function amountOf({ fees, compensation }: Invoices, wanted: string): Money {
  const of = (amounts: Amounts = []): Money[] => amounts.flatMap(([, code, amount]) => (code === wanted ? amount : []));
  return money(sum(of(fees?.amounts)).minus(sum(of(compensation?.amounts))));
}

export function previewOf(
  bill: Bill,
  ledger: LedgerState,
  { reason, wouldBeHeld, withLines }: { reason?: string; wouldBeHeld: boolean; withLines: boolean },
): Preview {
  const { standing, previous, lastYear } = historyOf(bill, ledger);
  const now: Invoices = {
    fees: { total: bill.fees.total, amounts: amountsOf(bill.fees) },
    compensation: { total: bill.compensation.total, amounts: amountsOf(bill.compensation) },
  };
  const compared = (of: (invoices: Invoices) => Money): Compared => ({
    amount: of(now),
    standing: standing ? of(standing) : null,
    previous: previous ? of(previous) : null,
    lastYear: lastYear ? of(lastYear) : null,
  });
  const codes = [now, standing, previous, lastYear]
    .flatMap((invoices) => [...(invoices?.fees?.amounts ?? []), ...(invoices?.compensation?.amounts ?? [])])
    .map(([, code]) => code);
  return {
    contract: bill.rating.contract.id,
    customer: bill.rating.contract.customer,
    period: bill.period,
    reason: reason ?? null,
    wouldBeHeld,
    ...compared((invoices) => money(owedOn(invoices))),
    change: money(owedOn(now).minus(owedOn(standing ?? previous ?? {}))),
    lines: withLines
      ? unique(codes).map((code) => ({ code, ...compared((invoices) => amountOf(invoices, code)) }))
      : undefined,
  };
}
