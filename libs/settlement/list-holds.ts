import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { chunks } from '#basics/collections';
import { MAX_PAGE, type Paged, paged, type PageRequest } from '#basics/paging';
import type { Month } from '#calendar/normal-time';
import type { Contract } from '#contracts/rules/contract';
import type { Sql } from '#event-store/sql/database';
import { Store } from '#event-store/store';
import { companyOf } from '#tariffs/rules/language';
import type { StateRow } from './ledger.projection';
import { loadPresentHolds } from './present-holds';
import { HOLD_REASONS, type Hold } from './rules/bill';
import type { OfPeriod, RecordedHold } from './rules/ledger-events';
import type { PeriodState } from './rules/ledger-state';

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
  const filters = Object.entries({
    'contract = ?': contract,
    'period = ?': period,
    'period <= ?': through,
    "tariff LIKE ? || '/%'": company,
  }).filter((filter): filter is [string, string] => filter[1] !== undefined);
  const rows = await sql.all<StateRow & { tariff: string; customer: string; point: string }>(
    `SELECT contract, period, state, tariff, customer, point FROM ledger_states JOIN contracts ON id = contract
     WHERE ${['hold = ANY(?) AND (period, contract) > (?, ?)', ...filters.map(([condition]) => condition)].join(' AND ')}
     ORDER BY period, contract LIMIT ?`,
    reason ? [reason] : HOLD_REASONS,
    after.slice(0, 7),
    after.slice(8),
    ...filters.map(([, value]) => value),
    limit + 1,
  );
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

/** How many invoices the last run held, by reason. */
export function countHolds(sql: Sql): Promise<HoldCount[]> {
  return sql.all(
    'SELECT hold AS reason, count(*) AS count FROM ledger_states WHERE hold = ANY(?) GROUP BY hold',
    HOLD_REASONS,
  );
}

/**
 * How many invoices `loadHolds` gives up to a period, by reason. Only contracts that are marked as due can have changed
 * since the last run, so only those are judged again.
 */
export async function countHoldsThrough(sql: Sql, through: Month): Promise<HoldCount[]> {
  const recorded = await sql.all<HoldCount>(
    'SELECT hold AS reason, count(*) AS count FROM ledger_states WHERE hold = ANY(?) AND period <= ? GROUP BY hold',
    HOLD_REASONS,
    through,
  );
  const counts = new Map(recorded.map(({ reason, count }) => [reason, count]));
  const add = (reason: Hold['reason'], count: number): unknown => counts.set(reason, (counts.get(reason) ?? 0) + count);
  const changed = await sql.all<OfPeriod & { company: string }>(
    `SELECT contract, period, company FROM ledger_states JOIN due USING (contract)
     WHERE hold = 'needs-approval' AND period <= ? AND substr(day, 1, 7) <= period ORDER BY company, period`,
    through,
  );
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
