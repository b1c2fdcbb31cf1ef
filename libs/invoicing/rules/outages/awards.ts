/** Decides what a contract's outages are compensated on, and which invoice pays for each. */
import { sumBy } from 'es-toolkit/math/sumBy';
import { isEqual } from 'es-toolkit/predicate/isEqual';
import { money, sum } from '#basics';
import { addMonths, type Month, monthAt, monthOf, monthsBetween } from '#calendar';
import { type Contract, monthsOfPeriod, NO_END, periodFrom } from '#contracts/rules';
import { ENERGY_TAX_CODE, MANUAL_CODE, OUTAGE_CODE, ownValue } from '#tariffs/rules';
import type { Award, LedgerEvent } from '../ledger/ledger-events';
import { isOfSameOutage, type LedgerState, periodState } from '../ledger/ledger-state';
import type { OutagePeriod } from './outage-periods';

const NOT_GRID_COST = [ENERGY_TAX_CODE, MANUAL_CODE, OUTAGE_CODE];

/** The ledger must have all of the contract's periods. */
export interface OutageState {
  readonly contract: Contract;
  readonly ledger: LedgerState;
  readonly outagePeriods: readonly OutagePeriod[];
}

/** One that came with an outage goes before one that was fixed from invoices. */
export function annualCostOf(
  { outages }: OutagePeriod,
  { contract, ledger }: OutageState,
): Pick<Award, 'annualCost' | 'basis'> | undefined {
  const [given] = outages.flatMap(({ annualCost }) => ownValue(annualCost, contract.id) ?? []);
  if (given !== undefined) return { annualCost: given };
  const [fixed] = outages.flatMap(({ id }) => ledger.contract.annualCosts?.find(({ outage }) => outage === id) ?? []);
  return (
    fixed && { annualCost: fixed.annualCost, basis: { invoices: fixed.invoices, net: fixed.net, days: fixed.days } }
  );
}

/** Fixes the annual costs that are not known, where invoices stand for any of the twelve months before the outage. */
export function fixAnnualCosts(state: OutageState): LedgerEvent[] {
  const { contract, ledger, outagePeriods } = state;
  return outagePeriods.flatMap((period): LedgerEvent[] => {
    const [month, outage] = [monthAt(period.fromMs), period.outages[0]?.id ?? ''];
    const before = monthsBetween(addMonths(month, -12), addMonths(month, -1));
    const standing = before.flatMap((one) => periodState(ledger, one).standing.fees ?? []);
    if (standing.length === 0 || annualCostOf(period, state) !== undefined) return [];
    const lines = standing.flatMap(({ amounts }) => amounts).filter(([, code]) => !NOT_GRID_COST.includes(code));
    const net = sum(lines.map(([, , amount]) => amount)).minus(sum(standing.flatMap(({ oneOff = [] }) => oneOff)));
    const days = sumBy(standing, (invoice) => invoice.days);
    if (net.isNegative()) return [];
    const annualCost = money(
      net
        .times(contract.business ? 1 : '1.25')
        .times(365)
        .dividedBy(days),
    );
    const invoices = standing.map(({ number }) => number);
    return [
      { type: 'AnnualCostFixed', data: { contract: contract.id, outage, annualCost, invoices, net: money(net), days } },
    ];
  });
}

/**
 * The period whose invoice has paid for the outage. Otherwise it is the first that is not invoiced, from the month in
 * which the outage ended, or else the contract's last.
 */
function payingPeriod(outage: OutagePeriod, { contract, ledger }: OutageState): Month | undefined {
  for (const [period, { standing }] of ledger.periods) {
    const hasPaid = standing.fees?.compensated?.some((paid) => isOfSameOutage(paid, outage));
    if (hasPaid && periodFrom(contract, period) === period) return period;
  }
  let period = periodFrom(contract, monthAt(outage.untilMs - 1));
  while (period && periodState(ledger, period).standing.fees) period = periodFrom(contract, addMonths(period, 1));
  return period ?? periodFrom(contract, monthOf(contract.through ?? NO_END));
}

/** Whether the invoice that stands for a period has compensation on it. */
export function isPaid(period: Month, ledger: LedgerState): boolean {
  return periodState(ledger, period).standing.fees?.compensated !== undefined;
}

/** Brings the awards in line with the outages. One that has been invoiced stays on that invoice, which is then corrected. */
export function decideAwards(state: OutageState): LedgerEvent[] {
  const { contract, ledger, outagePeriods } = state;
  const recorded = (ledger.contract.awards ?? []).map(({ reference, ...award }) => award);
  const stays = ({ billedIn, untilMs }: Award, period: OutagePeriod): boolean =>
    monthsOfPeriod(contract, billedIn).length > 0 && (untilMs === period.untilMs || isPaid(billedIn, ledger));
  const due = outagePeriods.flatMap((period): Award[] => {
    const [annualCost, outages] = [annualCostOf(period, state), period.outages.map(({ id }) => id)];
    const claim = { outages, fromMs: period.fromMs, untilMs: period.untilMs };
    const earlier = recorded.find((award) => award.outages.some((id) => outages.includes(id)));
    const billedIn = earlier && stays(earlier, period) ? earlier.billedIn : payingPeriod(period, state);
    return annualCost === undefined || billedIn === undefined ? [] : [{ ...claim, ...annualCost, billedIn }];
  });
  const notAmong = (others: readonly Award[]) => (award: Award) => !others.some((one) => isEqual(one, award));
  const eventOf = (type: 'CompensationAwarded' | 'CompensationWithdrawn') => (award: Award) => ({
    type,
    data: { contract: contract.id, ...award },
  });
  return [
    ...recorded.filter(notAmong(due)).map(eventOf('CompensationWithdrawn')),
    ...due.filter(notAmong(recorded)).map(eventOf('CompensationAwarded')),
  ];
}
