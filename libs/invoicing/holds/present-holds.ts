import { groupBy } from '#basics';
import { firstDayOf, lastDayOf } from '#calendar';
import type { Sql } from '#event-store';
import { APPROVED } from '../projections/ledger.projection';
import { keyOf, type OfPeriod, type RecordedHold } from '../rules/ledger/ledger-events';
import { holdOf } from '../rules/runs/holds';
import { proposalFor } from '../rules/runs/proposal';
import { loadBatch } from '../runs/load-batch';

/** The values of the column `hold` that are judged again before they are shown. */
export const REJUDGED: readonly string[] = ['needs-approval', APPROVED];

/**
 * What a run would hold each of these periods for now. The ledger knows only what the last run found, and a waiver, a
 * manual line, a reading, a price or an amended contract may have come since.
 */
export async function loadPresentHolds(
  sql: Sql,
  wanted: readonly (OfPeriod & { readonly company: string })[],
): Promise<(of: OfPeriod) => RecordedHold | undefined> {
  const holds = new Map<string, RecordedHold | undefined>();
  for (const [company, own] of groupBy(wanted, (one) => one.company)) {
    for (const [period, inPeriod] of groupBy(own, (one) => one.period)) {
      const marks = inPeriod.map(({ contract }) => ({ contract, day: firstDayOf(period) }));
      for (const state of (await loadBatch(sql, company, marks, lastDayOf(period))).contracts)
        holds.set(keyOf({ contract: state.contract.id, period }), holdOf(proposalFor(state, period), state));
    }
  }
  return (of) => holds.get(keyOf(of));
}
