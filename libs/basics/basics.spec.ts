import fc from 'fast-check';
import { groupBy, memoized } from './collections';
import { ValidationError } from './errors';
import { luhnDigit, passesLuhn } from './luhn';
import { Decimal, grouped, kilo, money } from './money';
import { decimal, id, parse } from './schema';

it('rounds money half away from zero, and writes no minus before nothing', () => {
  expect(['0.005', '-0.005', '2.675', '0.004999', '-0.004'].map((amount) => money(new Decimal(amount)))).toEqual([
    '0.01',
    '-0.01',
    '2.68',
    '0.00',
    '0.00',
  ]);
});

it('rounds a true half öre up, though a third was cut short on the way', () => {
  expect(money(new Decimal('1').dividedBy(3).times('0.015'))).toBe('0.01');
});

it('rounds thousandths of a krona as whole numbers do', () => {
  const property = fc.property(fc.bigInt({ min: -(10n ** 20n), max: 10n ** 20n }), (thousandths) => {
    const ore = (thousandths + (thousandths < 0n ? -5n : 5n)) / 10n;
    const written = money(new Decimal(`${thousandths}e-3`));
    expect(written).toMatch(/^(?!-0\.00)-?\d+\.\d\d$/);
    expect(BigInt(written.replace('.', ''))).toBe(ore);
  });
  fc.assert(property, { seed: 1 });
});

it('keeps groups in the order that they first appear, whatever their keys', () => {
  expect([...groupBy(['10', '9', '__proto__', '10'], (id) => id).keys()]).toEqual(['10', '9', '__proto__']);
});

it('works a memoized result out once, and again after 10 000 others', () => {
  const compute = jest.fn((key: number) => 2 * key);
  const double = memoized(compute);
  expect([double(0), double(0), compute.mock.calls.length]).toEqual([0, 0, 1]);
  for (let key = 1; key <= 10_000; key++) double(key);
  expect([double(0), compute.mock.calls.length]).toEqual([0, 10_002]);
});

it('writes kWh exactly, in groups of three', () => {
  expect([grouped(kilo(1448100)), grouped('-1234567.12345'), grouped(999), grouped(kilo(1))]).toEqual([
    '1 448.1',
    '-1 234 567.12345',
    '999',
    '0.001',
  ]);
});

it('works out check digits', () => {
  expect([luhnDigit('7992739871'), passesLuhn('5050-1055'), passesLuhn('5050-1056')]).toEqual([3, true, false]);
});

it('keeps numbers exact and ids as text', () => {
  expect([parse(decimal, 0.0582), parse(decimal, ' 104.80 '), parse(decimal, 1e-7), parse(id, '007')]).toEqual([
    '0.0582',
    '104.8',
    '0.0000001',
    '007',
  ]);
  for (const value of [-1, '1e999', NaN, '', null]) expect(() => parse(decimal, value)).toThrow(ValidationError);
  for (const value of ['a\u0000', 'x'.repeat(65), ' ', 1.5]) expect(() => parse(id, value)).toThrow(ValidationError);
});
