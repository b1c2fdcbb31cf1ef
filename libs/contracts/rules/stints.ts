/** A stint is a contract's time on one tariff. Each is rated as a contract of its own would be, so it has that form. */
import { addDays, earliest, latest, type Month, monthOf } from '#calendar';
import type { PriceList, Tariff } from '#tariffs/rules';
import { type Contract, NO_END, partOf, runsIn, termsIn } from './contract';

type Stints<T> = readonly [T, ...T[]];

function split<T extends Contract>(contract: T): Stints<T> {
  const { through: end = NO_END } = contract;
  const starts = [{ from: contract.from, tariff: contract.tariff }];
  for (const { from, tariff } of contract.changes) {
    if (tariff === undefined || tariff === starts.at(-1)?.tariff || from > end) continue;
    if (from <= contract.from) starts.pop();
    starts.push({ from: latest(from, contract.from), tariff });
  }
  const changes = contract.changes.map(({ tariff, ...change }) => change);
  const [first = contract, ...later] = starts.map(({ from, tariff }, index): T => {
    const next = starts[index + 1]?.from;
    const through = next === undefined ? contract.through : earliest(addDays(next, -1), end);
    const opening = termsIn({ ...contract, changes: changes.filter((change) => change.from <= from) }, monthOf(from));
    const own = changes.filter((change) => from < change.from && change.from <= (through ?? NO_END));
    return { ...partOf(contract, { from, through }), ...opening, tariff, changes: own };
  });
  return [first, ...later];
}

/** A contract always gives the same objects, so that a stint can be used as a key. */
const known = new WeakMap<Contract, Stints<Contract>>();

/** Earliest first. A contract that never changes tariff is its own only stint. */
export function stintsOf<T extends Contract>(contract: T): Stints<T> {
  if (!contract.changes.some(({ tariff }) => tariff)) return [contract];
  if (!known.has(contract)) known.set(contract, split(contract));
  return known.get(contract) as Stints<T>;
}

/** The stint that has the contract's last day of the month, or the nearest one if the contract does not run then. */
export function stintAt<T extends Contract>(contract: T, month: Month): T {
  const stints = stintsOf(contract);
  return stints.findLast(({ from }) => monthOf(from) <= month) ?? stints[0];
}

export interface PricedStint<T extends Contract = Contract> {
  readonly stint: T;
  /** The version in force in the month. */
  readonly tariff: Tariff;
}

/** The stints that run in a month. One that was taken over is left out of the months before its tariff began. */
export function stintsIn<T extends Contract>(contract: T, month: Month, prices: PriceList): PricedStint<T>[] {
  return stintsOf(contract).flatMap((stint) => {
    const tariff = runsIn(stint, month) && prices.find(stint.tariff, month);
    return tariff ? { stint, tariff } : [];
  });
}

/** Those of a point's contracts that are in the other direction than this one. */
export function counterpartsOf<T extends Contract>(
  { tariff }: Contract,
  onPoint: readonly T[],
  prices: PriceList,
): T[] {
  return onPoint.filter((other) => prices.directionOf(other.tariff) !== prices.directionOf(tariff));
}
