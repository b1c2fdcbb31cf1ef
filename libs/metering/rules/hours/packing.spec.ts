import fc from 'fast-check';
import { packIntegers, unpackIntegers } from './packing';

test('a list takes two bytes a number if all fit, and otherwise four', () => {
  expect(packIntegers([Int32Array.of(1, 65_535, 3)]).toString('hex')).toBe('03000000' + '0100ffff' + '03000000');
  expect(packIntegers([Int32Array.of(1, 65_536)]).toString('hex')).toBe('feffffff' + '01000000' + '00000100');
});

test('lists come back, wherever in memory their bytes lie', () => {
  const list = fc.oneof(fc.array(fc.nat(65_535)), fc.array(fc.nat(2_000_000_000)));
  fc.assert(
    fc.property(fc.array(list), fc.nat(3), (lists, offset) => {
      const bytes = Buffer.concat([Buffer.alloc(offset), packIntegers(lists.map((one) => Int32Array.from(one)))]);
      expect(unpackIntegers(bytes.subarray(offset)).map((one) => [...one])).toEqual(lists);
    }),
    { seed: 1 },
  );
});
