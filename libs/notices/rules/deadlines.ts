/** The notices that dates call for, whatever the readings are. */
import { addDays, type Day, monthAt, monthOf, yearOf } from '#calendar';
import { type Contract, monthsOfPeriod, newSubscriptions, stintsOf } from '#contracts/rules';
import { isPaid, lastDayToPay, type OutageState } from '#invoicing/rules';
import type { PriceList } from '#tariffs/rules';
import type { Finding } from './notice';

const TAX_WARNING_DAYS = 60;
const COMPENSATION_WARNING_DAYS = 60;
const FINAL_INVOICE_DAYS = 6 * 7;

export function taxTableEnding(prices: PriceList, today: Day): Finding[] {
  return [today, addDays(today, TAX_WARNING_DAYS)]
    .filter((day) => !prices.taxIn(monthOf(day)))
    .map((day) => ({
      kind: 'energy-tax-ending',
      period: String(yearOf(day)),
      text:
        `The energy tax table has no rate for the start of ${yearOf(day)}, and invoices are held without one. ` +
        `Set it with \`elnota tax set --from ${yearOf(day)}-01 ÖRE\``,
    }));
}

/** The notice that a consumer's contract calls for today, unless its last period has been settled. */
export function finalInvoiceOverdue(contract: Contract, today: Day): Finding | undefined {
  const { id, meteringPoint, business, through } = contract;
  if (business || through === undefined || monthsOfPeriod(contract, monthOf(through)).length === 0) return undefined;
  const deadline = addDays(through, FINAL_INVOICE_DAYS);
  if (today <= deadline) return undefined;
  const text = `The contract ended on ${through}, and a consumer's final invoice was due within six weeks, by ${deadline}`;
  return { kind: 'final-invoice-overdue', period: monthOf(through), contract: id, meteringPoint, text };
}

/** The notices for the outages whose compensation is on no invoice yet, from two months before it must have been paid. */
export function compensationsDue(state: OutageState, today: Day): Finding[] {
  const { contract, ledger } = state;
  return state.outagePeriods.flatMap((period) => {
    const [deadline, occasion] = [lastDayToPay(period), period.outages[0]?.id];
    const award = ledger.contract.awards?.find(({ outages }) => outages[0] === occasion);
    if (addDays(today, COMPENSATION_WARNING_DAYS) < deadline || (award && isPaid(award.billedIn, ledger))) return [];
    const remedy = award
      ? `It waits for the invoice for ${award.billedIn}`
      : 'Give the outage an annualCost for the contract';
    const text = `Compensation for the outage ${occasion} must be paid by ${deadline}, and is on no invoice. ${remedy}`;
    const { id, meteringPoint } = contract;
    return { kind: 'compensation-due', period: monthAt(period.fromMs), contract: id, meteringPoint, text, occasion };
  });
}

/** The new subscriptions that came too late for the tariff, of those that `before` did not have already. */
export function lateChanges(
  contract: Contract,
  before: Contract | undefined,
  registeredOn: Day,
  prices: PriceList,
): Finding[] {
  const subscriptionsOf = (one: Contract): (Contract['changes'][number] & { tariff: string })[] =>
    stintsOf(one).flatMap((stint) => newSubscriptions(stint).map((change) => ({ ...change, tariff: stint.tariff })));
  const known = before ? subscriptionsOf(before) : [];
  return (contract.cancelled ? [] : subscriptionsOf(contract)).flatMap(({ from, tariff, subscribedKw = '' }) => {
    const limit = prices.find(tariff, monthOf(from))?.definition.contracts?.registerChangesBy;
    if (limit === undefined || known.some((old) => old.from === from && old.subscribedKw === subscribedKw)) return [];
    const deadline = `${yearOf(from) - 1}-${limit}`;
    if (registeredOn <= deadline) return [];
    const text = `The change to ${subscribedKw} kW from ${from} was registered on ${registeredOn}, after ${deadline}`;
    return {
      kind: 'late-change',
      period: monthOf(from),
      contract: contract.id,
      meteringPoint: contract.meteringPoint,
      text,
    };
  });
}
