import { type Caller, ValidationError } from '#basics';
import { chain, type Draft, MAX_APPEND_BYTES, retryOnConflict, type Store } from '#event-store';
import { loadPriceList, pricesHead } from './prices.projection';
import type { PriceList } from './rules/price-list';

/** Decides on the price list as it stands, and appends the decision, whole, unless the list has changed meanwhile. */
export function changePrices<Result>(
  store: Store,
  caller: Caller,
  decide: (prices: PriceList) => { drafts: Draft[]; result: Result },
): Promise<Result> {
  return retryOnConflict(async () => {
    const prices = await store.read(loadPriceList, caller.progress);
    const { drafts, result } = decide(prices);
    if (drafts.reduce((bytes, { data }) => bytes + Buffer.byteLength(data), 0) > MAX_APPEND_BYTES) {
      throw new ValidationError(
        'TODO',
        `these tariffs come to more than ${MAX_APPEND_BYTES} bytes: publish fewer at a time`,
      );
    }
    await store.log.append(chain(pricesHead(prices), drafts, store.stamp(caller)));
    // Marks what the new prices reach now, so that the wait falls on this command and not on the next.
    await store.readModels.catchUp(caller.progress);
    return result;
  });
}
