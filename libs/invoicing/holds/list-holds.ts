import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { chunks, MAX_PAGE, type Paged, paged, type PageRequest } from '#basics';
import type { Month } from '#calendar';
import { type Contract, contractSummaries } from '#contracts';
import { type Sql, Store } from '#event-store';
import { type Hold, HOLD_REASONS } from '#rating';
import { companyOf } from '#tariffs';
import { STATES } from '../ledger/ledger.projection';
import type { OfPeriod, RecordedHold } from '../rules/ledger/ledger-events';
import type { PeriodState } from '../rules/ledger/ledger-state';
import { DUE } from '../runs/due.projection';
import { loadPresentHolds } from './present-holds';

export interface HeldInvoice extends OfPeriod, Omit<RecordedHold, 'digest'> {
  readonly company: string;
  readonly customer: string;
  readonly meteringPoint: string;
}

export interface HoldFilter extends PageRequest {
  readonly contract?: string;
  readonly company?: string;
  readonly reason?: Hold['reason'];
  readonly period?: Month;
  /** Leaves out later periods. */
  readonly through?: Month;
}

/** What is held, by period and contract. See `loadHolds`. */
export class ListHolds extends Query<Paged<HeldInvoice>> {
  constructor(readonly filter: HoldFilter = {}) {
    super();
  }
}

export function heldInvoice(
  { id, tariff, customer, meteringPoint }: Pick<Contract, 'id' | 'tariff' | 'customer' | 'meteringPoint'>,
  period: Month,
  { digest, ...hold }: RecordedHold,
): HeldInvoice {
  return { contract: id, period, ...hold, company: companyOf(tariff), customer, meteringPoint };
}

const cursorOf = ({ period, contract }: OfPeriod): string => `${period} ${contract}`;

/** What the last run held, as it found it. */
export async function loadRecordedHolds(
  sql: Sql,
  { contract, company, reason, period, through, after = '', limit = MAX_PAGE }: HoldFilter,
): Promise<Paged<HeldInvoice>> {
  let query = sql
    .tables(STATES)
    .selectFrom('ledger_states')
    .innerJoin(contractSummaries(sql).as('summary'), 'summary.id', 'contract')
    .select(['contract', 'period', 'state', 'tariff', 'customer', 'point'])
    .where('hold', 'in', reason ? [reason] : HOLD_REASONS)
    .where((eb) => eb(eb.refTuple('period', 'contract'), '>', eb.tuple(after.slice(0, 7), after.slice(8))))
    .where((eb) => eb.and({ contract, period }));
  if (through !== undefined) query = query.where('period', '<=', through);
  if (company !== undefined) query = query.where('tariff', 'ilike', `${company}/%`);
  const rows = await query
    .orderBy('period')
    .orderBy('contract')
    .limit(limit + 1)
    .execute();
  const held = rows.map(({ contract: id, period: month, state, point, ...row }) =>
    heldInvoice({ ...row, id, meteringPoint: point }, month, (JSON.parse(state) as Required<PeriodState>).hold),
  );
  return paged(held, limit, cursorOf);
}

/** Judges those that wait for approval again, and leaves out those that nothing holds any longer. */
async function rejudged(sql: Sql, holds: readonly HeldInvoice[]): Promise<HeldInvoice[]> {
  const waits = ({ reason }: HeldInvoice): boolean => reason === 'needs-approval';
  const holdNow = await loadPresentHolds(sql, holds.filter(waits));
  return holds.flatMap((held) => {
    if (!waits(held)) return held;
    const hold = holdNow(held);
    return hold ? { ...held, reason: hold.reason, detail: hold.detail, owed: hold.owed } : [];
  });
}

/** What the last run held. What waits for approval is given as it is now, so that nobody is offered a stale amount. */
export async function loadHolds(sql: Sql, { limit = MAX_PAGE, ...filter }: HoldFilter): Promise<Paged<HeldInvoice>> {
  const items: HeldInvoice[] = [];
  for (let { after } = filter; ;) {
    const { items: recorded, next } = await loadRecordedHolds(sql, { ...filter, after, limit: limit + 1 });
    items.push(...(await rejudged(sql, recorded)).filter(({ reason }) => reason === (filter.reason ?? reason)));
    if (next === null || items.length > limit) return paged(items, limit, cursorOf);
    after = next;
  }
}

export interface HoldCount {
  readonly reason: Hold['reason'];
  readonly count: number;
}

/** How many invoices the last run held, by reason: all of them, or those up to a period. */
export function countHolds(sql: Sql, through?: Month): Promise<HoldCount[]> {
  let query = sql.from(STATES).where('hold', 'in', HOLD_REASONS);
  if (through !== undefined) query = query.where('period', '<=', through);
  return query
    .select((eb) => [eb.ref('hold').$castTo<Hold['reason']>().as('reason'), eb.fn.countAll<number>().as('count')])
    .groupBy('hold')
    .execute();
}

/**
 * How many invoices `loadHolds` gives up to a period, by reason. Only contracts that are marked as due can have changed
 * since the last run, so only those are judged again.
 */
export async function countHoldsThrough(sql: Sql, through: Month): Promise<HoldCount[]> {
  const recorded = await countHolds(sql, through);
  const counts = new Map(recorded.map(({ reason, count }) => [reason, count]));
  const add = (reason: Hold['reason'], count: number): unknown => counts.set(reason, (counts.get(reason) ?? 0) + count);
  const changed = await sql
    .tables(STATES, DUE)
    .selectFrom('ledger_states')
    .innerJoin('due', 'due.contract', 'ledger_states.contract')
    .select(['ledger_states.contract', 'period', 'company'])
    .where('hold', '=', 'needs-approval')
    .where('period', '<=', through)
    .where((eb) => eb(eb.fn<Month>('substr', ['day', eb.lit(1), eb.lit(7)]), '<=', eb.ref('period')))
    .orderBy('company')
    .orderBy('period')
    .execute();
  add('needs-approval', -changed.length);
  for (const some of chunks(changed, MAX_PAGE)) {
    for (const hold of some.map(await loadPresentHolds(sql, some))) if (hold) add(hold.reason, 1);
  }
  return HOLD_REASONS.toSorted().flatMap((reason) => {
    const count = counts.get(reason);
    return count ? { reason, count } : [];
  });
}

@QueryHandler(ListHolds)
export class ListHoldsHandler implements IQueryHandler<ListHolds> {
  constructor(private readonly store: Store) {}

  execute({ filter }: ListHolds): Promise<Paged<HeldInvoice>> {
    return this.store.read((sql) => loadHolds(sql, filter));
  }
}
