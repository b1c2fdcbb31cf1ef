import fc from 'fast-check';
import { quickParse, readMessage } from '#metering/rules';
import { readPayload } from './payload';

const NOW = Date.parse('2025-03-01T00:00:00Z');
const HEAD = '"meteringPoint":"P","start":"2025-01-07T00:00:00+01:00","resolution":"PT5M"';
const withValues = (list: string) => `{${HEAD},"channels":{"activeImport":[${list}]}}`;

/** What reading it gives, or only that it is refused: text that is not JSON is worded by the reader of files. */
async function outcome(read: () => unknown) {
  try {
    return await read();
  } catch {
    return 'refused';
  }
}

async function expectAsParsed(text: string) {
  expect(await outcome(() => readPayload(Buffer.from(text), NOW))).toEqual(
    await outcome(() => [readMessage(JSON.parse(text), NOW)]),
  );
}

test('the usual message has its digits read straight into Wh, rounded half up', async () => {
  const bytes = Buffer.from(withValues('0, 1,0.5,12.345,1.0005,1.00049,0.9995'));
  expect(quickParse(bytes, JSON.parse)).toBeDefined();
  expect(await readPayload(bytes, NOW)).toMatchObject([
    { wh: { activeImport: [0, 1000, 500, 12_345, 1001, 1000, 1000] } },
  ]);
});

test.each([
  ...['', '01', '1.', '.5', '-1', '-0', '1e3', '1,', '1,,2', '1 2', 'null,1', '"1.5"', '[1]', '1\n'].map(withValues),
  ...['166665.9999', '166666.666', '166666.667', '1.00049999999999999999', '9'.repeat(400)].map(withValues),
  `{${HEAD},"meterId":"a[1]","channels":{"activeImport":[2]}}`,
  `{${HEAD},"note":"[7]","channels":{"activeImport":[2]}}`,
  `{${HEAD},"note":[7],"channels":{"activeImport":[2]}}`,
  `{${HEAD},"registers":{"activeImport":[7,8]}}`,
  `{${HEAD},"registers":{"activeImport":[7,8]},"channels":{"activeExport":[2]}}`,
  `{${HEAD},"channels":{"activeImport":[1],"activeImport":[2]}}`,
  `{${HEAD},"channels":{"activeImport":[1]},"channels":{"activeImport":[2]}}`,
  `{${HEAD},"channels":{"__proto__":[1]}}`,
  `{${HEAD},"channels":{"activeImport":{"wh":[1]}}}`,
  `{${HEAD},"channels":[1]}`,
  `{${HEAD},"channels":{"activeImport":[1`,
])('%s is read as JSON.parse would have it', expectAsParsed);

test('so is any list of numbers, with any sign in it changed', () => {
  const number = fc.stringMatching(/^(0|[1-9]\d{0,6})(\.\d{1,12})?$/);
  const sign = fc.constantFrom(...'05.,[] "e-');
  return fc.assert(
    fc.asyncProperty(fc.array(number, { minLength: 1, maxLength: 4 }), fc.nat(), sign, async (numbers, at, other) => {
      const list = numbers.join();
      await expectAsParsed(withValues(list));
      await expectAsParsed(withValues([...list].with(at % list.length, other).join('')));
    }),
    { seed: 1, numRuns: 500 },
  );
});
