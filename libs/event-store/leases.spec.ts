import { scratchPath } from '../../test/support/scratch';
import { connect } from './connect';
import { Store } from './store';

let store: Store;
beforeEach(async () => (store = new Store(await connect({ store: scratchPath('elnota.db') }), Date.now, [])));
afterEach(() => (jest.restoreAllMocks(), store.close()));

it('gives a lease to one holder until it is released', async () => {
  const { leases } = store;
  expect([await leases.take('x', 'a'), await leases.take('x', 'b'), await leases.take('x', 'a')]).toEqual([
    true,
    false,
    true,
  ]);
  await leases.release('x', 'b');
  expect(await leases.held()).toEqual(['x']);
  await leases.release('x', 'a');
  expect(await leases.take('x', 'b')).toBe(true);
});

it.each([
  ['has run out', 6001],
  ['was taken by a clock that is ahead', -60_000],
])('frees a lease that %s', async (_, laterMs) => {
  const now = jest.spyOn(Date, 'now').mockReturnValue(1e12);
  await store.leases.take('x', 'a');
  now.mockReturnValue(1e12 + laterMs);
  expect(await store.leases.take('x', 'b')).toBe(true);
});

it('skips work that another is doing, and releases the lease of work that fails', async () => {
  const { leases } = store;
  const inner = jest.fn();
  const outer = leases.holding('x', async () => {
    expect(await leases.holding('x', inner)).toBe(false);
    throw new Error('failed');
  });
  await expect(outer).rejects.toThrow('failed');
  expect([inner.mock.calls, await leases.held()]).toEqual([[], []]);
});
