import { quarterPowers } from './curve';

const value = (minute: number, minutes: number, wh: number) => ({ minute, wh, reading: { minutes } }) as any;

it('gives each quarter of a longer value its mean power', () => {
  // 10 kWh in half an hour is 20 kW.
  expect(quarterPowers('2025-02', [value(30, 30, 10_000)]).slice(0, 5)).toEqual([null, null, 20, 20, null]);
});

it('sums shorter values to the quarter, which is missing unless it has them all', () => {
  // 1 + 2 + 3 kWh in a quarter is 24 kW.
  const values = [value(0, 5, 1000), value(5, 5, 2000), value(10, 5, 3000), value(15, 5, 1000), value(25, 5, 1000)];
  expect(quarterPowers('2025-02', values).slice(0, 2)).toEqual([24, null]);
});
