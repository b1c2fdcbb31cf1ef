import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { MAX_PAGE, type Paged, paged, type PageRequest } from '#basics/paging';
import type { Month } from '#calendar/normal-time';
import type { Contract } from '#contracts/rules/contract';
import type { Sql } from '#event-store/sql/database';
import { Store } from '#event-store/store';
import { companyOf } from '#tariffs/rules/language';
import type { StateRow } from './ledger.projection';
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

/** What the last run held, by period and contract. */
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

export async function loadHolds(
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
  return paged(held, limit, (last) => `${last.period} ${last.contract}`);
}

/** How many invoices are held, by reason. */
export function countHolds(sql: Sql): Promise<{ reason: Hold['reason']; count: number }[]> {
  return sql.all(
    'SELECT hold AS reason, count(*) AS count FROM ledger_states WHERE hold = ANY(?) GROUP BY hold',
    HOLD_REASONS,
  );
}

@QueryHandler(ListHolds)
export class ListHoldsHandler implements IQueryHandler<ListHolds> {
  constructor(private readonly store: Store) {}

  execute({ filter }: ListHolds): Promise<Paged<HeldInvoice>> {
    return this.store.read((sql) => loadHolds(sql, filter));
  }
}
