/** The values of the year before, such as its highest power, which a year's first invoice fixes. */
import { monthsBetween } from '#calendar';
import { type Contract, stintsIn } from '#contracts/rules';
import type { EventReference } from '#event-store/rules';
import { isTerm, ownValue, type PriceList, type Tariff, usesOf } from '#tariffs/rules';

/** The values of the year before that a year's instalments are billed on, by name. */
export type Instalments = Readonly<Record<string, string>>;

export interface FixedInstalments {
  readonly values: Instalments;
  readonly reference: EventReference;
  /** The version of the calculation that fixed them. */
  readonly calculation: number;
}

/** Calculation 1 took 0 for a name in a month whose version lacked it, and so did not refer to that month's readings. */
export function tookLackingNamesAsZero(calculation: number | undefined): boolean {
  return calculation === 1;
}

/** One of a version's values of last year, as a contract needs it in a year. */
interface Carried {
  readonly contract: Contract;
  readonly prices: PriceList;
  readonly version: Tariff;
  readonly name: string;
  readonly year: number;
}

/** Whether one of the contract's months of the year before is under a version that lacks a name in the value's formula. */
export function usesNewerNames({ contract, prices, version, name, year }: Carried): boolean {
  const { definition } = version;
  if (definition.from <= `${year - 1}-01`) return false;
  const names = [...usesOf(definition, [ownValue(definition.lastYear, name)?.of]).names].filter((one) => !isTerm(one));
  return monthsBetween(`${year - 1}-01`, `${year - 1}-12`)
    .flatMap((month) => stintsIn(contract, month, prices))
    .some(({ tariff }) => tariff.definition.id === definition.id && names.some((one) => !tariff.defines(one)));
}

/** Undefined if it is still to be fixed. That includes a value that calculation 1 fixed on months that it took to be 0. */
export function fixedValue(fixed: FixedInstalments | undefined, carried: Carried): string | undefined {
  if (tookLackingNamesAsZero(fixed?.calculation) && usesNewerNames(carried)) return undefined;
  return ownValue(fixed?.values, carried.name);
}

export type InstalmentsByYear = Readonly<Record<number, FixedInstalments | undefined>>;
