import type { z } from 'zod';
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
import type { TaxKind, Terms } from '#tariffs/rules';
import type { storedContractSchema } from './stored-contract';

export type StoredContract = Readonly<z.infer<typeof storedContractSchema>>;

type Lifetime = Pick<StoredContract, 'from' | 'through'>;

export interface Contract extends StoredContract {
  /** Set if this is only a part of a contract, such as a stint. It has the days of the whole. */
  readonly whole?: Lifetime;
}

export interface RegisteredContract extends Contract {
  readonly reference: EventReference;
}

export interface MonthTerms extends Terms {
  readonly energyTax: TaxKind;
  readonly vatLiable: boolean;
}

/** Stands in for the `through` of a contract that has none. */
export const NO_END: Day = '9999-12-30';

export function lifetimeOf({ whole, from, through }: Contract): Lifetime {
  return whole ?? { from, through };
}

/** The contract on some of its days. */
export function partOf<T extends Contract>(contract: T, days: Partial<Lifetime>): T {
  return { ...contract, ...days, whole: lifetimeOf(contract) };
}

export function termsIn(contract: Contract, month: Month): MonthTerms {
  const { business } = contract;
  let { parameters } = contract;
  let { subscribedKw, subscribedWinterKw, preliminaryKw, preliminaryWinterKw, energyTax, vatLiable } = contract;
  for (const change of contract.changes) {
    if (monthOf(change.from) > month) break;
    subscribedKw = change.subscribedKw ?? subscribedKw;
    subscribedWinterKw = change.subscribedWinterKw ?? subscribedWinterKw;
    preliminaryKw = change.preliminaryKw ?? preliminaryKw;
    preliminaryWinterKw = change.preliminaryWinterKw ?? preliminaryWinterKw;
    if (change.parameters) parameters = { ...parameters, ...change.parameters };
    energyTax = change.energyTax ?? energyTax;
    vatLiable = change.vatLiable ?? vatLiable;
  }
  return {
    business,
    preliminaryKw,
    preliminaryWinterKw,
    subscribedKw,
    subscribedWinterKw,
    parameters,
    energyTax,
    vatLiable,
  };
}

/** The changes that give `subscribedKw` a new value. */
export function newSubscriptions({ subscribedKw, changes }: Contract): Contract['changes'] {
  const stated = changes.filter((change) => change.subscribedKw !== undefined);
  return stated.filter((change, index) => change.subscribedKw !== (stated[index - 1]?.subscribedKw ?? subscribedKw));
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
