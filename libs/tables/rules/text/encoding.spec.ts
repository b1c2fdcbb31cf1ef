import fc from 'fast-check';
import { wholeText } from './content';
import { contentOf } from './encoding';

const utf8 = (text: string) => Buffer.from(text);
const latin = (text: string) => Buffer.from(text, 'latin1');
const utf16 = (text: string) => Buffer.from(text, 'utf16le');
const textOf = (parts: Buffer[], encoding?: string) => wholeText(contentOf(Buffer.concat(parts), encoding));

const NAMES = 'Kundnr;Namn\r\nK1;Åsa Öberg\r\n';
/** Over a megabyte of ASCII, in 100 000 lines. */
const FILLER = 'K2;Per Berg\r\n'.repeat(100_000);

describe.each([
  ['UTF-8', utf8],
  ['UTF-8 with a mark', (text: string) => utf8(`\ufeff${text}`)],
  ['Windows-1252', latin],
  ['UTF-16', (text: string) => utf16(`\ufeff${text}`)],
  ['UTF-16, big end first', (text: string) => utf16(`\ufeff${text}`).swap16()],
  ['UTF-16 without a mark', utf16],
  ['UTF-16 without a mark, big end first', (text: string) => utf16(text).swap16()],
])('%s needs no flag', (_, encode) => {
  test.each([
    ['a short file', NAMES],
    ['a table that is mostly digits', `start;kWh\n${'2025-01-13T06:45:00+01:00;456,789\n'.repeat(100)}`],
    ['EDIFACT, which has no spaces', "QTY+136:200'DTM+597:202501080300:203'".repeat(20)],
    ['a file whose first å comes late', FILLER + NAMES],
    ['a file whose only å is its last character', `${FILLER}Umeå`],
    ['a file whose only å ends a chunk', `${FILLER.slice(0, (1 << 18) - 1)}å${FILLER}`],
    ['XML that declares another encoding', '<?xml version="1.0" encoding="utf-16"?><name>Åsa Öberg</name>'],
  ])('%s', async (_, text) => expect((await textOf([encode(text)])) === text).toBe(true));
});

test('a mark decides, however little follows it', async () => {
  expect([await textOf([utf16('\ufeff[]')]), await textOf([utf16('\ufeff[]').swap16()])]).toEqual(['[]', '[]']);
});

test('Windows-1252 is not taken for Latin-1', async () => {
  expect(await textOf([latin('Åsa \x96 5 \x80')])).toBe('Åsa – 5 €');
});

test.each([
  ['K1;JOS\xc9\x92S CAF\xc9 AB', 'K1;JOSÉ’S CAFÉ AB'],
  ['Åsa;UMEÅ\xa0AB', 'Åsa;UMEÅ\u00a0AB'],
])('Windows-1252 is read though two of its bytes happen to be UTF-8: %#', async (bytes, text) => {
  expect(await textOf([latin(bytes)])).toBe(text);
});

test('a replacement character that the file itself holds is text', async () => {
  expect(await textOf([utf8('\ufffdsa Öberg')])).toBe('\ufffdsa Öberg');
});

test.each([
  [[utf8(NAMES), latin('K3;Åke')], 'line 3, column 4: is not UTF-8, though line 2, column 4 is'],
  [[utf8(NAMES + FILLER), latin('K3;Åke')], 'line 100003, column 4: is not UTF-8'],
  [[latin('K3;Åke\r'), utf8(FILLER + NAMES)], 'line 1, column 4: is not UTF-8, though line 100003, column 4 is'],
  [[utf8('\ufeffK3;'), latin('Åke')], 'line 1, column 4: is not UTF-8'],
  [[utf8(NAMES + FILLER), utf8('å').subarray(0, 1)], 'line 100003, column 1: is not UTF-8'],
])('a stray byte is refused with its place: %#', (parts, place) =>
  expect(textOf(parts)).rejects.toThrow(new RegExp(`^${place}.*--encoding$`)),
);

test('wherever a stray byte stands and however the file is cut into chunks, it is refused', () => {
  const text = NAMES.repeat(3);
  return fc.assert(
    fc.asyncProperty(
      fc.nat(text.length),
      fc.integer({ min: 0x80, max: 0xff }),
      fc.integer({ min: 8, max: 100 }),
      async (at, stray, size) => {
        const bytes = Buffer.concat([utf8(text.slice(0, at)), Buffer.of(stray), utf8(text.slice(at))]);
        const chunks = Array.from({ length: Math.ceil(bytes.length / size) }, (_, index) =>
          bytes.subarray(index * size, (index + 1) * size),
        );
        await expect(wholeText(contentOf(() => chunks))).rejects.toThrow('is not UTF-8');
      },
    ),
    { seed: 1, numRuns: 200 },
  );
});

test('a named encoding holds, whatever the bytes look like', async () => {
  // In Windows-1252, Å and a no-break space are the bytes of Š in UTF-8.
  expect(await textOf([latin('UMEÅ\xa0AB')], 'windows-1252')).toBe('UMEÅ\u00a0AB');
  expect(await textOf([latin('\x81sa')], 'macintosh')).toBe('Åsa');
  await expect(textOf([latin(NAMES)], 'utf-8')).rejects.toThrow('line 2, column 4: is not UTF-8');
});
