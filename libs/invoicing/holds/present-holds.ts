import { groupBy } from '#basics';
import { type Day, firstDayOf, lastDayOf } from '#calendar';
import type { Sql } from '#event-store';
import { APPROVED } from '../projections/ledger.projection';
import type { Present } from '../rules/decisions/decision-state';
import { keyOf, type OfPeriod } from '../rules/ledger/ledger-events';
import { holdOf } from '../rules/runs/holds';
import { proposalFor } from '../rules/runs/proposal';
import { loadBatch } from '../runs/load-batch';

/** The values of the column `hold` that are judged again before they are shown. */
export const REJUDGED: readonly string[] = ['needs-approval', APPROVED];

/**
 * What each of these periods comes to now, and is held for. The ledger knows only what the last run found, and a waiver, a
 * manual line, a reading, a price or an amended contract may have come since.
 */
export async function loadPresent(
  sql: Sql,
  wanted: readonly (OfPeriod & { readonly company: string })[],
  today: Day,
): Promise<(of: OfPeriod) => Present | undefined> {
  const found = new Map<string, Present>();
  for (const [company, own] of groupBy(wanted, (one) => one.company)) {
    for (const [period, inPeriod] of groupBy(own, (one) => one.period)) {
      const marks = inPeriod.map(({ contract }) => ({ contract, day: firstDayOf(period) }));
      for (const state of (await loadBatch(sql, company, marks, { today, lastDay: lastDayOf(period) })).contracts) {
        const proposal = proposalFor(state, period);
        found.set(keyOf({ contract: state.contract.id, period }), {
          bill: proposal.bill,
          hold: holdOf(proposal, state),
        });
      }
    }
  }
  return (of) => found.get(keyOf(of));
}
