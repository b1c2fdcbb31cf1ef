import fc from 'fast-check';
import { contentOf } from '../text/encoding';
import { csvSheet } from './csv';

/** Reads the text in chunks of a size. The first chunk is the header, so that it shows the separator. */
async function rowsOf(body: string, size = 1 << 18) {
  const bytes = Buffer.from(body);
  const chunks = [Buffer.from('a;b\n')];
  for (let at = 0; at < bytes.length; at += size) chunks.push(bytes.subarray(at, at + size));
  const rows = [];
  for await (const batch of (await csvSheet(contentOf(() => chunks, 'utf-8').text)).rows()) rows.push(...batch);
  return rows.slice(1);
}

test('a row has the number of its first line, whatever ends the lines', async () => {
  expect(await rowsOf('1;"x\r\ny"\r\n\r\n;\r2;z\n')).toEqual([
    { number: 2, cells: ['1', 'x\ny'] },
    { number: 6, cells: ['2', 'z'] },
  ]);
});

test.each([
  ['1; "x;y" ', ['1', 'x;y']],
  ['"Bolaget" AB;"2"', ['Bolaget AB', '2']],
  ['3" rör;"a; ""b"""', ['3" rör', 'a; "b"']],
])('reads the loose quotes of %s', async (line, cells) => expect(await rowsOf(line)).toEqual([{ number: 2, cells }]));

test.each([
  ['the file ends', '1;2\n3;"4\n5;6'],
  ['it spans over 100 line breaks', `1;2\n3;"${'4\n'.repeat(101)}"`],
  ['it spans over 100 000 characters', `1;2\n3;"${`${'4'.repeat(60_000)}\n`.repeat(2)}"`],
])('an open quote is refused when %s', (_, body) =>
  expect(rowsOf(body)).rejects.toThrow('row 3: a quote is opened and never closed'),
);

test('any cells come back, however the file is cut into chunks', () => {
  const cell = fc.string({ unit: fc.constantFrom(...'aå;," \n'), maxLength: 6 });
  const table = fc.array(fc.array(cell, { minLength: 1, maxLength: 4 }), { maxLength: 6 });
  return fc.assert(
    fc.asyncProperty(table, fc.constantFrom('', ' '), fc.integer({ min: 1, max: 40 }), async (rows, pad, size) => {
      const lines = rows.map((cells) => cells.map((text) => `${pad}"${text.replaceAll('"', '""')}"`).join(';'));
      expect((await rowsOf(lines.join('\r\n'), size)).map(({ cells }) => cells)).toEqual(
        rows.map((cells) => cells.map((text) => text.trim())).filter((cells) => cells.some(Boolean)),
      );
    }),
    { seed: 1, numRuns: 500 },
  );
});
