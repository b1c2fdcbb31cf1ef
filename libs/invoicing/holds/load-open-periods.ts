import { z } from 'zod';
import { MAX_PAGE, money, type Paged, paged } from '#basics';
import type { Day } from '#calendar';
import type { Sql } from '#event-store';
import { HOLD_REASONS } from '#rating';
import { companyOf } from '#tariffs';
import { APPROVED } from '../projections/ledger.projection';
import { keyOf } from '../rules/ledger/ledger-events';
import { hasOpenApproval, owedOn, type PeriodState } from '../rules/ledger/ledger-state';
import { findPeriods, heldInvoice, heldInvoiceSchema, type HoldFilter, notPast } from './list-holds';
import { loadPresent, REJUDGED } from './present-holds';

export const openPeriodSchema = heldInvoiceSchema.extend({
  cleared: z
    .enum(['approved', 'ready'])
    .optional()
    .describe('Set if nothing holds it any longer, so that the next run settles it.'),
  waived: z.array(z.string()).optional(),
});
export type OpenPeriod = z.infer<typeof openPeriodSchema>;

/** What the last run held, each judged again. Unlike `loadHolds`, it keeps those that have been dealt with since. */
export async function loadOpenPeriods(
  sql: Sql,
  { limit = MAX_PAGE, reason, ...filter }: HoldFilter,
  today: Day,
): Promise<Paged<OpenPeriod>> {
  const holds = reason === 'needs-approval' ? REJUDGED : reason ? [reason] : [...HOLD_REASONS, APPROVED];
  const all = await findPeriods(sql, holds, { ...filter, through: notPast(today, filter.through), limit: limit + 1 });
  const { items, next } = paged(all, limit, keyOf);
  const presentOf = await loadPresent(
    sql,
    items.map((one) => ({ ...one, company: companyOf(one.tariff) })),
    today,
  );
  const periods = items.map((one): OpenPeriod => {
    const [state, { hold, bill } = {}] = [JSON.parse(one.state) as PeriodState, presentOf(one)];
    const waived = state.waivers.map(({ code }) => code);
    if (hold) return { ...heldInvoice(one, one.period, hold), waived };
    const was = { reason: state.hold?.reason ?? 'needs-approval', detail: '', owed: bill && money(owedOn(bill)) };
    return { ...heldInvoice(one, one.period, was), waived, cleared: hasOpenApproval(state) ? 'approved' : 'ready' };
  });
  return { items: periods, next };
}
