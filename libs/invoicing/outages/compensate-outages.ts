import { z } from 'zod';
import { type Caller, money } from '#basics';
import { instantText } from '#calendar';
import { loadContracts } from '#contracts';
import type { Store } from '#event-store';
import { compensationFor } from '#rating';
import { companyOf, loadPriceList, type PriceList } from '#tariffs';
import { writeLedgers } from '../ledger/write-ledgers';
import { evolve } from '../rules/ledger/ledger-state';
import { annualCostOf, decideAwards, fixAnnualCosts, type OutageState } from '../rules/outages/awards';
import { loadOutageStates } from './load-outage-states';

export const compensatedSchema = z.object({
  contract: z.string(),
  meteringPoint: z.string(),
  outages: z.array(z.string()).describe('The ids of those that make up the outage period.'),
  from: z.string(),
  until: z.string(),
  annualCost: z.string().nullable().describe('Null if no invoice gives it. An amended outage must then supply it.'),
  amount: z.string().nullable().describe("Null without the annual cost, or the year's price base amount."),
  period: z.string().nullable().describe('That of the invoice which pays it.'),
});
export type Compensated = z.infer<typeof compensatedSchema>;

function outcomesOf(state: OutageState, prices: PriceList): Compensated[] {
  return state.outagePeriods.map((period) => {
    const outages = period.outages.map(({ id }) => id);
    const annualCost = annualCostOf(period, state)?.annualCost;
    const amount = annualCost === undefined ? undefined : compensationFor({ ...period, annualCost }, prices)?.amount;
    return {
      contract: state.contract.id,
      meteringPoint: state.contract.meteringPoint,
      outages,
      from: instantText(period.fromMs),
      until: instantText(period.untilMs),
      annualCost: annualCost ?? null,
      amount: amount ? money(amount) : null,
      period: state.ledger.contract.awards?.find((award) => award.outages[0] === outages[0])?.billedIn ?? null,
    };
  });
}

/** Fixes the annual costs of these points' outages and awards their compensation. Doing so again changes nothing. */
export function compensateOutages(store: Store, points: readonly string[], caller: Caller): Promise<Compensated[]> {
  return writeLedgers(store, caller, async (sql, record) => {
    const prices = await loadPriceList(sql);
    const outcomes: Compensated[] = [];
    for (let state of await loadOutageStates(sql, await loadContracts(sql, 'point', points))) {
      for (const decide of [fixAnnualCosts, decideAwards]) {
        const recorded = await record(companyOf(state.contract.tariff), decide(state));
        state = { ...state, ledger: recorded.reduce(evolve, state.ledger) };
      }
      outcomes.push(...outcomesOf(state, prices));
    }
    return outcomes;
  });
}
