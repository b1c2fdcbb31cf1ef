import fc from 'fast-check';
import { hoursFrom, JANUARY_MS, rankingFrom, received, streamOf } from '../../../../test/support/reading-events';
import { ReadingsRetracted } from '../events';
import { addToHours, isEstimated, isWhole, type MonthHours } from '../hours/hours';
import { decodeHours, encodeHours } from '../hours/hours-codec';
import { hoursAbove, totalsOfHours, withoutEstimates } from '../hours/statistics';
import { QUALITIES, RESOLUTIONS } from '../reading';
import { countingValues } from './best-values';
import { Facts } from './facts';
import { planRetraction } from './retraction';

const MONTH = '2025-01';

/** The first hours: Wh, with a `~` if estimated, or `-` if missing. */
function shown(events: ReturnType<typeof streamOf>, count = 1) {
  const { wh = [], state = [] } = hoursFrom(MONTH, events).activeImport ?? {};
  return Array.from({ length: count }, (_, hour) =>
    isWhole(state[hour] ?? 0) ? `${isEstimated(state[hour]!) ? '~' : ''}${wh[hour]}` : '-',
  ).join(' ');
}

test.each([
  ['quarters are summed', [received([100, 100, 100, 400], { minutes: 15 })], '700'],
  ['an hour that lacks a quarter is missing', [received([100, null, 100, 400], { minutes: 15 })], '-'],
  ['zero is a value', [received([0])], '0'],
  ['the latest registered counts', [received([2], { registeredAtMs: 9 }), received([1])], '2'],
  ['then the last to arrive', [received([1]), received([2])], '2'],
  [
    'an estimate gives way, however late',
    [received([1]), received([2], { quality: 'estimated', registeredAtMs: 9 })],
    '1',
  ],
  ['a corrected value counts, as estimated', [received([1]), received([2], { quality: 'corrected' })], '~2'],
  ['a null erases nothing', [received([1]), received([null], { registeredAtMs: 9 })], '1'],
  [
    'one estimated half makes the hour so',
    [received([1], { minutes: 30 }), received([5, 5], { minutes: 30, quality: 'estimated' })],
    '~6',
  ],
  ['the best value sets the resolution', [received([700]), received([100], { minutes: 15 })], '-'],
])('%s', (_, drafts, hour) => expect(shown(streamOf(...drafts))).toBe(hour));

const HOURS = 3;
const delivery = fc.constantFrom(...RESOLUTIONS).chain((minutes) =>
  fc.record({
    minutes: fc.constant(minutes),
    quality: fc.constantFrom(...QUALITIES),
    registeredAtMs: fc.nat(3),
    first: fc.nat(60 / minutes),
    values: fc.array(fc.option(fc.nat(1000), { freq: 12 }), { minLength: 1, maxLength: 120 / minutes, size: 'max' }),
  }),
);
type Delivery = typeof delivery extends fc.Arbitrary<infer T> ? T : never;
const deliveries = fc.array(delivery, { maxLength: 8 });
const draftOf = ({ first, values, ...fields }: Delivery) =>
  received(values, { ...fields, startMs: JANUARY_MS + first * fields.minutes * 60_000 });

/** The rules as they are written, one hour at a time. */
function model(all: Delivery[]) {
  const ranked = all
    .flatMap(({ first, values, ...fields }, arrival) =>
      values.flatMap((wh, index) =>
        wh === null
          ? []
          : {
              ...fields,
              wh,
              minute: (first + index) * fields.minutes,
              score: (fields.quality === 'estimated' ? 0 : 1e6) + fields.registeredAtMs * 1e3 + arrival,
            },
      ),
    )
    .sort((a, b) => b.score - a.score);
  return Array.from({ length: HOURS }, (_, hour) => {
    const minutes = ranked.find(({ minute }) => Math.floor(minute / 60) === hour)?.minutes ?? 60;
    const parts = Array.from({ length: 60 / minutes }, (_, part) =>
      ranked.find((value) => value.minutes === minutes && value.minute === hour * 60 + part * minutes),
    );
    if (parts.includes(undefined)) return '-';
    return (
      (parts.some((part) => part!.quality !== 'measured') ? '~' : '') + parts.reduce((sum, part) => sum + part!.wh, 0)
    );
  }).join(' ');
}

