/** Whatever the bytes, a reader gives sound readings or a short refusal. A hang would pass the test's time limit. */
import { Readable } from 'node:stream';
import fc from 'fast-check';
import { ValidationError } from '#basics';
import { maxWh, type Reading, RESOLUTIONS } from '#metering/rules';
import { contentOf } from '#tables/rules';
import { cimBlock, cimXml, e66, QUARTERS, read, workbookParts, zipOf } from '../../../test/support/reading-files';
import { readContractEntries } from '../../contracts/files/contracts-table';

const RUNS = Number(process.env.ELNOTA_FUZZ_RUNS ?? 300);
const MESSAGE = '{"meteringPoint":"P","start":"2025-01-13T00:00:00Z","resolution":"PT15M",';
const SAMPLES = {
  table:
    'Enhet;kWh\nMätpunkt;Datum;Tid;Uttag;Status;Mätarställning inmatning\nP;26/10/2025;01:00;1,5;OK;1\nP;26/10/2025;02:00;"2";OK;2\nP;26/10/2025;02:00;3;Beräknad;3\nSumma;;;6,5',
  ranges:
    'Fra,Til,Målenavn,Volum,Resolution,Registrerad\n2025-01-13T00:00Z,2025-01-13T01:00Z,Forbruk kWh,1.5,PT1H,2025-01-14',
  messages: `${MESSAGE}"channels":{"activeImport":[1.5,"2",null]}}\n${MESSAGE}"meterConstant":40,"registers":{"activeExport":[998,999,0,1]}}`,
  cimJson: `{"usagePoint":"P","intervalBlocks":[{"readingType":"${QUARTERS}","intervalReadings":[{"readingQualities":[{"ref":"1.0.0"}],"timestamp":"2025-01-13T00:15:00Z","value":"1.5"}]}]}`,
  cimXml: cimXml(cimBlock(QUARTERS, ['1.5 1.0.0']), cimBlock(QUARTERS.replace('2.4.1', '2.1.19'), ['1', '2'])),
  e66: e66(["QTY+136:1.5'STS+8+56", "RFF+MG:M'QTY+220:10'DTM+597:202501130000:203"], { resolution: 'DTM+354:60:806' }),
};
const CONTRACTS =
  'id;tariff;customerId;from;subscribedKw;business;changeFrom\nC;skara/n3;K;15.01.2025;1 500,5;ja;\nC;;;;16;;2025-07-01';
const PARTS = workbookParts({
  A: [
    ['Tid', 'Uttag kWh'],
    [{ days: 45670.25 }, 1.5],
    [{ days: 45670.291667 }, 2],
  ],
});

const piece = fc.oneof(
  fc.constantFrom(
    ...'"\';,:+?.-<>&/{}[]\n\r\t\0 09e',
    '',
    '1e999',
    '9'.repeat(30),
    '__proto__',
    'constructor',
    'null',
    '24:00',
    '\ud800',
    '&amp;',
  ),
  fc.string({ unit: 'binary', maxLength: 3 }),
);
const edits = fc.array(fc.tuple(fc.nat(), fc.nat(6), fc.oneof(piece, fc.nat())), { minLength: 1, maxLength: 3 });

/** Replaces a few characters with a piece, or with a part from elsewhere in the text. */
function mangled(sample: string, changes: [number, number, string | number][]) {
  return changes.reduce((text, [place, length, added]) => {
    const at = place % (text.length + 1);
    const from = Number(added) % (text.length + 1);
    return (
      text.slice(0, at) + (typeof added === 'string' ? added : text.slice(from, from + 25)) + text.slice(at + length)
    );
  }, sample);
}

function expectSound({ point, meterId, startMs, minutes, wh, dials }: Reading) {
  expect(point ?? meterId).toMatch(/^.{1,64}$/su);
  expect(RESOLUTIONS).toContain(minutes);
  if (!dials || !meterId) expect(startMs % (minutes * 60_000)).toBe(0);
  for (const value of Object.values(wh).flat())
    expect(value === null || (Number.isInteger(value) && value >= 0 && value <= maxWh(minutes))).toBe(true);
  for (const dial of Object.values(dials ?? {}).flat()) expect(dial === null || (dial >= 0 && dial <= 1e14)).toBe(true);
}

