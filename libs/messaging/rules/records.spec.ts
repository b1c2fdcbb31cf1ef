import fc from 'fast-check';
import { DAY_MS } from '#calendar';
import { QUARTERS } from '../../../test/support/reading-files';
import { readRecords } from './records';

const RUNS = Number(process.env.ELNOTA_FUZZ_RUNS ?? 500);
const NOW = Date.parse('2025-03-01T00:00:00Z');
const message = { meteringPoint: 'P', start: '2025-01-07T00:00Z', resolution: 'PT1H', channels: { activeImport: [1] } };

/** The cause of the record's rejection, or `read`. */
async function outcome(value: unknown, { timestampMs = NOW, clockMs = NOW, key = 'P' } = {}) {
  const bytes = Buffer.from(typeof value === 'string' ? value : JSON.stringify(value));
  const record = { offset: 7, timestampMs, key: Buffer.from(key), value: bytes };
  const { rejects } = await readRecords({ topic: 'T', partition: 0 }, [record], { clockMs, logMs: NOW });
  return rejects[0]?.headers!['elnota-cause'] ?? 'read';
}

it.each([
  // The clock, the record's timestamp and its registeredAt, in days after the log's newest event.
  [0, 1, undefined, 'read'],
  [0, 2, undefined, 'more than a day ahead'],
  [0, 2, 2, 'more than a day ahead'],
  [5, 6, 6, 'read'],
  [-9, 0, undefined, 'read'],
  [-9, 3, undefined, 'read'],
  [-9, 3, 4, 'read'],
  [-9, -5, 1, 'read'],
  [-9, 3, 5, 'more than a day ahead'],
])('with the clock at %d, a record sent at %d and registered at %s is %s', async (clock, sent, registered, result) => {
  const at = (days: number) => NOW + days * DAY_MS;
  const value = { ...message, registeredAt: registered && new Date(at(registered)) };
  expect(await outcome(value, { clockMs: at(clock), timestampMs: at(sent) })).toContain(result);
});

it.each([NOW, 0])('refuses a timestamp in nanoseconds, with the clock at %d', async (clockMs) => {
  expect(await outcome(message, { clockMs, timestampMs: NOW * 1e6 })).toBe(
    'registeredAt: 1740787200000000000 ms is more than a day ahead',
  );
});

it.each([
  ['nothing', ''],
  ['deep lists', `{"meteringPoint":${'['.repeat(200_000)}${']'.repeat(200_000)}}`],
  ['deep objects', `${'{"MeterReadings":'.repeat(50_000)}1${'}'.repeat(50_000)}`],
  ['an endless constant', JSON.stringify(message).replace('{', '{"meterConstant":1e999,')],
])('refuses %s', async (_, value) => expect(await outcome(value)).not.toBe('read'));

it('reads a record of 16 MiB, and rejects a larger one', async () => {
  const largest = JSON.stringify(message).padEnd(16 << 20);
  expect(await outcome(largest)).toBe('read');
  expect(await outcome(`${largest} `)).toBe('the record has more than 16 MiB: send it in parts');
});

const reading = { timestamp: '2025-01-13T00:15:00Z', value: '1.5', readingQualities: [{ ref: '1.0.0' }] };
const SAMPLES = [
  { ...message, registeredAt: '2025-01-08T00:00Z', quality: 'measured', meterId: 'M' },
  { ...message, channels: {}, meterConstant: 40, registers: { activeImport: [1, 2] } },
  [{ ...message, meteringPoint: undefined, channels: undefined, registers: { activeImport: [1, 2] } }],
  { usagePoint: { mRID: 'P' }, meter: 'M', intervalBlocks: [{ readingType: QUARTERS, intervalReadings: [reading] }] },
  {
    usagePoint: 'P',
    readings: [{ ...reading, readingType: { ref: QUARTERS }, reportedDateTime: '2025-01-14T00:00Z' }],
  },
];

function pathsIn(value: unknown): string[][] {
  const entries = typeof value === 'object' && value !== null ? Object.entries(value) : [];
  return entries.flatMap(([key, inner]) => [[key], ...pathsIn(inner).map((path) => [key, ...path])]);
}

it.each(SAMPLES.map((sample) => [sample]))('reads or refuses %j with anything in any field', async (sample) => {
  expect(await outcome(sample)).toBe('read');
  const odd = fc.constantFrom<unknown>(null, [], [null], {}, { toString: 1 }, [{ valueOf: 1, toString: 1 }], 1e308, '');
  const change = fc.tuple(fc.constantFrom(...pathsIn(sample)), fc.oneof(odd, fc.jsonValue({ maxDepth: 2 })));
  await fc.assert(
    fc.asyncProperty(change, fc.string({ unit: 'binary' }), async ([path, value], key) => {
      const changed = structuredClone<any>(sample);
      path.slice(0, -1).reduce((inner, step) => inner[step], changed)[path.at(-1)!] = value;
      expect(await outcome(changed, { key })).toMatch(/^[^]{4,2000}$/);
    }),
    { seed: 3, numRuns: RUNS },
  );
});
