/** Corrections that are not issued. The invoice then stands, and the ledger records the difference. */
import { Decimal, groupBy, money, sum } from '#basics';
import { addDays, wholeMonthsBetween } from '#calendar';
import { closingDay } from '#contracts/rules';
import type { LoggedEvent } from '#event-store/rules';
import { holdsReadings, MASTER_DATA_STREAMS } from '#metering/rules';
import { amountsOf, type Bill, billPeriod, CALCULATION, deliveredIn, digestOf, type Side } from '#rating/rules';
import { ENERGY_TAX_CODE } from '#tariffs/rules';
import type { Difference, LedgerEvent, OfPeriod, Stand } from '../ledger/ledger-events';
import { owedOn, periodState, type PeriodState, type Standing } from '../ledger/ledger-state';
import { inputsFrom, type IssuedBill } from '../referenced-inputs';
import type { ContractSnapshot, Proposal } from '../runs/proposal';
import { raiseOf } from './raise';

/** What a correction needs from the log. Both are empty for a period that has had no document. */
export interface Corrected {
  /** The last document of each side that changes. */
  readonly earlier: ReadonlyMap<Side, IssuedBill>;
  /** The events that the new bill refers to. */
  readonly referenced: readonly LoggedEvent[];
}

/** How many whole months ago the period ended. */
export function ageOf({ period }: Bill, { contract, today }: ContractSnapshot): number {
  return wholeMonthsBetween(addDays(closingDay(contract, period), 1), today);
}

function taxOn({ energy, amounts }: Pick<Standing, 'energy' | 'amounts'>, sign: number): Difference['energyTax'] {
  return energy.flatMap(({ month, kwh, taxKind: kind }) => {
    const tax = sum(amounts.flatMap(([of, code, amount]) => (of === month && code === ENERGY_TAX_CODE ? amount : [])));
    return kind ? { month, kind, kwh: new Decimal(kwh).times(sign).toString(), amount: money(tax.times(sign)) } : [];
  });
}

export function standFor(cause: Stand['cause'], bill: Bill, { standing }: PeriodState): Stand {
  const now = taxOn({ energy: deliveredIn(bill).energy, amounts: amountsOf(bill.fees) }, 1);
  const both = groupBy([...now, ...(standing.fees ? taxOn(standing.fees, -1) : [])], ({ month, kind }) => month + kind);
  const energyTax = [...both.values()].flatMap(([first, ...others]) => {
    if (!first) return [];
    const total = (field: 'kwh' | 'amount'): Decimal => sum([first, ...others].map((one) => one[field]));
    return total('kwh').isZero() && total('amount').isZero()
      ? []
      : { ...first, kwh: total('kwh').toString(), amount: money(total('amount')) };
  });
  return {
    cause,
    digest: digestOf(bill),
    difference: { owed: money(owedOn(bill).minus(owedOn(standing))), energyTax },
  };
}

/** The stand that was decided for these very lines, or one for being too old. Neither needs a look at the log. */
export function knownStand({ bill, sides }: Proposal, snapshot: ContractSnapshot): Stand | undefined {
  const state = periodState(snapshot.ledger, bill.period);
  const raise = sides.length > 0 ? raiseOf(bill, snapshot.ledger) : undefined;
  if (!raise || raise.placesCompensation) return undefined;
  if (state.stand?.digest === digestOf(bill)) return state.stand;
  const { backBillingMonths = Infinity } = snapshot.company;
  const isTooOld =
    raise.amount.gt(0) &&
    !raise.regroupsMonths &&
    !snapshot.contract.business &&
    ageOf(bill, snapshot) >= backBillingMonths;
  return isTooOld ? standFor('too-old', bill, state) : undefined;
}

const isMetering = ({ stream }: LoggedEvent): boolean => holdsReadings(stream) || MASTER_DATA_STREAMS.includes(stream);

/** Whether the new readings give the new amounts also with the terms, prices and decisions that each invoice had. */
function followsFromReadings({ bill, sides }: Proposal, { earlier, referenced }: Corrected): boolean {
  return sides.every((side) => {
    const before = earlier.get(side);
    if (!before) return false;
    const events = [...before.events.filter((event) => !isMetering(event)), ...referenced.filter(isMetering)];
    const inputs = inputsFrom({ contract: before.document.contract, calculation: CALCULATION }, events);
    const mixed = billPeriod(inputs, bill.period, inputs.adjustments)[side];
    return (
      JSON.stringify([mixed.total, amountsOf(mixed)]) === JSON.stringify([bill[side].total, amountsOf(bill[side])])
    );
  });
}

/** Why the correction is not to be issued, if it is not. One that a person has approved is never too small. */
export function standOf(proposal: Proposal, snapshot: ContractSnapshot & Corrected): Stand | undefined {
  const { bill, sides } = proposal;
  const known = knownStand(proposal, snapshot);
  const [state, { minimumCorrection }] = [periodState(snapshot.ledger, bill.period), snapshot.company];
  if (known || minimumCorrection === undefined || sides.length === 0 || state.approved === digestOf(bill)) return known;
  const raise = raiseOf(bill, snapshot.ledger)?.amount;
  const isSmall = raise?.abs().lt(minimumCorrection) && raise.gt(-1);
  return isSmall && followsFromReadings(proposal, snapshot) ? standFor('too-small', bill, state) : undefined;
}

/** A stand is recorded when it begins and when it ends. */
export function recordStand(
  of: OfPeriod & { readonly decidedOn: string },
  stand: (Stand & { readonly reason?: string }) | undefined,
  { stand: recorded }: PeriodState,
): LedgerEvent[] {
  if (stand === recorded) return [];
  return [
    ...(recorded ? [{ type: 'StandEnded' as const, data: { ...of, ...recorded } }] : []),
    ...(stand ? [{ type: 'InvoiceStands' as const, data: { ...of, ...stand } }] : []),
  ];
}
