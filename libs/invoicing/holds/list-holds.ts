import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { MAX_PAGE, paged, pageOf, type PageRequest } from '#basics';
import { type Day, dayAt, earliest, type Month, monthOf } from '#calendar';
import { type Contract, contractSummaries } from '#contracts';
import { type Sql, Store } from '#event-store';
import { type Hold, HOLD_REASONS } from '#rating';
import { companyOf } from '#tariffs';
import { APPROVED, STATES } from '../projections/ledger.projection';
import {
  APPROVAL_CAUSES,
  type ApprovalCause,
  keyOf,
  type OfPeriod,
  ofPeriodSchema,
  type RecordedHold,
} from '../rules/ledger/ledger-events';
import type { PeriodState } from '../rules/ledger/ledger-state';
import { loadPresent, REJUDGED } from './present-holds';

export const heldInvoiceSchema = ofPeriodSchema.extend({
  reason: z.enum(HOLD_REASONS),
  detail: z.string(),
  owed: z.string().optional().describe('For one that needs approval: what the customer would owe, with VAT.'),
  billedBefore: z.string().optional().describe('For a correction that needs approval: what stands, with VAT.'),
  causes: z.array(z.enum(APPROVAL_CAUSES)).optional().describe('Why it needs approval.'),
  company: z.string(),
  customer: z.string(),
  meteringPoint: z.string(),
});
export type HeldInvoice = z.infer<typeof heldInvoiceSchema>;

export const holdPageSchema = pageOf(heldInvoiceSchema);
export type HoldPage = z.infer<typeof holdPageSchema>;

export interface HoldFilter extends PageRequest {
  readonly contract?: string;
  readonly company?: string;
  readonly reason?: Hold['reason'];
  /** Only what needs approval for this cause and for no other. */
  readonly cause?: ApprovalCause;
  readonly period?: Month;
  /** Leaves out later periods. */
  readonly through?: Month;
}

/** What is held, by period and contract. See `loadHolds`. */
export class ListHolds extends Query<HoldPage> {
  constructor(readonly filter: HoldFilter = {}) {
    super();
  }
}

type Summary = Pick<Contract, 'id' | 'tariff' | 'customer' | 'meteringPoint'>;

export function heldInvoice(
  { id, tariff, customer, meteringPoint }: Summary,
  period: Month,
  { digest, ...hold }: RecordedHold,
): HeldInvoice {
  return { contract: id, period, ...hold, company: companyOf(tariff), customer, meteringPoint };
}

type Found = Summary & OfPeriod & { readonly hold: string; readonly state: string };

/** The periods whose column `hold` has one of these values, in the order of `keyOf`. */
export function findPeriods(
  sql: Sql,
  holds: readonly string[],
  { contract, company, period, through, after = '', limit }: HoldFilter,
): Promise<Found[]> {
  let query = sql
    .tables(STATES)
    .selectFrom('ledger_states')
    .innerJoin(contractSummaries(sql).as('summary'), 'summary.id', 'contract')
    .select(['contract', 'period', 'hold', 'state', 'id', 'tariff', 'customer', 'point as meteringPoint'])
    .where('hold', 'in', holds)
    .where((eb) => eb(eb.refTuple('period', 'contract'), '>', eb.tuple(after.slice(0, 7), after.slice(8))))
    .where((eb) => eb.and({ contract, period }));
  if (through !== undefined) query = query.where('period', '<=', through);
  if (company !== undefined) query = query.where('tariff', 'ilike', `${company}/%`);
  if (limit !== undefined) query = query.limit(limit);
  return query.orderBy('period').orderBy('contract').execute();
}

function recordedHold(found: Found): HeldInvoice {
  return heldInvoice(found, found.period, (JSON.parse(found.state) as Required<PeriodState>).hold);
}

/** A page of what the last run held, as it found it. */
export async function loadRecordedHolds(sql: Sql, filter: HoldFilter): Promise<HoldPage> {
  const limit = 5 * MAX_PAGE;
  return paged((await findPeriods(sql, HOLD_REASONS, { ...filter, limit: limit + 1 })).map(recordedHold), limit, keyOf);
}

/** A later period can only have been held by a run whose clock was ahead. That hold says nothing, and is not shown. */
export function notPast(today: Day, through?: Month): Month {
  return earliest(monthOf(today), through ?? monthOf(today));
}

/**
 * What the last run held. A period that waits for approval, or has been approved and not issued, is judged again, so
 * that nobody is offered a stale amount or relies on a stale approval.
 */
export async function loadHolds(
  sql: Sql,
  { limit = MAX_PAGE, cause, ...filter }: HoldFilter,
  today: Day,
): Promise<HoldPage> {
  const reason = filter.reason ?? (cause && 'needs-approval');
  const isWanted = (hold: RecordedHold): boolean =>
    hold.reason === (reason ?? hold.reason) && (!cause || hold.causes?.join() === cause);
  const holds = reason === 'needs-approval' ? REJUDGED : reason ? [reason] : [...HOLD_REASONS, APPROVED];
  const items: HeldInvoice[] = [];
  // If the first page falls short, many more may no longer be held, so the next ones are larger.
  for (let page = { after: filter.after, limit: limit + 1 }; ;) {
    const found = await findPeriods(sql, holds, { ...filter, through: notPast(today, filter.through), ...page });
    const presentOf = await loadPresent(
      sql,
      found.filter(({ hold }) => REJUDGED.includes(hold)).map((one) => ({ ...one, company: companyOf(one.tariff) })),
      today,
    );
    for (const one of found) {
      const hold = presentOf(one)?.hold;
      if (!REJUDGED.includes(one.hold)) items.push(recordedHold(one));
      else if (hold && isWanted(hold)) items.push(heldInvoice(one, one.period, hold));
    }
    const last = found[page.limit - 1];
    if (!last || items.length > limit) return paged(items, limit, keyOf);
    page = { after: keyOf(last), limit: MAX_PAGE };
  }
}

@QueryHandler(ListHolds)
export class ListHoldsHandler implements IQueryHandler<ListHolds> {
  constructor(private readonly store: Store) {}

  execute({ filter }: ListHolds): Promise<HoldPage> {
    return this.store.read((sql) => loadHolds(sql, filter, dayAt(this.store.clock())));
  }
}
