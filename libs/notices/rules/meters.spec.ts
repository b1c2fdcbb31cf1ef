import { hoursFrom, JANUARY_MS, received, streamOf } from '../../../test/support/reading-events';
import { endOfMeasured, expectationOf, silenceOf } from './silence';
import { drawnWithoutContract } from './unbillable';
import { zerosIn } from './zeros';

const JANUARY = JANUARY_MS / 3_600_000;
const FEBRUARY = JANUARY + 744;

const flat = (hours: number, kw: number) => Array<number>(hours).fill(kw * 1000);
const january = (...drafts: ReturnType<typeof received>[]) => ({
  month: '2025-01',
  hours: hoursFrom('2025-01', streamOf(...drafts)),
});
const zeros = (draft: ReturnType<typeof received>, more = {}) =>
  zerosIn('2025-01', { point: 'P', months: [january(draft)], ...more }).map(({ text }) => text);

test.each([
  ['a short run of zeros', [...flat(100, 1), ...flat(71, 0)]],
  ['zeros at a point that often has them', [...flat(100, 1), ...flat(20, 0), 1000, ...flat(100, 0)]],
])('nothing is wrong with %s', (_, wh) => expect(zeros(received(wh))).toEqual([]));

test('three days of zeros look wrong, unless the point exports or has an outage meanwhile', () => {
  const wh = [...flat(96, 1), ...flat(72, 0)];
  expect(zeros(received(wh))).toEqual([
    'activeImport has been 0 for 72 hours from 2025-01-05 00:00 (normal time): check the meter',
  ]);
  expect(zeros(received([], { wh: { activeImport: wh, activeExport: flat(168, 2) } }))).toEqual([]);
  expect(zeros(received(wh), { outages: [{ fromMs: JANUARY_MS + 96 * 3_600_000, untilMs: Infinity }] })).toEqual([]);
});

test('a meter is silent after three days without a measured value', () => {
  const end = endOfMeasured(january(received(flat(24, 1)), received(flat(96, 1), { quality: 'estimated' })));
  expect(silenceOf({ point: 'P', since: 0, end }, JANUARY + 95)).toEqual([]);
  expect(silenceOf({ point: 'P', since: 0, end }, JANUARY + 96)).toMatchObject([
    { kind: 'silent-meter', period: '2025-01', text: expect.stringContaining('2025-01-02 00:00') },
  ]);
});

test('a point that has never sent is noticed three days into its contract', () => {
  expect(silenceOf({ point: 'P', since: JANUARY }, JANUARY + 71)).toEqual([]);
  expect(silenceOf({ point: 'P', since: JANUARY }, JANUARY + 72)).toMatchObject([
    { kind: 'no-readings', period: '2025-01' },
  ]);
});

const [TENTH, LATER] = [FEBRUARY + 9 * 24, FEBRUARY + 20 * 24];

test.each([
  ['most are up to date', [LATER, LATER, TENTH], LATER, LATER, []],
  ['all end with last month', [FEBRUARY, FEBRUARY, JANUARY], LATER, FEBRUARY, []],
  [
    'the month after has not come either',
    [FEBRUARY, FEBRUARY, FEBRUARY],
    FEBRUARY + 45 * 24,
    FEBRUARY,
    ['silent-head-end'],
  ],
  ['all stop in the middle of a month', [TENTH, TENTH, TENTH], LATER, TENTH, ['silent-head-end']],
  ['the only one stops', [TENTH], LATER, LATER, []],
  ['none has ever sent', [], LATER, 0, ['silent-head-end']],
])("a company's points when %s", (_, ends, now, until, kinds) => {
  const expected = expectationOf('skara', { ends, silent: 3 }, now);
  expect([expected.until, expected.findings.map(({ kind }) => kind)]).toEqual([until, kinds]);
});

test('energy is noticed on the days that no contract covers', () => {
  const month = january(received(flat(72, 2)));
  const drawn = (...contracts: object[]) =>
    drawnWithoutContract('P', month, contracts as never).map(({ text }) => text);
  expect(drawn({ from: '2025-01-01', through: '2025-01-01' }, { from: '2025-01-03' })).toEqual([
    '48 kWh has been drawn where no contract runs, from 2025-01-02 00:00 (normal time)',
  ]);
  expect(drawn({ from: '2025-01-01', through: '2025-01-03' })).toEqual([]);
  expect(drawn({ from: '2025-01-01', cancelled: true })).toEqual([expect.stringContaining('144 kWh')]);
});
