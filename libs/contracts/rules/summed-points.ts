import type { PriceList } from '#tariffs/rules';
import { type Contract, NO_END } from './contract';

/** Says that two contracts would bill the same energy, given that their points have a part in common. */
export function billedTwice(contract: Contract, others: readonly Contract[], prices: PriceList): string | undefined {
  const directionOf = ({ tariff, cancelled }: Contract): string | undefined =>
    cancelled ? undefined : prices.directionOf(tariff);
  const direction = directionOf(contract);
  const other = others.find(
    (one) =>
      direction !== undefined &&
      directionOf(one) === direction &&
      one.from <= (contract.through ?? NO_END) &&
      contract.from <= (one.through ?? NO_END),
  );
  if (!other) return undefined;
  const day = other.from > contract.from ? other.from : contract.from;
  const both = `${contract.id} on ${contract.meteringPoint} and ${other.id} on ${other.meteringPoint}`;
  return `on ${day} the ${direction} contracts ${both} would bill the same energy, since a summed point includes it`;
}