function expectShortRefusal(error: unknown) {
  if (!(error instanceof ValidationError)) throw error;
  expect(error.message).toMatch(/^[^]{5,5000}$/);
}

const expectReadOrRefused = (content: string | Buffer) =>
  read(content).then(({ readings }) => readings.forEach(expectSound), expectShortRefusal);
const check = <T>(input: fc.Arbitrary<T>, test: (value: T) => Promise<unknown>) =>
  fc.assert(
    fc.asyncProperty(input, async (value) => void (await test(value))),
    { seed: 7, numRuns: RUNS },
  );

describe.each(Object.entries(SAMPLES))('%s', (_, sample) => {
  test('is read as it stands', async () => expect((await read(sample)).values).not.toEqual([]));
  test('mangled', () => check(edits, (changes) => expectReadOrRefused(mangled(sample, changes))));
  test('cut short', () => check(fc.nat(sample.length), (length) => expectReadOrRefused(sample.slice(0, length))));
  test('with a long run of one thing', () =>
    fc.assert(
      fc.asyncProperty(fc.nat(sample.length), piece, fc.constantFrom(9000, 60_000, 300_000), (at, added, count) =>
        expectReadOrRefused(sample.slice(0, at) + added.slice(0, 2).repeat(count) + sample.slice(at)),
      ),
      { seed: 7, numRuns: RUNS / 10 },
    ));
});

test('any bytes', () => check(fc.uint8Array({ maxLength: 200 }), (bytes) => expectReadOrRefused(Buffer.from(bytes))));

test('mangled contracts', () =>
  check(edits, (changes) =>
    Readable.from(readContractEntries(contentOf(Buffer.from(mangled(CONTRACTS, changes)))))
      .toArray()
      .catch(expectShortRefusal),
  ));

test('a workbook with a mangled part', () =>
  check(fc.tuple(fc.constantFrom(...Object.keys(PARTS)), edits), ([name, changes]) =>
    expectReadOrRefused(zipOf({ ...PARTS, [name]: mangled(PARTS[name], changes) })),
  ));

test('a damaged workbook is refused, or gives the same values', async () => {
  const whole = zipOf(PARTS);
  const { values } = await read(whole);
  await check(fc.tuple(fc.nat(whole.length - 1), fc.nat(255)), ([at, byte]) =>
    read(Buffer.from(whole).fill(byte, at, at + 1)).then(
      (damaged) => expect(damaged.values).toEqual(values),
      expectShortRefusal,
    ),
  );
});

test.each([
  ['a row', `Tid;Uttag kWh\n${'1'.repeat(200_000)}`, 'line 2: is longer than 100 000 characters'],
  ['columns', `Tid;Uttag kWh${';'.repeat(1000)}`, 'more than 1000 columns'],
  [
    'a far cell',
    zipOf({ ...PARTS, 'xl/0.xml': '<w><row><c r="XFD1048576"><v>1</v></c></row></w>' }),
    'more than 1000 columns',
  ],
  ['a message', `${MESSAGE}"channels":{"activeImport":[${'1,'.repeat(36_000)}1]}}`, 'more than 366 days'],
  ['JSON objects', `[${'[],'.repeat(2_000_001)}[]]`.replace('[[', '[{},['), 'more than 2 000 000 objects'],
  ['packing', zipOf({ ...PARTS, 'xl/0.xml': ' '.repeat(2e7) }), 'unpacks to more than 100 times its size'],
  ['XML depth', '<a>'.repeat(100), 'nested more than 50 deep'],
  ['XML text', `<a>${'x'.repeat(2_000_000)}</a>`, 'a tag or text of more than'],
  ['a segment', `UNB+${'x'.repeat(20_000)}'`, 'segment 1: has no end'],
])('past the limit of %s', (_, content, cause) => expect(read(content)).rejects.toThrow(cause));
