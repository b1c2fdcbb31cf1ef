import { groupBy, unique } from '#basics';
import { firstDayOf, lastDayOf } from '#calendar';
import { type Sql, START } from '#event-store';
import { billPeriod } from '#rating';
import type { OfPeriod, RecordedHold } from '../rules/ledger/ledger-events';
import { adjustmentsOf, NEW_PERIOD, type PeriodState } from '../rules/ledger/ledger-state';
import { presentHold } from '../rules/runs/judge';
import { loadDueBatch } from '../runs/due-batch';

/**
 * What a run would hold each of these periods for now, or undefined if it would hold nothing. The ledger only knows what
 * the last run found, and a waiver, a manual line, a reading, a price or an amended contract may have come since.
 */
export async function loadPresentHolds(
  sql: Sql,
  wanted: readonly (OfPeriod & { readonly company: string })[],
): Promise<(of: OfPeriod) => RecordedHold | undefined> {
  const holds = new Map<string, RecordedHold | undefined>();
  for (const [company, own] of groupBy(wanted, (one) => one.company)) {
    for (const [period, inPeriod] of groupBy(own, (one) => one.period)) {
      const ids = unique(inPeriod.map(({ contract }) => contract));
      const due = ids.map((contract) => ({ contract, company, day: firstDayOf(period), mark: START }));
      const batch = await loadDueBatch(sql, company, due, lastDayOf(period), false);
      for (const { contract, inputs, state, periodStates } of batch.contracts) {
        const stateOf = (month: string): PeriodState => periodStates.get(month) ?? NEW_PERIOD;
        const bill = billPeriod(inputs, period, adjustmentsOf(contract, period, stateOf));
        const customer = batch.customer(contract.customer).details;
        const hold = presentHold(bill, { company: batch.company, customer, dispute: state.dispute, stateOf });
        holds.set(`${period} ${contract.id}`, hold);
      }
    }
  }
  return ({ contract, period }) => holds.get(`${period} ${contract}`);
}
