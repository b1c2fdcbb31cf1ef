import fc from 'fast-check';
import { QUALITIES, RESOLUTIONS } from '../reading';
import { bundled, unbundled } from './bundle';
import { fromColumn, toColumn } from './columns';

const stored = <T>(value: T): T => JSON.parse(JSON.stringify(value));

test('a column holds the first number, the usual step and what departs from it', () => {
  expect(toColumn([100, 110, 120, 130])).toEqual([100, 10]);
  expect(toColumn([100, 110, 123, 133, 143])).toEqual([100, 10, 0, 3]);
  expect([toColumn([7]), toColumn([0, 0]), fromColumn([], 2)]).toEqual([[7], [], [0, 0]]);
});

test('a day of single registers takes a few digits for each', () => {
  const day = Array.from({ length: 96 }, (_, index) => {
    const startMs = Date.parse('2025-01-07T00:00+01:00') + index * 900_000;
    const delivery = `kafka:meter.readings.v1:3:${5000 + 833 * index}:${startMs + 4000}`;
    const dials = { activeImport: [123_456_000 + 250 * index] };
    return {
      delivery,
      registeredAtMs: startMs + 4000,
      startMs,
      minutes: 15,
      quality: 'measured',
      wh: {},
      dials,
    } as const;
  });
  expect(stored(bundled(day)).series).toEqual([
    {
      ...{ count: 96, items: [0, 1], source: 'kafka:meter.readings.v1', minutes: 15, quality: 'measured', wh: {} },
      ids: [[3], [5000, 833], [1_736_204_404_000, 900_000]],
      startMs: [1_736_204_400_000, 900_000],
      rises: { activeImport: [123_456_000, ...Array(95).fill(250)] },
    },
  ]);
});

test('any deliveries come back from a bundle as they were, and in their order', () => {
  const list = fc.array(fc.option(fc.oneof(fc.nat(9), fc.constant(0.25), fc.constant(1e14))), {
    minLength: 1,
    maxLength: 2,
  });
  const lists = fc.record({ activeImport: list, reactiveExport: list }, { requiredKeys: [] });
  const field = fc.constantFrom(':0', ':7', ':007', ':-1', ':1735689600000', ':99999999999999999999', ':x', ':');
  const delivery = fc.record(
    {
      delivery: fc.array(field, { maxLength: 6 }).map((fields) => `kafka:t${fields.join('')}`),
      registeredAtMs: fc.constantFrom(0, 7, 1735689600000),
      startMs: fc.nat(),
      minutes: fc.constantFrom(...RESOLUTIONS.slice(0, 2)),
      quality: fc.constantFrom(...QUALITIES.slice(0, 2)),
      wh: lists,
      dials: fc.record({ activeImport: list }),
      meterId: fc.constantFrom('M', 'N'),
      constant: fc.constant(40),
    },
    { requiredKeys: ['delivery', 'registeredAtMs', 'startMs', 'minutes', 'quality', 'wh'] },
  );
  const twice = fc
    .array(delivery, { minLength: 1, maxLength: 20 })
    .map((some) => [...some, ...some.map((one) => ({ ...one, startMs: 5 }))]);
  fc.assert(
    fc.property(twice, (all) => expect(stored(unbundled(stored(bundled(all))))).toEqual(stored(all))),
    { seed: 1, numRuns: 300 },
  );
});
