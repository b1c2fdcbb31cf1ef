import { hoursFrom } from '#metering/rules';
import { JANUARY_MS, received, streamOf } from '../../../test/support/reading-events';
import { anomaliesIn, silenceOf } from './anomalies';

const flat = (hours: number, kw: number) => Array<number>(hours).fill(kw * 1000);
const history = (...drafts: ReturnType<typeof received>[]) => ({
  point: 'P',
  months: [{ month: '2025-01', hours: hoursFrom('2025-01', streamOf(...drafts)) }],
});
const textsOf = (wh: number[], activeImport?: number) =>
  anomaliesIn('2025-01', { ...history(received(wh)), subscribedKw: { activeImport } }).map(
    ({ kind, text }) => `${kind}: ${text}`,
  );

test('a spike is over three times the history or the subscription', () => {
  expect(textsOf([...flat(336, 100), 300_001])).toEqual([
    'spike: activeImport was 300.001 kW at 2025-01-15 00:00 (normal time), over 3 times the highest hour before it, 100 kW: check the meter',
  ]);
  expect(textsOf([1_600_000], 500)).toEqual([expect.stringContaining('over 3 times the subscribed 500 kW')]);
});

test.each([
  ['just three times', [...flat(336, 100), 300_000], undefined],
  ['too short a history', [...flat(335, 100), 900_000], undefined],
  ['a small point', [...flat(336, 1), 15_000], undefined],
  ['a plant that starts up within its subscription', [...flat(336, 10), 400_000], 500],
  ['a short run of zeros', [...flat(100, 1), ...flat(71, 0)], undefined],
  ['zeros at a point that often has them', [...flat(100, 1), ...flat(20, 0), 1000, ...flat(100, 0)], undefined],
])('nothing is wrong with %s', (_, wh, subscribedKw) => expect(textsOf(wh, subscribedKw)).toEqual([]));

test('three days of zeros look wrong, unless the point exports meanwhile', () => {
  const wh = [...flat(96, 1), ...flat(72, 0)];
  expect(textsOf(wh)).toEqual([
    'zeros: activeImport has been 0 for 72 hours from 2025-01-05 00:00 (normal time): check the meter',
  ]);
  expect(
    anomaliesIn('2025-01', history(received([], { wh: { activeImport: wh, activeExport: flat(168, 2) } }))),
  ).toEqual([]);
});

test('a meter is silent after three days without a measured value', () => {
  const estimated = history(received(flat(24, 1)), received(flat(96, 1), { quality: 'estimated' }));
  expect(silenceOf(estimated, JANUARY_MS + 95 * 3_600_000)).toBeUndefined();
  expect(silenceOf(estimated, JANUARY_MS + 96 * 3_600_000)).toMatchObject({
    kind: 'silent-meter',
    period: '2025-01',
    text: expect.stringContaining('2025-01-02 00:00'),
  });
  expect(silenceOf({ point: 'P', months: [] }, JANUARY_MS)).toBeUndefined();
});
