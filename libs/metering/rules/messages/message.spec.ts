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
  [{ registers: { activeImport: [1, 1e6] } }, 'rises faster than 2 GW'],
])('refuses %j', (fields, cause) => expect(() => read(fields)).toThrow(cause));

test('a reading is cut where normal time changes month, registers and all', () => {
  const parts = byMonth(read({ registers: { activeImport: [10, 11, 13, 16] }, meterConstant: '2.5' }));
  expect(parts.map(([month, { wh, registers }]) => [month, wh.activeImport, registers!.map(({ wh }) => wh)])).toEqual([
    ['2025-01', [2500, 5000], [25_000]],
    ['2025-02', [7500], [40_000]],
  ]);
});

test('energy is taken before registers', () => {
  expect(read({ ...values(7, null), registers: { activeImport: [10, 11, 13] } }).wh.activeImport).toEqual([7000, null]);
});

test('an error has the path of the value at fault', () => {
  expect(() => read({ channels: { activeImport: [1, -2] } })).toThrow(
    expect.objectContaining({
      problems: [expect.objectContaining({ code: 'invalid', path: ['channels', 'activeImport', 1] })],
    }),
  );
});
