import { Decimal } from '#basics';
import { hoursFrom, received, streamOf } from '../../../../test/support/reading-events';
import { checksOf, type Validation } from './checks';
import { type CheckedPoint, suspectsIn } from './suspects';

const flat = (hours: number, kw: number) => Array<number>(hours).fill(kw);
const asValues = (kw: number[]) => received(kw.map((one) => Math.round(one * 1000)));

function asRegisters(kw: number[]) {
  let dial = 0;
  return received([], { wh: {}, dials: { activeImport: [0, ...kw.map((one) => (dial += Math.round(one * 1000)))] } });
}

function suspects(draft: ReturnType<typeof received>, about: Partial<CheckedPoint> = {}, validation?: Validation) {
  const months = [{ month: '2025-01', hours: hoursFrom('2025-01', streamOf(draft)) }];
  return suspectsIn('2025-01', { point: 'P', months, ...about }, checksOf(validation));
}
const checks = (...given: Parameters<typeof suspects>) => suspects(...given).map(({ check }) => check);

// 16 A is 11.04 kW, and 1.5 times that is 16.56 kW.
const fuse = { capacityKw: new Decimal('11.04') };
const NO_SPIKES = { spike: false };

test.each([
  [16.56, []],
  [16.561, ['above-capacity']],
])('%d kW on a fuse of 16 A', (kw, found) => expect(checks(asValues([2, kw]), fuse)).toEqual(found));

test.each([
  ['over 50 times the third highest', [...flat(6, 5), 250.001], ['register-leap']],
  ['just 50 times', [...flat(6, 5), 250], []],
  ['just 100 kW', [...flat(6, 1), 100], []],
  ['only five other hours', [...flat(5, 5), 9000], []],
  ['three leaps in a day', [...flat(6, 5), 9000, 9000, 9000], ['register-leap', 'register-leap', 'register-leap']],
  ['four high hours', [...flat(6, 5), ...flat(4, 9000)], []],
  ['high hours more than a day away', [...flat(3, 900), ...flat(24, 5), 900], Array(4).fill('register-leap')],
  ['twice the usual after a 0', [50, 0, 100, 50], ['stale-register']],
  ['just 1.5 times after a 0', [50, 0, 75, 50], ['stale-register']],
  ['less after a 0', [50, 0, 74.999, 50], []],
  ['five hours in the sixth', [5, 0, 0, 0, 0, 0, 30, 5], ['stale-register']],
  ['less than 4.5 times after five hours of 0', [5, 0, 0, 0, 0, 0, 22.499, 5], []],
  ['a start after a standstill', [0, 0, 100, 50], []],
  ['a 0 whose next hour but one is unknown', [50, 0, 100], []],
])('registers with %s', (_, kw, found) => expect(checks(asRegisters(kw), {}, NO_SPIKES)).toEqual(found));

test('the checks of registers leave interval values alone', () =>
  expect(checks(asValues([...flat(6, 5), 0, 9000, 5]))).toEqual([]));

test('a spike is over three times the history or the subscription', () => {
  expect(suspects(asValues([...flat(336, 100), 300.001])).map(({ text }) => text)).toEqual([
    'activeImport was 300.001 kW at 2025-01-15 00:00 (normal time), over 3 times the highest hour before it, 100 kW',
  ]);
  expect(suspects(asValues([1600]), { subscribedKw: { activeImport: 500 } })).toMatchObject([
    { check: 'spike', text: expect.stringContaining('over 3 times the subscribed 500 kW') },
  ]);
});

test.each([
  ['just three times', [...flat(336, 100), 300], undefined],
  ['too short a history', [...flat(335, 100), 900], undefined],
  ['a small point', [...flat(336, 1), 15], undefined],
  ['a plant that starts up within its subscription', [...flat(336, 10), 400], 500],
])('there is no spike in %s', (_, kw, activeImport) =>
  expect(checks(asValues(kw), { subscribedKw: { activeImport } })).toEqual([]),
);

test('a company can change a threshold, or switch a check off', () => {
  expect(checks(asValues([12.145]), fuse, { 'above-capacity': { factor: 1.1 } })).toEqual(['above-capacity']);
  expect(checks(asValues([12.144]), fuse, { 'above-capacity': { factor: 1.1 } })).toEqual([]);
  expect(checks(asValues([17]), fuse, { 'above-capacity': false })).toEqual([]);
  expect(checks(asRegisters([...flat(6, 1), 60]), {}, { 'register-leap': { minimumKw: 10 } })).toEqual([
    'register-leap',
  ]);
});
