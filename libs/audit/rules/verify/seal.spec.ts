import fc from 'fast-check';
import type { LoggedEvent } from '#event-store/rules';
import { Sealer, sealSchema } from './seal';

function sealed(hashes: string[], earlier?: string, stream = 'a') {
  const sealer = new Sealer(earlier);
  sealer.add(hashes.map((hash) => ({ stream, hash }) as LoggedEvent));
  return sealer;
}

test('a seal is the count and the SHA-256 of the hashes', () => {
  // The published SHA-256 of "abc".
  const seal = '3-ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad';
  expect(sealed(['a', 'b', 'c']).seal).toBe(seal);
  expect(sealSchema.parse(` ${seal.toUpperCase()}\n`)).toBe(seal);
});

test('a seal holds however the log grows', () => {
  const hashes = fc.array(fc.uuid());
  fc.assert(
    fc.property(hashes, hashes, (then, since) => sealed([...then, ...since], sealed(then).seal).breach === undefined),
    { seed: 1 },
  );
});

test.each([
  [['a', 'b'], 'the seal covers 3 events and the log has 2: it has been cut short'],
  [['a', 'c', 'b'], 'the first 3 events are not those that were sealed'],
  [['a', 'b', 'd', 'c'], 'the first 3 events are not those that were sealed'],
])('the log %j breaks the seal of a, b, c', (hashes, text) => {
  expect(sealed(hashes, sealed(['a', 'b', 'c']).seal).breach).toContain(text);
});

test("customers' own streams are not sealed, so that they can be erased", () => {
  expect(sealed(['a'], undefined, 'customer-K').seal).toBe(sealed([]).seal);
});
