import type { Caller } from '#basics';
import { chain, type Draft, retryOnConflict, type Store } from '#event-store';
import { loadPriceList, pricesHead } from './projections/prices.projection';
import type { PriceList } from './rules/price-list';

/** The events to append to the prices stream, and the command's answer. */
export interface Decision<Result> {
  readonly drafts: Draft[];
  readonly result: Result;
}

/** Appends what `decide` gives, all or none. If the price list has changed meanwhile, it decides again. */
export function changePrices<T>(store: Store, caller: Caller, decide: (prices: PriceList) => Decision<T>): Promise<T> {
  return retryOnConflict(async () => {
    const prices = await store.read(loadPriceList, caller.progress);
    const { drafts, result } = decide(prices);
    await store.log.append(chain(pricesHead(prices), drafts, store.stamp(caller)));
    // New prices can reach many contracts. Projecting them now puts the wait on this command and not on the next.
    await store.readModels.catchUp(caller.progress);
    return result;
  });
}
