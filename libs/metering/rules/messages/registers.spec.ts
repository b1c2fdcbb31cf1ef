import fc from 'fast-check';
import { differencesOf } from './registers';

/** The kWh of each hour between these hourly counters, or null. */
function differences(dials: (number | null)[], constant = 1) {
  const counters = dials.flatMap((dial, hour) =>
    dial === null
      ? []
      : { channel: 'activeImport' as const, atMs: hour * 3_600_000, minutes: 60, dialWh: dial * 1000, constant },
  );
  const { steps, ends } = differencesOf(counters);
  const kwh = dials
    .slice(1)
    .map((_, hour) => (steps.find(({ from }) => from.atMs === hour * 3_600_000)?.wh ?? NaN) / 1000);
  return {
    kwh: kwh.map((value) => (Number.isNaN(value) ? null : value)),
    registers: ends.map(({ register }) => register),
  };
}

test.each([
  ['a rollover', [99_995, 99_998, 1, 3], [3, 3, 2]],
  ['a rollover that would be the peak', [99_996, 99_998, 1, 3], [2, null, 2]],
  ['a reset', [95_000, 95_002, 0, 2], [2, null, 2]],
  ['a dip', [500, 502, 0, 0, 508, 510], [2, null, null, null, 2]],
  ['a leap', [500, 502, 90_000, 506, 508], [2, null, null, 2]],
  ['a gap', [500, 502, null, 509, 510], [2, null, null, 1]],
])('%s', (_, dials, kwh) => expect(differences(dials).kwh).toEqual(kwh));

test('the constant multiplies, and rounding loses nothing over time', () => {
  expect(differences([1, 1.00001, 1.00002, 1.00003], 150).kwh).toEqual([0.002, 0.001, 0.002]);
});

test('registers stand at both ends of a gap, and say what a rollover in it lost', () => {
  expect(differences([990, 993, 996, null, 2, 4], 10).registers.map(({ wh, rolloverWh }) => [wh, rolloverWh])).toEqual([
    [9_900_000, undefined],
    [9_960_000, undefined],
    [20_000, 10_000_000],
    [40_000, undefined],
  ]);
});

test('a counter that rolls over gives true values or none, and no fall makes a peak', () =>
  fc.assert(
    fc.property(
      fc.array(fc.nat(20), { minLength: 2, maxLength: 40 }),
      fc.integer({ min: 9800, max: 9999 }),
      fc.nat(40),
      (used, start, resetAt) => {
        let dial = start;
        const rolling = [start, ...used.map((kwh) => (dial = (dial + kwh) % 10_000))];
        differences(rolling).kwh.forEach((kwh, hour) => expect([used[hour], null]).toContain(kwh));
        dial = start - 2000;
        const reset = [dial, ...used.map((kwh, hour) => (dial = hour === resetAt ? 0 : dial + kwh))];
        differences(reset).kwh.forEach((kwh, hour) => expect(kwh).toBe(hour === resetAt ? null : used[hour]));
      },
    ),
    { seed: 1, numRuns: 500 },
  ));
