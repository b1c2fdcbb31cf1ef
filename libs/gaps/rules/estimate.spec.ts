import fc from 'fast-check';
import { Facts } from '#metering/rules';
import { JANUARY_MS, received, streamOf } from '../../../test/support/reading-events';
import { estimate } from './estimate';
import { seriesOf } from './intervals';
import { fromLikeDays } from './like-days';

const HOUR_MS = 3_600_000;
const at = (hour: number, wh: number, more = {}) => ({
  channel: 'activeImport' as const,
  atMs: JANUARY_MS + hour * HOUR_MS,
  wh,
  constant: 1,
  ...more,
});

/** Estimates for what January lacks before an hour. */
function estimates(untilHour: number, ...drafts: ReturnType<typeof received>[]) {
  const series = seriesOf({ facts: Facts.among(streamOf(...drafts)), point: 'P', months: ['2025-01'] }, 'activeImport');
  return estimate(series, ({ startMs }) => startMs < JANUARY_MS + untilHour * HOUR_MS);
}
const whOf = (made: ReturnType<typeof estimates>) => made.map(({ wh }) => wh);

/** January with 1000 Wh plus the hour of the day on working days, and 100 Wh on the others. */
function january(missing: (day: number, hour: number) => boolean) {
  return Array.from({ length: 744 }, (_, index) => {
    const [day, hour] = [Math.floor(index / 24) + 1, index % 24];
    return missing(day, hour) ? null : [1, 6].includes(day) || [4, 5].includes(day % 7) ? 100 : 1000 + hour;
  });
}

test('a short gap is a straight line, in the resolution of the values around it', () => {
  const made = estimates(2, received([100, null, null, null, null, 600, 0, 0], { minutes: 15 }));
  expect(made.map(({ wh, minutes, method }) => `${wh} ${minutes} ${method}`)).toEqual(
    [200, 300, 400, 500].map((wh) => `${wh} 15 interpolation`),
  );
});

test('a long gap follows days of its own kind, and Epiphany is a holiday', () => {
  const made = estimates(744, received(january((day, hour) => [6, 15].includes(day) && hour >= 8 && hour < 12)));
  expect(whOf(made)).toEqual([100, 100, 100, 100, 1008, 1009, 1010, 1011]);
  expect(made[0]!.method).toBe('like-days');
});

test('like days go by the wall clock', () => {
  const mondayAfterChange = Date.parse('2025-03-31T07:00:00+02:00') / HOUR_MS;
  const opensAtSeven = (hour: number) => (hour > mondayAfterChange - 48 ? NaN : hour % 24 === 6 ? 500 : 10);
  const whIn = fromLikeDays(opensAtSeven, mondayAfterChange - 1, mondayAfterChange + 2);
  expect([-1, 0, 1].map((offset) => whIn(mondayAfterChange + offset))).toEqual([10, 500, 10]);
});

test('estimates are never the ground of other estimates from like days', () => {
  expect(
    estimates(
      744,
      received(
        january((day) => day === 15),
        { quality: 'estimated' },
      ),
    ),
  ).toEqual([]);
});

test('registers scale the estimates to what is left of their total', () => {
  const made = estimates(4, received([100, null, null, 400], { registers: [at(0, 5000), at(4, 6500)] }));
  expect(made.map(({ wh, method }) => `${wh} ${method}`)).toEqual([
    '400 interpolation+registers',
    '600 interpolation+registers',
  ]);
});

test('with nothing else to go by, a total over a rollover is spread evenly', () => {
  expect(whOf(estimates(3, received([], { registers: [at(0, 9950), at(3, 50, { rolloverWh: 10_000 })] })))).toEqual([
    33, 34, 33,
  ]);
});

test.each([
  [
    'of two meters',
    [received([], { meterId: 'A', registers: [at(0, 0)] }), received([], { meterId: 'B', registers: [at(3, 90_000)] })],
  ],
  ['that give less than is there', [received([], { registers: [at(0, 0), at(3, 399)] })]],
])('registers %s tell nothing', (_, drafts) =>
  expect(whOf(estimates(3, received([100, null, 300]), ...drafts))).toEqual([200]),
);

test('estimates and values add up to the registers, to the Wh', () =>
  fc.assert(
    fc.property(
      fc.array(fc.option(fc.nat(5000), { freq: 2 }), { minLength: 2, maxLength: 60 }),
      fc.nat(100_000),
      (values, restWh) => {
        const knownWh = values.reduce((sum: number, wh) => sum + (wh ?? 0), 0);
        const made = whOf(
          estimates(
            values.length,
            received(values, { registers: [at(0, 7), at(values.length, 7 + knownWh + restWh)] }),
          ),
        );
        expect(made).toHaveLength(values.filter((wh) => wh === null).length);
        expect(made.every((wh) => Number.isInteger(wh) && wh >= 0)).toBe(true);
        expect(made.reduce((sum, wh) => sum + wh, 0)).toBe(made.length > 0 ? restWh : 0);
      },
    ),
    { seed: 1, numRuns: 100 },
  ));
