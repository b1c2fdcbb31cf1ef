import fc from 'fast-check';
import { SampleBuffer } from './sample-buffer';

function memoryScratch() {
  const parts: Buffer[] = [];
  return { append: (bytes: Buffer) => parts.push(bytes) - 1, read: (offset: number) => parts[offset]! };
}

test('gives each point its values in order, however often they were spilled', () => {
  const kind = { channel: 'activeImport', measure: 'energy', factor: 1, quality: 'measured', stamp: 'start' } as const;
  fc.assert(
    fc.property(
      fc.array(fc.constantFrom('A', 'B', 'C'), { maxLength: 60 }),
      fc.integer({ min: 1, max: 9 }),
      (points, held) => {
        const buffer = new SampleBuffer(memoryScratch(), held);
        const samples = points.map((_, place) => ({
          kind,
          place,
          atMs: 1e12 + place,
          isLocal: place % 2 === 0,
          minutes: 15,
          value: place / 7,
          registeredAtMs: 0,
        }));
        points.forEach((point, index) => buffer.add(point, samples[index]!));
        expect([...buffer.series()]).toEqual(
          [...new Set(points)].map((point) => [point, [samples.filter((_, index) => points[index] === point)]]),
        );
      },
    ),
    { seed: 1 },
  );
});
