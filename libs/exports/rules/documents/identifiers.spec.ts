import fc from 'fast-check';
import { passesLuhn } from '#basics';
import { bankgiroText, endpointOf, hasPersonalNumber, isWellFormed, ocrOf, orgNumberText } from './identifiers';

const own = (number: string) => ocrOf({ number, selfBilled: false });
const onBehalf = (number: string) => ocrOf({ number, selfBilled: true });

test('an OCR reference is the count, its length and its check digit', () => {
  // 100000170 doubled from the right: 0 + 7 + 2 + 2 = 11, so 9. 2000000200054: 8 + 5 + 2 + 4 = 19, so 1.
  expect(own('SKARA-17')).toBe('1000001709');
  expect(onBehalf('SKARA-S2.5')).toBe('20000002000541');
  expect(own('2025_A17')).toBe('1000001709');
});

test("a company's OCR references all differ, and pass the bank's checks", () => {
  const counts = fc.uniqueArray(fc.integer({ min: 1, max: 99_999_999 }));
  fc.assert(
    fc.property(counts, (all) => {
      const references = all.flatMap((n) => [own(`X-${n}`), onBehalf(`X-S${Math.ceil(n / 99)}.${(n % 99) + 1}`)]);
      expect(new Set(references).size).toBe(references.length);
      for (const ocr of references) expect([passesLuhn(ocr), Number(ocr.at(-2))]).toEqual([true, ocr.length % 10]);
    }),
    { seed: 1 },
  );
});

test.each(['556000-0001', '5560000001', '16556000-0001', '556000 0001'])('%s is one organisation', (orgNumber) => {
  expect(endpointOf({ name: 'X', orgNumber })).toEqual({ scheme: '0007', id: '5560000001' });
  expect(orgNumberText({ name: 'X', orgNumber })).toBe('556000-0001');
  expect(hasPersonalNumber({ name: 'X', orgNumber })).toBe(false);
});

test("a person's number is told from an organisation's", () => {
  expect(hasPersonalNumber({ name: 'X', orgNumber: '19121212-1212' })).toBe(true);
});

test.each([
  ['0007', '5560000001', true],
  ['0007', '5560000002', false],
  ['0088', '7300000000004', true],
  ['0088', '7300000000007', false],
  ['9930', 'DE123456789', true],
])('the endpoint %s:%s is well formed: %s', (scheme, id, expected) => {
  expect(isWellFormed({ scheme, id })).toBe(expected);
});

test('a Bankgiro number has its hyphen before the last four digits', () => {
  expect(['50501055', '991 2346'].map((bankgiro) => bankgiroText({ name: 'X', bankgiro }))).toEqual([
    '5050-1055',
    '991-2346',
  ]);
});
