import fc from 'fast-check';
import { stepsOf } from './steps';

const HOUR_MS = 3_600_000;

function steps(dials: (number | null)[], { constant = 1, digits = undefined as number | undefined } = {}) {
  const registers = dials.flatMap((dial, hour) =>
    dial === null ? [] : { atMs: hour * HOUR_MS, dialWh: dial * 1000, constant },
  );
  return stepsOf(registers, digits).map(({ from, to, wh, isDoubtful }) => {
    return { from: from.atMs / HOUR_MS, to: to.atMs / HOUR_MS, kwh: wh / 1000, isDoubtful };
  });
}

/** The kWh of each hour between these hourly registers, or null. */
function differences(...given: Parameters<typeof steps>) {
  const sure = steps(...given).filter(({ from, to, isDoubtful }) => to === from + 1 && !isDoubtful);
  return given[0].slice(1).map((_, hour) => sure.find(({ from }) => from === hour)?.kwh ?? null);
}

test.each([
  ['a rollover', [99_995, 99_998, 1, 3], [3, 3, 2]],
  ['a rollover that would be the peak', [99_996, 99_998, 1, 3], [2, null, 2]],
  ['a reset', [95_000, 95_002, 0, 2], [2, null, 2]],
  ['a lone 0', [500, 502, 0, 506, 508], [2, null, null, 2]],
  ['two zeros', [500, 502, 0, 0, 508, 510], [2, null, null, null, 2]],
  ['a leap', [500, 502, 90_000, 506, 508], [2, null, null, 2]],
  ['tenfold for some rows', [500, 502, 5040, 5060, 5080, 510, 512], [2, null, null, null, null, 2]],
  ['a tenth for some rows', [500, 502, 50.4, 50.6, 508, 510], [2, null, null, null, 2]],
  ['a small dip', [500, 550, 600, 570, 700, 750], [50, 50, null, null, 50]],
  ['a small leap', [100, 105, 118, 115, 120], [5, null, null, 5]],
  ['a leap that stays', [500, 502, 90_000, 90_002], [2, 89_498, 2]],
  ['a restart every third hour', [0, 50, 100, 0, 57, 114, 0, 53, 106], [50, 50, null, 57, 57, null, 53, 53]],
  ['a restart after a heavy first hour', [0, 11, 12, 13, 0, 11, 12, 13], [11, 1, 1, null, 11, 1, 1]],
  ['a restart that is never read as 0', [5, 10, 15, 20, 6, 12, 18, 24], [5, 5, 5, null, 6, 6, 6]],
  ['a lacking register', [500, 502, null, 509, 510], [2, null, null, 1]],
  ['a rise beyond 2 GW', [1, 2, 3_000_000, 3_000_001], [1, null, 1]],
])('%s', (_, dials, kwh) => expect(differences(dials)).toEqual(kwh));

test('a dip is a misreading for 100 registers, and no longer', () => {
  const dip = (length: number) => steps([1000, 1001, ...Array<number>(length).fill(0), 1500, 1501]);
  expect(dip(100).map(({ kwh }) => kwh)).toEqual([1, 499, 1]);
  expect(dip(101).at(-2)).toMatchObject({ kwh: 1500 });
});

test("a meter's digits say where it rolls over", () => {
  expect(differences([995, 998, 1, 3], { digits: 3 })).toEqual([3, 3, 2]);
  expect(differences([995, 998, 1, 3], { digits: 6 })).toEqual([3, null, 2]);
});

test('a rollover of up to twice the highest interval has a known total', () => {
  expect(steps([996, 998, 2, 4])[1]).toEqual({ from: 1, to: 2, kwh: 4, isDoubtful: true });
  expect(steps([996, 998, 3, 5]).map(({ from }) => from)).toEqual([0, 2]);
});

test('a rollover in a gap gives its total, times the constant', () => {
  expect(steps([990, 993, 996, null, 2, 4], { constant: 10 })[2]).toEqual({
    from: 2,
    to: 4,
    kwh: 60,
    isDoubtful: false,
  });
});

test('the constant multiplies, and rounding loses nothing over time', () => {
  expect(differences([1, 1.00001, 1.00002, 1.00003], { constant: 150 })).toEqual([0.002, 0.001, 0.002]);
});

test('nothing is known across a new constant', () => {
  const registers = [1, 1, 40, 40].map((constant, hour) => ({ atMs: hour * HOUR_MS, dialWh: 1000 * hour, constant }));
  expect(stepsOf(registers).map(({ wh }) => wh)).toEqual([1000, 40_000]);
});

test('a counter that rolls over or is reset gives true values or none, and no fall makes a peak', () =>
  fc.assert(
    fc.property(
      fc.array(fc.nat(20), { minLength: 2, maxLength: 40 }),
      fc.integer({ min: 9800, max: 9999 }),
      fc.nat(40),
      (used, start, resetAt) => {
        let dial = start;
        const rolling = [start, ...used.map((kwh) => (dial = (dial + kwh) % 10_000))];
        differences(rolling).forEach((kwh, hour) => expect([used[hour], null]).toContain(kwh));
        dial = start - 2000;
        const reset = [dial, ...used.map((kwh, hour) => (dial = hour === resetAt ? 0 : dial + kwh))];
        differences(reset).forEach((kwh, hour) => expect(kwh).toBe(hour === resetAt ? null : used[hour]));
      },
    ),
    { seed: 1, numRuns: 500 },
  ));

test('a counter that restarts every midnight loses only the hours before midnight', () =>
  fc.assert(
    fc.property(fc.array(fc.integer({ min: 1, max: 30 }), { minLength: 96, maxLength: 96 }), (used) => {
      let dial = 0;
      const dials = [0, ...used.map((kwh, hour) => (dial = hour % 24 === 23 ? 0 : dial + kwh))];
      differences(dials, { digits: 6 }).forEach((kwh, hour) => expect(kwh).toBe(hour % 24 === 23 ? null : used[hour]));
    }),
    { seed: 1, numRuns: 300 },
  ));
