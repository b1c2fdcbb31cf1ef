import { PriceList, PRICES_STREAM } from '#tariffs/rules';
import { given } from '../../../test/billing/given-ledger';

it('shares a price list only between documents that refer to the same prices', () => {
  const all = ['E', 'E * 2', 'E'].map((transfer) => given([], { transfer }));
  for (const { prices, log } of all) {
    const plain = new PriceList(log.filter(({ stream }) => stream === PRICES_STREAM));
    expect(prices.get('exempel/t', '2025-01').definition).toEqual(plain.get('exempel/t', '2025-01').definition);
  }
  expect(all[0]!.prices).toBe(all[2]!.prices);
});
