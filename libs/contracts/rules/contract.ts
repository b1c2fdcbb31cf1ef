import {
  type Day,
  earliest,
  firstDayOf,
  lastDayOf,
  latest,
  type Month,
  monthOf,
  type Span,
  spanOfDays,
} from '#calendar';
import type { EventReference } from '#event-store/rules';
import type { Parameter, TaxKind, Terms } from '#tariffs/rules';

export interface Change {
  /** The first of a month. */
  readonly from: Day;
  readonly subscribedKw?: string;
  readonly subscribedWinterKw?: string;
  readonly energyTax?: TaxKind;
  readonly vatLiable?: boolean;
  readonly agreement?: string;
}

/** All that decides a contract's amounts. Names and addresses live in the customer's own stream. */
export interface Contract extends Partial<Readonly<Record<Parameter, string>>> {
  readonly id: string;
  readonly meteringPoint: string;
  readonly tariff: string;
  readonly customer: string;
  readonly business: boolean;
  readonly vatLiable: boolean;
  readonly from: Day;
  readonly through?: Day;
  /** Months before this one were billed by another system. */
  readonly billFrom?: Day;
  readonly billing: 'monthly' | 'bimonthly';
  readonly energyTax: TaxKind;
  readonly reactiveMetered: boolean;
  readonly cancelled: boolean;
  /** Earliest first. */
  readonly changes: readonly Change[];
}

export interface RegisteredContract extends Contract {
  readonly pin: EventReference;
}

export interface MonthTerms extends Terms {
  readonly energyTax: TaxKind;
  readonly vatLiable: boolean;
}

export const NO_END: Day = '9999-12-30';

export function termsIn(contract: Contract, month: Month): MonthTerms {
  const { business, preliminaryKw, preliminaryWinterKw } = contract;
  let { subscribedKw, subscribedWinterKw, energyTax, vatLiable } = contract;
  for (const change of contract.changes) {
    if (monthOf(change.from) > month) break;
    ({
      subscribedKw = subscribedKw,
      subscribedWinterKw = subscribedWinterKw,
      energyTax = energyTax,
      vatLiable = vatLiable,
    } = change);
  }
  return { business, preliminaryKw, preliminaryWinterKw, subscribedKw, subscribedWinterKw, energyTax, vatLiable };
}

export function runsOn({ cancelled, from, through = NO_END }: Contract, day: Day): boolean {
  return !cancelled && from <= day && day <= through;
}

export function runsIn({ cancelled, from, through = NO_END }: Contract, month: Month): boolean {
  return !cancelled && monthOf(from) <= month && month <= monthOf(through);
}

/** The contract's own days in a month that it runs in. */
export function daysIn(contract: Contract, month: Month): { from: Day; through: Day } {
  return { from: latest(firstDayOf(month), contract.from), through: earliest(lastDayOf(month), contract.through) };
}

export function spanIn(contract: Contract, month: Month): Span {
  const { from, through } = daysIn(contract, month);
  return spanOfDays(from, through);
}