const holds = (test: (all: Delivery[]) => void) => fc.assert(fc.property(deliveries, test), { seed: 1, numRuns: 400 });

test('hours agree with a plain model', () =>
  holds((all) => expect(shown(streamOf(...all.map(draftOf)), HOURS)).toBe(model(all))));

test('the order of arrival matters only between equals', () =>
  holds((all) => {
    const drafts = all.map((each, index) => draftOf({ ...each, registeredAtMs: each.registeredAtMs * 10 + index }));
    expect(shown(streamOf(...drafts.toReversed()), HOURS)).toBe(shown(streamOf(...drafts), HOURS));
  }));

test('values that all find room give the same hours as a ranking', () =>
  holds((all) => {
    const hours: MonthHours = {};
    const drafts = all.map(draftOf);
    if (drafts.every(({ data }) => addToHours(hours, MONTH, JSON.parse(data))))
      expect(hours).toEqual(hoursFrom(MONTH, streamOf(...drafts)));
  }));

test('the counting values add up to the hours', () =>
  holds((all) => {
    const events = streamOf(...all.map(draftOf));
    const total = hoursFrom(MONTH, events).activeImport?.wh.reduce((sum, wh) => sum + wh) ?? 0;
    expect(countingValues(rankingFrom(MONTH, events)).reduce((sum, { wh }) => sum + wh, 0)).toBe(total);
  }));

test('a retracted delivery is as if it had never come', () =>
  fc.assert(
    fc.property(deliveries, delivery, (all, wrong) => {
      const { data, ...draft } = draftOf(wrong);
      const drafts = [...all.map(draftOf), { ...draft, data: data.replace('file:a', 'file:ab') }];
      const choice = { point: 'P', fromMs: JANUARY_MS, untilMs: Infinity, delivery: 'file:ab' };
      const [plan] = planRetraction(Facts.among(streamOf(...drafts)), MONTH, choice).byStream.values();
      const retraction = ReadingsRetracted.draft({ reason: 'wrong point', values: [], ...plan, reach: {} });
      expect(shown(streamOf(...drafts, retraction), HOURS)).toBe(model(all));
    }),
    { seed: 1, numRuns: 400 },
  ));

test('hours come back from their bytes, up to the largest value', () =>
  holds((all) => {
    const largest = received([], { wh: { reactiveExport: [...Array(743).fill(null), 2_000_000_000] } });
    const hours = hoursFrom(MONTH, streamOf(...all.map(draftOf), largest));
    expect(encodeHours(decodeHours(MONTH, encodeHours(hours)))).toEqual(encodeHours(hours));
    expect(decodeHours(MONTH, encodeHours(hours)).reactiveExport!.wh[743]).toBe(2_000_000_000);
    expect(decodeHours(MONTH, encodeHours(hours)).activeImport?.wh.slice(0, HOURS)).toEqual(
      hours.activeImport?.wh.slice(0, HOURS),
    );
  }));

test('statistics count whole hours only, and name the first at the peak', () => {
  const half = received([99], { minutes: 30, startMs: JANUARY_MS + 3_600_000 });
  const hours = hoursFrom(
    MONTH,
    streamOf(received([5, null, 9, null, 9]), half, received([0, 0, 0, 7], { quality: 'estimated' })),
  ).activeImport!;
  const all = { from: 0, until: 744 };
  expect(totalsOfHours(hours, all)).toEqual({
    hours: 4,
    estimatedHours: 1,
    wh: 30,
    estimatedWh: 7,
    peakWh: 9,
    peakIndex: 2,
    firstLeftOut: 1,
  });
  expect(totalsOfHours(hours, { ...all, mask: Uint8Array.of(1, 1, 0, 0, 1) })).toMatchObject({ wh: 14, peakIndex: 4 });
  expect(totalsOfHours(withoutEstimates(hours), all).wh).toBe(23);
  expect(hoursAbove(hours, all, 7)).toEqual([2, 4]);
});
