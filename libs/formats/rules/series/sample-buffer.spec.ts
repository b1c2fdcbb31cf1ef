import fc from 'fast-check';
import { memoryScratch } from '../scratch';
import { SampleBuffer } from './sample-buffer';

test('gives each point its values in order, however often they were put away', () => {
  const kind = { channel: 'activeImport', measure: 'energy', factor: 1, quality: 'measured', stamp: 'start' } as const;
  fc.assert(
    fc.property(
      fc.array(fc.constantFrom('A', 'B', 'C'), { maxLength: 60 }),
      fc.integer({ min: 1, max: 9 }),
      (points, held) => {
        const shelf = new SampleBuffer(memoryScratch(), held);
        const samples = points.map((_, place) => ({
          kind,
          place,
          atMs: 1e12 + place,
          isLocal: place % 2 === 0,
          minutes: 15,
          value: place / 7,
          registeredAtMs: 0,
        }));
        points.forEach((point, index) => shelf.add(point, samples[index]!));
        expect([...shelf.series()]).toEqual(
          [...new Set(points)].map((point) => [point, [samples.filter((_, index) => points[index] === point)]]),
        );
      },
    ),
    { seed: 1 },
  );
});
