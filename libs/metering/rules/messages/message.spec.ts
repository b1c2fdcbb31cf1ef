import fc from 'fast-check';
import { Decimal } from '#basics';
import { whOfNumber, whOfText, wholeWh } from './energy';
import { readMessage } from './message';
import { byMonth } from '../reading';

const NOW = Date.parse('2025-03-01T00:00:00Z');
const read = (fields: object) =>
  readMessage({ meteringPoint: 'P', start: '2025-01-31T23:30:00+01:00', resolution: 'PT15M', ...fields }, NOW);
const values = (...activeImport: unknown[]) => ({ channels: { activeImport } });

test('kWh become whole Wh, rounded half up', () => {
  expect(read(values(1.0005, '1.0005', 1.00049, 0.0005, 1e-7, '1.5e2', null, 0)).wh.activeImport).toEqual([
    1001,
    1001,
    1000,
    1,
    0,
    150_000,
    null,
    0,
  ]);
});

test('every way of rounding agrees with exact decimals', () =>
  fc.assert(
    fc.property(fc.nat(1_999_999), fc.nat(999), fc.constantFrom('', '5', '49999', '50001', '9'), (whole, wh, rest) => {
      const text = `${whole}.${String(wh).padStart(3, '0')}${rest}`;
      const exact = new Decimal(text).times(1000).round().toNumber();
      expect([whOfText(text), whOfNumber(Number(text)), wholeWh(Number(text) * 1000)]).toEqual([exact, exact, exact]);
    }),
    { seed: 1, numRuns: 2000 },
  ));

test.each([
  [values(-1), 'channels.activeImport[0]: must be a number that is not negative'],
  [values(1, '1,5'), 'channels.activeImport[1]'],
  [values(true), 'channels.activeImport[0]'],
  [values(1e300), 'channels.activeImport[0]: must be at most 500 000 kWh'],
  [values(), 'at least one value'],
  [{ channels: {} }, 'channels: needs one of'],
  [{ channels: { activeImprot: [1] } }, 'activeImprot'],
  [{ ...values(1), start: '2025-01-01T00:00:00' }, 'start: must be a time with its offset'],
  [{ ...values(1), start: '2025-01-01T00:10:00Z' }, 'grid of PT15M'],
  [{ ...values(1), registeredAt: '2025-03-02T00:00:01Z' }, 'more than a day ahead'],
  [{ ...values(1), meteringPoint: 7.359991e17 }, 'must be quoted'],
  [{ registers: { activeImport: [1, 2] }, meterConstant: 0 }, 'meterConstant'],
  [{ registers: { activeImport: [1] }, start: '2025-01-01T10:01:01Z' }, 'grid of PT15M'],
  [{ registers: { activeImport: [1, 2] }, meterId: 'M', start: '2025-01-01T10:23:00Z' }, 'grid of PT15M'],
  [{ ...values(1), meteringPoint: undefined }, 'meteringPoint: is missing'],
  [{ ...values(1), meteringPoint: undefined, meterId: 'M', meterConstant: 40 }, 'meterConstant: needs a meteringPoint'],
])('refuses %j', (fields, cause) => expect(() => read(fields)).toThrow(cause));

test('a reading is cut where normal time changes month, registers and all', () => {
  const parts = byMonth(read({ registers: { activeImport: [10, 11, 13, 16] }, meterConstant: '2.5' }));
  expect(parts.map(([month, { dials, constant }]) => [month, dials?.activeImport, constant])).toEqual([
    ['2025-01', [10_000, 11_000], 2.5],
    ['2025-02', [13_000, 16_000], 2.5],
  ]);
});

test('a raw message keeps the decimals that its constant will need', () => {
  const raw = read({ meteringPoint: null, meterId: 'M', ...values(0.00125), registers: { activeImport: [8101.0435] } });
  expect(raw).toMatchObject({ point: undefined, wh: { activeImport: [1.25] }, dials: { activeImport: [8_101_043.5] } });
});

test.each([
  ['a key', 'P-key', 'P-key'],
  ["the meter's id", 'M', undefined],
  ['nothing', undefined, undefined],
])('a message that names only its meter, given %s', (_, given, point) => {
  const message = { meterId: 'M', start: '2025-01-01T00:00:00Z', resolution: 'PT1H', ...values(1) };
  expect(readMessage(message, NOW, given).point).toBe(point);
});

test.each([
  ['2025-01-01T10:01:00Z', {}, '2025-01-01T10:00:00Z'],
  ['2025-01-01T09:59:04Z', {}, '2025-01-01T10:00:00Z'],
  ['2025-01-01T10:23:00Z', { meterId: 'M' }, '2025-01-01T10:23:00Z'],
])('a register stamped %s %j counts at %s', (start, fields, at) =>
  expect(read({ start, registers: { activeImport: [1] }, ...fields }).startMs).toBe(Date.parse(at)),
);

test('an error has the path of the value at fault', () => {
  expect(() => read({ channels: { activeImport: [1, -2] } })).toThrow(
    expect.objectContaining({
      problems: [expect.objectContaining({ code: 'invalid', path: ['channels', 'activeImport', 1] })],
    }),
  );
});
