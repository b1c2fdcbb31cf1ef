import { emptyHours } from './hours';

test('months that are cut from the same slab start empty and share no hour', () => {
  const months = Array.from({ length: 200 }, (_, index) => emptyHours(index % 2 ? '2025-02' : '2025-01'));
  for (const [index, { wh, state }] of months.entries()) {
    expect([wh.length, wh.some(Boolean), state.some(Boolean)]).toEqual([index % 2 ? 672 : 744, false, false]);
    wh.fill(-1);
    state.fill(0xffff);
  }
});
