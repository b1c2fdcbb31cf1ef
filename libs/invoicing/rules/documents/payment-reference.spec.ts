import fc from 'fast-check';
import { passesLuhn } from '#basics';
import { numberOfReference, paymentReferenceOf as ocrOf } from './payment-reference';

test('an OCR reference is the count, its length and its check digit', () => {
  // 100000170 doubled from the right: 0 + 7 + 2 + 2 = 11, so 9. 2000000200054: 8 + 5 + 2 + 4 = 19, so 1.
  expect(ocrOf('SKARA-17')).toBe('1000001709');
  expect(ocrOf('SKARA-S2.5')).toBe('20000002000541');
  // 300000170: 0 + 7 + 2 + 6 = 15, so 5.
  expect(ocrOf('SKARA-SF.17')).toBe('3000001705');
  expect(ocrOf('2025_A17')).toBe('1000001709');
});

test("a company's OCR references all differ, and pass the bank's checks", () => {
  const counts = fc.uniqueArray(fc.integer({ min: 1, max: 99_999_999 }));
  fc.assert(
    fc.property(counts, (all) => {
      const references = all.flatMap((n) => [
        ocrOf(`X-${n}`),
        ocrOf(`X-SF.${n}`),
        ocrOf(`X-S${Math.ceil(n / 99)}.${(n % 99) + 1}`),
      ]);
      expect(new Set(references).size).toBe(references.length);
      for (const ocr of references) expect([passesLuhn(ocr), Number(ocr.at(-2))]).toEqual([true, ocr.length % 10]);
    }),
    { seed: 1 },
  );
});

it.each(['X-1', 'X-12345678', 'X-S2.5', 'X-S10.10000', 'X-SF.30'])(
  'finds %s by its reference, and by no other',
  (number) => {
    const reference = ocrOf(number);
    expect(numberOfReference(reference, 'X-')).toBe(number);
    expect(numberOfReference(reference.slice(0, -1) + ((Number(reference.at(-1)) + 1) % 10), 'X-')).toBeUndefined();
  },
);
