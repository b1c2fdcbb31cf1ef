import { z } from 'zod';
import { chunks, MAX_PAGE } from '#basics';
import type { Day, Month } from '#calendar';
import { contractIdsOfCompany } from '#contracts';
import type { Sql } from '#event-store';
import { type Hold, HOLD_REASONS } from '#rating';
import { STATES } from '../projections/ledger.projection';
import { DUE } from '../projections/due.projection';
import { notPast } from './list-holds';
import { loadPresent, REJUDGED } from './present-holds';

export const holdCountSchema = z.object({ reason: z.enum(HOLD_REASONS), count: z.int() });
export type HoldCount = z.infer<typeof holdCountSchema>;

/** How many invoices the last run held, by reason, up to a period. */
export function countHolds(sql: Sql, through: Month, company?: string): Promise<HoldCount[]> {
  let query = sql.from(STATES).where('hold', 'in', HOLD_REASONS).where('period', '<=', through);
  if (company !== undefined) query = query.where('contract', 'in', contractIdsOfCompany(sql, company));
  return query
    .select((eb) => [eb.ref('hold').$castTo<Hold['reason']>().as('reason'), eb.fn.countAll<number>().as('count')])
    .groupBy('hold')
    .execute();
}

/**
 * How many invoices `loadHolds` gives up to a period, by reason. Only contracts that are marked as due can have changed
 * since the last run, so only those are judged again.
 */
export async function countHoldsThrough(sql: Sql, last: Month, today: Day, company?: string): Promise<HoldCount[]> {
  const through = notPast(today, last);
  const counts = new Map<string, number>(
    (await countHolds(sql, through, company)).map(({ reason, count }) => [reason, count]),
  );
  const add = (reason: string, count: number): unknown => counts.set(reason, (counts.get(reason) ?? 0) + count);
  const changed = await sql
    .tables(STATES, DUE)
    .selectFrom('ledger_states')
    .innerJoin('due', 'due.contract', 'ledger_states.contract')
    .select(['ledger_states.contract', 'period', 'company', 'hold'])
    .where('hold', 'in', REJUDGED)
    .where((eb) => eb.and({ company }))
    .where('period', '<=', through)
    .where((eb) => eb(eb.fn<Month>('substr', ['day', eb.lit(1), eb.lit(7)]), '<=', eb.ref('period')))
    .orderBy('company')
    .orderBy('period')
    .execute();
  for (const { hold } of changed) add(hold, -1);
  for (const some of chunks(changed, MAX_PAGE)) {
    for (const now of some.map(await loadPresent(sql, some, today))) if (now?.hold) add(now.hold.reason, 1);
  }
  return HOLD_REASONS.toSorted().flatMap((reason) => {
    const count = counts.get(reason);
    return count ? { reason, count } : [];
  });
}
